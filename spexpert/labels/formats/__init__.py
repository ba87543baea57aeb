"""Label files. A format is a module beside this one and a line in FORMATS; a file's content tells its format."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path

from spexpert.errors import SpexpertError
from spexpert.files import PathLike, read_text, write_atomically
from spexpert.labels.formats import lab, textgrid
from spexpert.labels.intervals import Annotation, Interval, Seconds, Tier, one_tier


@dataclass(frozen=True)
class Format:
    suffix: str
    recognises: Callable[[str], bool]
    parse: Callable[[str, str], Annotation]  # from the text, and the name to give it in errors
    render: Callable[[Annotation], str]


# Tried in this order on reading. lab takes whatever is left, so that its errors can name a line.
FORMATS = {
    "textgrid": Format(".TextGrid", textgrid.recognises, textgrid.parse, textgrid.render),
    "lab": Format(".lab", lambda text: True, lab.parse, lab.render),
}
_PHONE_TIER_NAMES = ("phones", "phone", "phonemes", "phoneme", "segments", "segment", "音素")
# Labels may run this far past their audio: some programs pad the last frame or the final silence.
_OVERRUN = 1.0


def format_named(name: str) -> Format:
    if name.lower() not in FORMATS:
        raise SpexpertError(f"no label format is called {name!r}: choose from {', '.join(sorted(FORMATS))}")
    return FORMATS[name.lower()]


def read_annotation(path: PathLike) -> Annotation:
    text = read_text(path)
    return next(form for form in FORMATS.values() if form.recognises(text)).parse(text, str(path))


def read_labels(path: PathLike, *, tier: str | None = None, duration: Seconds | None = None) -> list[Interval]:
    """The labelled intervals of one tier, by default the phones. `duration` is the audio's, to check them against."""
    chosen = _choose_tier(read_annotation(path), tier, str(path))
    intervals = [one._replace(label=one.label.strip()) for one in chosen.intervals if one.label.strip()]
    end = max((interval.end for interval in intervals), default=0.0)
    if duration is not None and end > duration + _OVERRUN:
        raise SpexpertError(
            f"{path}: the labels run to {end:g} s but the audio lasts {duration:.2f} s (times must be in seconds)"
        )
    return intervals


def render_labels(intervals: Iterable[Interval], format: str = "lab", *, duration: Seconds = 0.0) -> str:
    return format_named(format).render(one_tier(list(intervals), duration))


def write_labels(
    path: PathLike,
    intervals: Iterable[Interval],
    *,
    format: str | None = None,
    duration: Seconds = 0.0,
    overwrite: bool = False,
) -> None:
    """Write one tier, in the format that the suffix names unless `format` is given. `duration` is the audio's."""
    format = format or _format_of_suffix(Path(path))
    write_atomically(path, render_labels(intervals, format, duration=duration), overwrite=overwrite)


def _format_of_suffix(path: Path) -> str:
    for name, form in FORMATS.items():
        if form.suffix.lower() == path.suffix.lower():
            return name
    raise SpexpertError(f"{path}: its suffix names no label format: choose from {', '.join(sorted(FORMATS))}")


def _choose_tier(annotation: Annotation, name: str | None, source: str) -> Tier:
    tiers = [tier for tier in annotation.tiers if not tier.points]
    if not tiers:
        raise SpexpertError(f"{source}: has no tier of intervals")
    if name is None and len(tiers) == 1:
        return tiers[0]
    if name is None:
        fitting = [tier for tier in tiers if tier.name.strip().lower() in _PHONE_TIER_NAMES]
    else:
        fitting = [tier for tier in tiers if tier.name == name]
    if len(fitting) != 1:
        names = ", ".join(repr(tier.name) for tier in tiers)
        wanted = "phones" if name is None else name
        raise SpexpertError(f"{source}: needs just one interval tier called {wanted!r}, and has {names}")
    return fitting[0]
