"""Takes out of a recording what its equipment put in. Each step acts only where it finds its fault."""

from __future__ import annotations

import numpy as np

from spexpert.acoustics.hum import find_hum, remove_hum
from spexpert.acoustics.spectrogram import Floats

_BLOCK = 1 << 18
_LEAST_OFFSET = 0.05  # of the signal's root mean square


def clean(samples: Floats) -> None:
    """In place, on 16 kHz samples."""
    sound = samples[slice(*sounding_span(samples))]
    if len(sound) < 2:
        return
    _remove_offset(sound)
    if mains := find_hum(sound):
        remove_hum(sound, mains)


def sounding_span(samples: Floats) -> tuple[int, int]:
    """From the first sample that is not digital silence to just after the last."""
    first = _leading_zeros(samples)
    return first, max(len(samples) - _leading_zeros(samples[::-1]), first)


def _leading_zeros(samples: Floats) -> int:
    for start in range(0, len(samples), 4096):
        if (sounding := np.abs(samples[start : start + 4096]) > 1e-7).any():
            return start + int(sounding.argmax())
    return len(samples)


def _remove_offset(samples: Floats) -> None:
    offset = float(samples.mean(dtype=np.float64))
    blocks = (samples[start : start + _BLOCK] for start in range(0, len(samples), _BLOCK))
    if offset**2 > _LEAST_OFFSET**2 * sum(float(block @ block) for block in blocks) / len(samples):
        samples -= offset
