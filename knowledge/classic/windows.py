"""Where a search looks, in the words of the report's paragraphs. Times are in ms."""

from __future__ import annotations

from typing import Any, NamedTuple


class Window(NamedTuple):
    """It stands for the two times of a search: where it begins, and where it gives up."""

    origin: Any
    limit: Any


def rightwards(time: Any, *, within: Any, skip: float = 0) -> Window:
    """`skip` passes over the start, so that an event which lies there is not found a second time."""
    return Window(time + skip if skip else time, time + within)


def leftwards(time: Any, *, within: Any, skip: float = 0) -> Window:
    return Window(time - skip if skip else time, time - within)


def around(time: Any, reach: Any) -> Window:
    """From the left to the right."""
    return Window(time - reach, time + reach)
