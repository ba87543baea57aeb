"""Filter banks over the spectrogram's bins, and the removal of steady background noise."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from spexpert.acoustics.running import smoothed
from spexpert.acoustics.sound import Band
from spexpert.acoustics.spectrogram import BIN_HZ, BINS, PRE_EMPHASIS, RATE, Floats, decibels

HERTZ = np.arange(BINS) * BIN_HZ

# Undoes half of the pre-emphasis, so that neither end of a wide band drowns the other.
_TILT = 1 / np.abs(1 - PRE_EMPHASIS * np.exp(-2j * np.pi * np.maximum(HERTZ, 100) / RATE))


def square_bank(bands: Sequence[Band]) -> Floats:
    """Weights, shape (bins, bands)."""
    lows, highs = np.array(bands, float).T
    overlap = np.minimum(HERTZ[:, None] + BIN_HZ / 2, highs) - np.maximum(HERTZ[:, None] - BIN_HZ / 2, lows)
    return (np.maximum(overlap, 0) / BIN_HZ * _TILT[:, None]).astype(np.float32)


def mel_corners(lowest: float, highest: float, count: int) -> Floats:
    """The centres of `count` bands that sound equally wide, between the two outer corners."""
    return np.geomspace(lowest + 700, highest + 700, count + 2) - 700


def triangular_bank(corners: Floats) -> Floats:
    rising = (HERTZ[:, None] - corners[:-2]) / (corners[1:-1] - corners[:-2])
    falling = (corners[2:] - HERTZ[:, None]) / (corners[2:] - corners[1:-1])
    return (np.maximum(np.minimum(rising, falling), 0) * _TILT[:, None]).astype(np.float32)


MEL_BANK = triangular_bank(mel_corners(50, 7600, 24))

_NEIGHBOURS = np.maximum(0, 1 - np.abs(np.arange(BINS)[:, None] - np.arange(BINS)) / (2 + np.arange(BINS) / 10))
_ACROSS_BINS = (_NEIGHBOURS / _NEIGHBOURS.sum(axis=0)).astype(np.float32)
# A louder "background" is speech: the recording has no pause to measure.
_LOUDEST_NOISE = (10 ** (np.interp(HERTZ, [0, 500, 1500, 8000], [-38, -38, -34, -26]) / 10)).astype(np.float32)
_DIGITAL_SILENCE_DB = -85
_OVERSUBTRACTION, _LEAST_GAIN = 1.8, np.float32(0.02)


def without_noise(power: Floats) -> tuple[Floats, Floats]:
    """The spectra, in which a noisy pause now looks like a quiet one, and the spectrum of the noise."""
    steady = smoothed(power, 5)
    loudness = decibels(steady @ MEL_BANK).mean(axis=1)
    audible = np.flatnonzero(loudness > _DIGITAL_SILENCE_DB)
    audible = audible if len(audible) >= 20 else np.arange(len(power))
    quietest = audible[np.argsort(loudness[audible], kind="stable")[: max(len(audible) // 12, 8)]]
    noise = np.minimum(smoothed(power[quietest].mean(axis=0), 5), _LOUDEST_NOISE)
    return power * np.maximum(1 - _OVERSUBTRACTION * noise / (steady @ _ACROSS_BINS + 1e-12), _LEAST_GAIN), noise
