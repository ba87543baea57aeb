"""Reads the windows of one long recording on several cores."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import partial

from spexpert.labels.intervals import Interval, Seconds
from spexpert.scaling.spread import Spread
from spexpert.segmentation.cutting import join
from spexpert.segmentation.reading import Window

# A worker is worth starting for so much of a file, which is known before it is read: about a window of 16 kHz WAV.
_BYTES_FOR_A_WORKER = 300_000

ReadWindow = Callable[[Window], Window]


def size_of(path: str | os.PathLike[str]) -> int:
    return os.path.getsize(path) if os.path.isfile(path) else 0


@contextmanager
def joining(read: ReadWindow, jobs: int | None, size: int) -> Iterator[Callable[[Iterable[Window]], list[Interval]]]:
    """Gives a function from unread windows to their segments. `size` is the recording's, in bytes.

    Enter it before the audio is read, so that the workers do not inherit all of that.
    """
    job = partial(_found_in, read)
    if (processes := Spread(jobs).processes(size // _BYTES_FOR_A_WORKER)) < 2:
        yield lambda windows: join(map(job, windows))
        return
    from spexpert.scaling.pool import Pool

    with Pool(job, processes) as pool:
        yield lambda windows: join(report.result() for report in pool.reports(map(_named, windows)))


def _found_in(read: ReadWindow, window: Window) -> tuple[Seconds, tuple[Interval, ...]]:
    return window.start, read(window).segments


def _named(window: Window) -> tuple[str, Window]:
    return f"the window at {window.start:.0f} s", window
