"""Praat's TextGrid, as text.

The long and the short form are the same run of numbers and quoted strings: the long form's other words are comment.
So one reader takes both. It goes by what is there and not by the stated counts, which editors get wrong.
"""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from decimal import Decimal

from spexpert.errors import SpexpertError
from spexpert.labels.intervals import Annotation, Interval, Seconds, Tier

CERTAINTY_TIER = "certainty"

_TOKEN = re.compile(
    r"""
      "(?P<string>(?:[^"]++|"")*+)"
    | (?P<unclosed>")
    | (?P<number>[-+]?(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:[eE][-+]?[0-9]++)?)(?=[\s!"]|\Z)
    | (?P<misspelt>[-+.]?[0-9][^\s"]*+)
    | ![^\n]*+ | \[[^\]\[\n]*+\] | [^\s"=\[]++
    """,
    re.VERBOSE,
)


def recognises(text: str) -> bool:
    return "ooTextFile" in text[:200]


def parse(text: str, source: str) -> Annotation:
    tokens = _Tokens(text, source)
    tokens.string("the file type")
    if (kind := tokens.string("the object class")) != "TextGrid":
        raise tokens.error(f"this is a Praat {kind[:40]!r}, not a TextGrid")
    start, end = tokens.number("the start time"), tokens.number("the end time")
    promised = 0.0 if tokens.next is None else tokens.number("the number of tiers")
    tiers = []
    while tokens.next is not None:
        tiers.append(_tier(tokens))
    if len(tiers) < promised:
        raise tokens.error(f"the file ends after {len(tiers)} of its {promised:g} tiers")
    return Annotation(tuple(tiers), start, end)


def _tier(tokens: _Tokens) -> Tier:
    kind = tokens.string("a tier's class")
    if kind not in ("IntervalTier", "TextTier"):
        raise tokens.error(f"a tier's class is IntervalTier or TextTier, not {kind[:40]!r}")
    points, name = kind == "TextTier", tokens.string("the tier's name")
    tokens.number("the tier's start time")
    tier_end, promised = tokens.number("the tier's end time"), tokens.number("the tier's size")
    intervals: list[Interval] = []
    while isinstance(tokens.next, float):
        start = tokens.number("a time")
        end = start if points else tokens.number("an interval's end time")
        if end < start:
            raise tokens.error(f"an interval ends at {end:g}, before its start at {start:g}")
        intervals.append(Interval(start, end, tokens.string("a label")))
    reached_end = points or (bool(intervals) and intervals[-1].end >= tier_end)
    if tokens.next is None and len(intervals) < promised and not reached_end:
        raise tokens.error(f"the file ends after {len(intervals)} of the {promised:g} intervals of tier {name!r}")
    return Tier(name, tuple(intervals), points)


class _Tokens:
    """The numbers and strings of a Praat text file, with one of look-ahead."""

    def __init__(self, text: str, source: str) -> None:
        self._text, self._source = text, source
        self._matches = (match for match in _TOKEN.finditer(text) if match.lastgroup)
        self._taken_at = self._next_at = 0
        self.next: str | float | None = None
        self._advance()

    def string(self, what: str) -> str:
        if not isinstance(value := self.next, str):
            raise self._expected(f"{what} in quotes")
        self._advance()
        return value

    def number(self, what: str) -> float:
        if not isinstance(value := self.next, float):
            raise self._expected(what)
        self._advance()
        return value

    def error(self, cause: str, at: int | None = None) -> SpexpertError:
        line = self._text.count("\n", 0, self._taken_at if at is None else at) + 1
        return SpexpertError(f"{self._source}, line {line}: {cause}")

    def _expected(self, what: str) -> SpexpertError:
        found = "the end of the file" if self.next is None else repr(self.next)[:40]
        return self.error(f"expected {what}, not {found}", self._next_at)

    def _advance(self) -> None:
        self._taken_at = self._next_at
        if (match := next(self._matches, None)) is None:
            self.next = None
            return
        self._next_at = match.start()
        if match.lastgroup == "string":
            self.next = match["string"].replace('""', '"')
        elif match.lastgroup == "number" and math.isfinite(value := float(match["number"])):
            self.next = value + 0.0  # -0 becomes 0
        elif match.lastgroup == "unclosed":
            raise self.error("a quotation mark is never closed", match.start())
        else:
            raise self.error(f"{match[0][:40]!r} is not a number", match.start())


def render(annotation: Annotation) -> str:
    """The long form. Certainties go in a tier of their own, under the tier that they belong to."""
    tiers = [each for tier in annotation.tiers for each in _with_certainties(tier)]
    start, end = annotation.start, max(annotation.end, annotation.start + 0.001)  # Praat needs some duration
    span = [f"xmin = {_time(start)}", f"xmax = {_time(end)}"]
    lines = ['File type = "ooTextFile"', 'Object class = "TextGrid"', "", *span]
    lines += ["tiers? <exists>", f"size = {len(tiers)}", "item []:"]
    for number, tier in enumerate(tiers, 1):
        kind = "TextTier" if tier.points else "IntervalTier"
        body = _point_lines(tier) if tier.points else _interval_lines(list(_without_gaps(tier, start, end)))
        lines.append(f"    item [{number}]:")
        lines += [f"        {line}" for line in (f'class = "{kind}"', f"name = {_quoted(tier.name)}", *span, *body)]
    return "\n".join(lines) + "\n"


def _with_certainties(tier: Tier) -> Iterator[Tier]:
    yield tier
    rated = tuple(one._replace(label=f"{one.certainty:z.2f}") for one in tier.intervals if one.certainty is not None)
    if rated:
        yield Tier(CERTAINTY_TIER, rated, tier.points)


def _without_gaps(tier: Tier, start: Seconds, end: Seconds) -> Iterator[Interval]:
    reached = start
    for interval in sorted(tier.intervals, key=lambda one: one[:2]):
        if interval.start < reached or interval.end <= interval.start:
            fault = "has no length" if interval.end <= interval.start else "overlaps the one before"
            raise SpexpertError(f"a TextGrid cannot hold {interval.label!r} at {interval.start:g} s, which {fault}")
        if interval.start > reached:
            yield Interval(reached, interval.start, "")
        yield interval
        reached = interval.end
    if reached < end:
        yield Interval(reached, end, "")


def _interval_lines(intervals: list[Interval]) -> Iterator[str]:
    yield f"intervals: size = {len(intervals)}"
    for number, interval in enumerate(intervals, 1):
        yield f"intervals [{number}]:"
        yield f"    xmin = {_time(interval.start)}"
        yield f"    xmax = {_time(interval.end)}"
        yield f"    text = {_quoted(interval.label)}"


def _point_lines(tier: Tier) -> Iterator[str]:
    yield f"points: size = {len(tier.intervals)}"
    for number, point in enumerate(tier.intervals, 1):
        yield f"points [{number}]:"
        yield f"    number = {_time(point.start)}"
        yield f"    mark = {_quoted(point.label)}"


def _time(seconds: Seconds) -> str:
    """Every digit, and no exponent, which some readers cannot take."""
    return format(Decimal(repr(float(seconds))), "f")


def _quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'
