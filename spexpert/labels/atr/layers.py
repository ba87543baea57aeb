"""From the first two layers of an ATR label file to .1+2, and from there to the frames of .idx."""

from __future__ import annotations

import math
from bisect import bisect
from collections.abc import Sequence

from spexpert.errors import SpexpertError
from spexpert.labels.atr.stages import CONTINUED, Entry, Event, Utterance, frames_before
from spexpert.labels.atr.tables import event_symbols
from spexpert.labels.intervals import Annotation, Interval, Tier
from spexpert.labels.repair import repaired

MARGIN_MS = 100.0  # of silence before and after the labels, as in the report's examples
GRID_MS = 10.0
_SAME_EDGE_MS = 1.0
NO_EVENT = "?"


def is_layered(annotation: Annotation) -> bool:
    """Whether the second tier holds ATR's events, and not morae or words."""
    if len(annotation.tiers) < 2 or annotation.tiers[1].name != "events":
        return False
    parts = [part.strip() for one in annotation.tiers[1].intervals if one.label for part in one.label.split(",")]
    return sum(part in event_symbols() for part in parts) > 0.6 * len(parts)


def events_of(annotation: Annotation, source: str) -> list[Event]:
    """Each label of the first layer, cut where the second layer's events begin."""
    labels, events = (_in_milliseconds(repaired(tier, source), source) for tier in annotation.tiers[:2])
    if not labels:
        raise SpexpertError(f"{source}: its first layer is empty")
    labels = _with_fringes(labels, events)
    ends, rows = [one.end for one, _ in events], []
    for label, place in labels:
        inside = []
        for event, _ in events[bisect(ends, label.start) : bisect(ends, label.end) + 1]:
            shared = min(event.end, label.end) - max(event.start, label.start)
            if shared > min(_SAME_EDGE_MS, event.duration / 2, label.duration / 2):
                inside.append(event)
        edges = [label.start, *(event.start for event in inside[1:]), label.end]
        for n, name in enumerate([event.label for event in inside] or [NO_EVENT]):
            rows.append(Event(edges[n], edges[n + 1] - edges[n], CONTINUED if n else label.label, name, place))
    return rows


def _in_milliseconds(tier: Tier, source: str) -> list[tuple[Interval, str]]:
    return [
        (Interval(round(1000 * one.start, 4), round(1000 * one.end, 4), label), tier.place(index, source))
        for index, one in enumerate(tier.intervals)
        if (label := "".join(one.label.split()))
    ]


def _with_fringes(labels: list[tuple[Interval, str]], events: list[tuple[Interval, str]]) -> list[tuple[Interval, str]]:
    """A vowel's onset and decay, < and >, belong to it even where the first layer leaves them out."""
    onsets = {one.end: one.start for one, _ in events if one.label == "<"}
    decays = {one.start: one.end for one, _ in events if one.label.endswith(">")}
    widened: list[tuple[Interval, str]] = []
    for n, (one, place) in enumerate(labels):
        earliest = min(widened[-1][0].end, one.start) if widened else 0.0
        latest = labels[n + 1][0].start if n + 1 < len(labels) else math.inf
        start, end = max(onsets.get(one.start, one.start), earliest), min(decays.get(one.end, one.end), latest)
        widened.append((one._replace(start=start, end=end), place))
    return widened


def with_margins(name: str, events: Sequence[Event], duration_ms: float | None = None) -> Utterance[Event]:
    """The stretch to analyse: a margin on each side, out to a round time, as far as the recording has room."""
    start = max(GRID_MS * math.floor((events[0].start - MARGIN_MS) / GRID_MS), 0.0)
    end = GRID_MS * math.ceil(round(events[-1].end + MARGIN_MS, 4) / GRID_MS)
    if duration_ms is not None:
        end = max(min(end, GRID_MS * math.floor(duration_ms / GRID_MS)), round(events[-1].end, 4))
    return Utterance(name, start, end - start, events)


def indexed(utterance: Utterance[Event], shift_ms: float, first_frame: int = 0) -> Utterance[Entry]:
    """Every frame gets one row: silence at the ends, and a pause wherever the labels leave a gap."""
    last_frame = first_frame + frames_before(utterance.length_ms, shift_ms)
    rows: list[Entry] = []

    def reach(time_ms: float, label: str, event: str, place: str) -> None:
        first = rows[-1].end if rows else first_frame
        end = min(first_frame + frames_before(time_ms - utterance.start_ms, shift_ms), last_frame)
        if end > first or place:
            rows.append(Entry(first, max(end - first, 0), label, event, place))

    for row, following in zip(utterance.rows, [*utterance.rows[1:], None], strict=True):
        if row.label != CONTINUED:
            reach(row.start, *(("pau", "pau") if rows else ("-", "-")), "")
        joined = following and (following.label == CONTINUED or following.start - row.end < _SAME_EDGE_MS)
        reach(following.start if following and joined else row.end, row.label, row.event, row.place or utterance.name)
    reach(utterance.start_ms + utterance.length_ms, "-", "-", "")
    return Utterance(utterance.name, utterance.start_ms, utterance.length_ms, rows)
