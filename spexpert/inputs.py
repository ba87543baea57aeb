"""What the user said about the input files, for every reader in the process.

The command line sets this once, so that a command need not hand it down. A reader's own arguments win over it.
Work that is sent to another process must take `current()` along, and run `using` it.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any


@dataclass(frozen=True)
class Inputs:
    raw_rate: int | None = None  # of audio with no header
    byte_order: str | None = None  # the same
    channel: int | None = None  # from 1
    labels: Path | None = None  # where the labels are, if not beside the audio
    tier: str | None = None
    symbols: Mapping[str, str] | None = None  # the user's phoneme symbols, to ours
    # On a cluster, files that came with the work, by path: bytes, the error of reading them, or an MLF's rows.
    carried: Mapping[str, Any] | None = None


_current = Inputs()


def current() -> Inputs:
    return _current


@contextmanager
def using(inputs: Inputs) -> Iterator[None]:
    global _current
    before, _current = _current, inputs
    try:
        yield
    finally:
        _current = before
