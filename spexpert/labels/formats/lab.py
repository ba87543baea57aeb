"""`start end label [certainty]` lines, in seconds."""

from __future__ import annotations

import math
from collections.abc import Sequence

from spexpert.errors import SpexpertError
from spexpert.labels.intervals import TIME_DECIMALS, Annotation, Interval, one_tier


def parse(text: str, source: str) -> Annotation:
    lines = enumerate(text.split("\n"), 1)
    return one_tier([_interval(line.split(), f"{source}, line {number}") for number, line in lines if line.strip()])


def render(annotation: Annotation) -> str:
    (tier,) = annotation.tiers
    return "".join(_line(interval) for interval in tier.intervals)


def _interval(fields: Sequence[str], place: str) -> Interval:
    start, end = map(_number, [*fields, ""][:2])
    if len(fields) < 3 or start is None or end is None:
        raise SpexpertError(f"{place}: expected 'start end label' in seconds, not {' '.join(fields)[:60]!r}")
    if start < 0:
        raise SpexpertError(f"{place}: starts at {fields[0]}, before the recording does")
    if end < start:
        raise SpexpertError(f"{place}: ends at {fields[1]}, before its start at {fields[0]}")
    # Other programs put a log-likelihood or a word in the fourth column.
    fourth = _number(fields[3]) if len(fields) > 3 else None
    return Interval(start + 0.0, end, fields[2], fourth if fourth is not None and abs(fourth) <= 1 else None)


def _number(field: str) -> float | None:
    try:
        value = float(field)
    except ValueError:
        return None
    return value if math.isfinite(value) else None


def _line(interval: Interval) -> str:
    if interval.label.split() != [interval.label]:
        raise SpexpertError(
            f"the label {interval.label!r} at {interval.start:g} s is not one word, which the lab format needs"
        )
    certainty = "" if interval.certainty is None else f" {interval.certainty:z.3f}"
    return f"{interval.start:.{TIME_DECIMALS}f} {interval.end:.{TIME_DECIMALS}f} {interval.label}{certainty}\n"
