"""The wide-band spectrogram that every measurement is read from: 16 kHz, 10 ms Hann window, 2.5 ms hop."""

from __future__ import annotations

import numpy as np

from spexpert.acoustics.framing import Floats, pre_emphasised, whole_frames

RATE = 16_000
WINDOW = 160
HOP = 40
FFT_SIZE = 256
HOP_MS = 1000 * HOP / RATE
BIN_HZ = RATE / FFT_SIZE
BINS = FFT_SIZE // 2 + 1
PRE_EMPHASIS = 0.97

_HANN = np.hanning(WINDOW + 2)[1:-1].astype(np.float32)
_FRAMES_AT_ONCE = 4096  # bounds the memory that a long recording needs


def power_spectra(samples: Floats, *, hop: int = HOP, pre_emphasis: float = PRE_EMPHASIS) -> Floats:
    """Power by frame and frequency bin, shape (frames, 129). Frame i is centred on sample i * hop."""
    if len(samples) < 2:
        return np.zeros((1, BINS), np.float32)
    signal = np.pad(np.asarray(samples, np.float32), (WINDOW // 2 + 1, WINDOW // 2), mode="reflect")
    frames = whole_frames(pre_emphasised(signal, pre_emphasis)[1:], WINDOW, hop)
    power = np.empty((len(frames), BINS), np.float32)
    for first in range(0, len(frames), _FRAMES_AT_ONCE):
        block = frames[first : first + _FRAMES_AT_ONCE] * _HANN
        block -= block.sum(axis=1, keepdims=True) * (_HANN / _HANN.sum())  # a DC offset is no sound
        spectra = np.fft.rfft(block, FFT_SIZE)
        power[first : first + _FRAMES_AT_ONCE] = spectra.real**2 + spectra.imag**2
    return power


def decibels(power: Floats) -> Floats:
    """Power in dB; digital silence is -200 dB."""
    return 10 * np.log10(np.maximum(power, 1e-20))
