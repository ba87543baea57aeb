"""What a label file holds, whatever its format."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

Seconds = float

# Label files give times to 0.1 ms, which is under two samples at 16 kHz.
TIME_DECIMALS = 4


class Interval(NamedTuple):
    """A labelled stretch of time. The certainty runs from -1 to 1, and is None where nobody gave one."""

    start: Seconds
    end: Seconds
    label: str
    certainty: float | None = None

    @property
    def duration(self) -> Seconds:
        return self.end - self.start


@dataclass(frozen=True)
class Tier:
    """One layer of labels. In a tier of points, each interval ends where it starts."""

    name: str
    intervals: tuple[Interval, ...]
    points: bool = False


@dataclass(frozen=True)
class Annotation:
    """All the tiers of one recording, and the time that they span."""

    tiers: tuple[Tier, ...]
    start: Seconds
    end: Seconds


PHONE_TIER = "phones"


def one_tier(intervals: list[Interval], duration: Seconds = 0.0) -> Annotation:
    end = max([duration, *(interval.end for interval in intervals)])
    return Annotation((Tier(PHONE_TIER, tuple(intervals)),), 0.0, end)
