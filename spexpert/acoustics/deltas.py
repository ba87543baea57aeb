"""How fast a track of vectors changes: the slope of a line fitted around each frame."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

__all__ = ["deltas"]


def deltas(vectors: NDArray[np.floating], reach: int, *, triangular: bool = False) -> NDArray[np.floating]:
    """The least-squares slope, per frame, over `reach` frames on each side. The shape, (frames, values), stays.

    The first and last frames continue beyond the ends. `triangular` weighs near frames more than far ones.
    """
    frames, slopes = len(vectors), np.zeros_like(vectors)
    padded = np.concatenate([vectors[:1].repeat(reach, axis=0), vectors, vectors[-1:].repeat(reach, axis=0)])
    steps = np.arange(1, reach + 1)
    weights = steps * (reach + 1 - steps if triangular else 1)
    for step, weight in zip(steps, (weights / (2 * weights @ steps)).tolist(), strict=True):
        slopes += weight * (padded[reach + step :][:frames] - padded[reach - step :][:frames])
    return slopes
