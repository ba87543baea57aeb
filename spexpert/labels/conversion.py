"""From one label format to another, keeping all that the other can hold."""

from __future__ import annotations

import logging
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from spexpert.errors import SpexpertError
from spexpert.files import refuse_to_overwrite, write_atomically
from spexpert.labels.formats import format_named, htk, in_our_symbols, read_annotation, render_labels
from spexpert.labels.intervals import Annotation, Seconds, Tier
from spexpert.labels.repair import refuse_overrun, repaired
from spexpert.labels.tiers import CERTAINTY_TIER, choose_tier, with_certainties

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Conversion:
    to: str
    audio_of: Callable[[Path], tuple[Seconds | None, int | None]]  # a label file's recording: its length and rate
    source_format: str | None = None
    tier: str | None = None
    symbols: Mapping[str, str] | None = None  # if not None, the phones are spelt our way, by this map first
    context: bool = False  # keep full-context labels whole

    def read(self, path: Path) -> Annotation:
        """What is to be written."""
        source, (duration, rate) = str(path), self.audio_of(path)
        whole = read_annotation(path, format=self.source_format, duration=duration, rate=rate, context=self.context)
        tiers = [repaired(tier, source) for tier in self._tiers(whole, source)]
        if duration is not None:
            for tier in tiers:
                refuse_overrun(tier, duration, source)
        end = whole.end if any(tier.span for tier in tiers) else max(whole.end, duration or 0.0)
        annotation = replace(whole, tiers=tuple(tiers), end=end, rate=rate)
        if self.symbols is None:
            return annotation
        phones = choose_tier(annotation, None, source, or_first=True)
        spelt = replace(phones, intervals=tuple(in_our_symbols(phones.intervals, self.symbols, source)))
        return replace(annotation, tiers=tuple(spelt if tier is phones else tier for tier in tiers))

    def text(self, path: Path, *, master: bool = False) -> str:
        annotation = self.read(path)
        return htk.render_master({path.stem: annotation}) if master else render_labels(annotation, self.to)

    def write_all(self, files: Mapping[str, Path], out: Path, *, master: bool, overwrite: bool) -> int:
        """Into a folder or one master label file. Gives the number that failed, each of which is logged."""
        targets = {name: out if master else out / (name + format_named(self.to).suffix) for name in sorted(files)}
        for target in () if overwrite else targets.values():
            refuse_to_overwrite(target)
        gathered, failed = {}, 0
        for name, target in targets.items():
            try:
                annotation = self.read(files[name])
            except SpexpertError as error:
                _log.error("%s", error)
                failed += 1
                continue
            if master:
                gathered[name] = annotation
            else:
                write_atomically(target, render_labels(annotation, self.to), overwrite=overwrite)
        if gathered:
            write_atomically(out, htk.render_master(gathered), overwrite=overwrite)
        return failed

    def _tiers(self, whole: Annotation, source: str) -> list[Tier]:
        if self.tier is None and (format_named(self.to).tiers or len(whole.tiers) < 2):
            return list(whole.tiers)
        chosen = choose_tier(whole, self.tier, source, or_first=True)
        others = [tier.name for tier in whole.tiers if tier is not chosen and not tier.name.endswith(CERTAINTY_TIER)]
        if others and self.tier is None:
            message = "%s: %s holds one tier, so %r is written and %s left out (--tier chooses)"
            left_out = ", ".join(repr(name[:40]) for name in others[:20])
            _log.warning(message, source, self.to, chosen.name, left_out, extra={"kind": "tiers left out"})
        return [with_certainties(whole, chosen)]
