"""To .saga, with one phoneme in each row: from ATR's two layers by the report's tables, or from our own labels."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate

from spexpert.files import PathLike
from spexpert.labels.atr import conventions
from spexpert.labels.atr.conventions import PAUSE, SILENCE, UNMARKED, is_dropped
from spexpert.labels.atr.stages import CONTINUED, Entry, Utterance
from spexpert.labels.atr.tables import Percentages, read_patterns, read_ratios
from spexpert.labels.phonemes import CONSONANT_CLASSES, PHONEMES

_TRAILING = re.compile(r"(?:\+\([^()]+\))*$")


@dataclass
class Lack:
    """An entry that the tables do not have."""

    table: str  # patterns or ratios
    key: str
    guess: str  # what was used instead, as the table would write it
    place: str  # where it was first needed
    times: int = 0

    def __str__(self) -> str:
        what = "no pattern" if self.table == "patterns" else "no dividing ratio for"
        more = f" ({self.times} times in all)" if self.times > 1 else ""
        return f"{self.place}: {what} {self.key[:80]!r}{more}, so it is read as {self.guess[:80]!r}"


class Converter:
    """The report's tables, with the entries of the user's files. `lacks` gathers what they had no entry for."""

    def __init__(self, patterns: Iterable[PathLike] = (), ratios: Iterable[PathLike] = ()) -> None:
        self.patterns, self.ratios = read_patterns(patterns), read_ratios(ratios)
        self.lacks: dict[tuple[str, str], Lack] = {}

    def from_layers(self, utterance: Utterance[Entry]) -> Utterance[Entry]:
        """From the rows of .idx."""
        return replace(utterance, rows=[entry for rows in _labels(utterance.rows) for entry in self._solve(rows)])

    def from_phonemes(self, utterance: Utterance[Entry], own: Mapping[str, str] | None = None) -> Utterance[Entry]:
        """From one layer of phonemes, which commas may fuse. A row with no label is a gap between the others."""
        rows = utterance.rows
        gap = UNMARKED if _are_classes({row.label for row in rows if row.label}) else "pau"
        written = [(n, part) for n, row in enumerate(rows) for part in re.findall("[^,]+", row.label) or [gap]]
        ours = conventions.romaji_phonemes([part for _, part in written], dict(own or {}))
        phonemes = [(n, phoneme) for (n, _), some in zip(written, ours, strict=True) for phoneme in some]
        symbols: list[list[str]] = [[] for _ in rows]
        for (n, phoneme), (_, following) in zip(phonemes, [*phonemes[1:], (0, "")], strict=True):
            symbols[n] += conventions.spelt(phoneme, following)
        entries = conventions.lengthened(
            entry
            for row, some in zip(rows, symbols, strict=True)
            for entry in self._divide(row._replace(label=conventions.slot_of(some)), expected="," in row.label)
        )
        for end in (0, -1):
            if entries[end].label == PAUSE:
                entries[end] = entries[end]._replace(label=SILENCE)
        return replace(utterance, rows=entries)

    def _solve(self, rows: Sequence[Entry]) -> Iterator[Entry]:
        label, events, place = rows[0].label, [row.detail for row in rows], rows[0].place
        pattern = f"{label}|{'/'.join(events)}"
        if not (known := pattern in self.patterns):
            self._note("patterns", pattern, conventions.guessed(label, events), place)
        slots = (self.patterns[pattern] if known else self.lacks["patterns", pattern].guess).split("/")
        pieces: list[Entry] = []
        for slot, row in zip([*slots, *CONTINUED * len(rows)], rows, strict=False):
            if slot.startswith(CONTINUED):
                last = pieces[-1]
                pieces[-1] = last._replace(frames=last.frames + row.frames, label=last.label + slot[1:])
            else:
                pieces.append(Entry(row.first, row.frames, slot, place=place))
        for piece in pieces:
            yield from self._divide(piece, expected=known)

    def _divide(self, piece: Entry, *, expected: bool) -> Iterator[Entry]:
        """A comma shares the time by a ratio. A plus at the end adds a phoneme that has none."""
        fused = _TRAILING.sub("", piece.label)
        symbols = re.split("[,+]", fused)
        shares = self._shares(symbols, piece.place if expected else None)
        edges = [piece.first + edge for edge in _edges(piece.frames, shares)]
        for n, symbol in enumerate(symbols):
            yield Entry(edges[n], edges[n + 1] - edges[n], symbol, place=piece.place, fused=n > 0)
        for symbol in piece.label[len(fused) :].split("+")[1:]:
            yield Entry(piece.end, 0, symbol, place=piece.place)

    def _shares(self, symbols: Sequence[str], place: str | None) -> Percentages:
        key = ",".join(symbols)
        for spelling in (key, key.replace("N", "ng"), key.replace("ng", "N")):
            if spelling in self.ratios:
                return self.ratios[spelling]
        sounded = [not is_dropped(symbol) for symbol in symbols]
        sounded[0] |= not any(sounded)
        shares = tuple(100 * one / sum(sounded) for one in sounded)
        if place is not None and sum(sounded) > 1:
            self._note("ratios", key, ",".join(f"{share:.0f}" for share in shares[:-1]), place)
        return shares

    def _note(self, table: str, key: str, guess: str, place: str) -> None:
        self.lacks.setdefault((table, key), Lack(table, key, guess, place)).times += 1


def _labels(rows: Sequence[Entry]) -> Iterator[Sequence[Entry]]:
    """The rows of each label of the first layer."""
    starts = [n for n, row in enumerate(rows) if row.label != CONTINUED or n == 0]
    return (rows[start:end] for start, end in zip(starts, [*starts[1:], len(rows)], strict=False))


def _are_classes(labels: set[str]) -> bool:
    """As `segment` marks them. A few classes, such as r, have a phoneme's name."""
    classes = labels & CONSONANT_CLASSES.keys()
    return labels == classes or bool(classes - PHONEMES)


def _edges(frames: int, shares: Percentages) -> list[int]:
    """The nearest frames. Every phoneme with a share gets one, if there are enough."""
    edges = [0, *(math.floor(frames * part / sum(shares) + 0.5) for part in accumulate(shares))]
    counts = [after - before for before, after in zip(edges, edges[1:], strict=False)]
    for n, share in enumerate(shares):
        if share and not counts[n] and max(counts) > 1:
            counts[counts.index(max(counts))] -= 1
            counts[n] = 1
    return [0, *accumulate(counts)]
