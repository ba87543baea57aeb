"""Pre-emphasis, and the cutting of a signal into overlapping frames."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating]


def pre_emphasised(samples: Floats, coefficient: float) -> Floats:
    """x[t] - coefficient * x[t - 1] along the last axis, with silence before the first. Shape and type stay."""
    emphasised = samples.copy()
    emphasised[..., 1:] -= samples.dtype.type(coefficient) * samples[..., :-1]
    return emphasised


def whole_frames(signal: Floats, length: int, hop: int) -> Floats:
    """A read-only view, shape (frames, length). Frame i starts at sample i * hop, and none passes the end."""
    if len(signal) < length:
        return np.empty((0, length), signal.dtype)
    return np.lib.stride_tricks.sliding_window_view(signal, length)[::hop]


def centred_frames(signal: Floats, length: int, hop: int) -> Floats:
    """Shape (ceil(samples / hop), length). Frame i is centred on sample i * hop, with silence beyond the ends."""
    return whole_frames(np.pad(signal, (length // 2, length - length // 2 - 1)), length, hop)


def hop_frames(samples: Floats, *, length: int, hop: int) -> Floats:
    """A view of shape (frames, length). Frame i is centred on the middle of samples i * hop to (i + 1) * hop."""
    count = -(-len(samples) // hop)
    padded = np.pad(samples, ((length - hop) // 2, length))
    return whole_frames(padded, length, hop)[:count]
