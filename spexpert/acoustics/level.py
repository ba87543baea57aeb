"""The speech level and noise floor of a recording, which fix the decibel scale of every measurement."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from spexpert.acoustics.framing import whole_frames
from spexpert.acoustics.spectrogram import BIN_HZ, PRE_EMPHASIS, WINDOW, Floats, decibels, power_spectra

NOISE_BANDS = 16
_VOICE_BINS = slice(1, round(4000 / BIN_HZ))
_CLICK_FRAMES = 7  # a median over 70 ms outvotes anything shorter than a vowel
_DIGITAL_SILENCE_DB = -85.0  # below the speech level
_FAINTEST_SPEECH_DB = -65.0  # about one step of 16-bit audio
_LEAST_CONTRAST_DB = 6.0
_FRAMES_AT_ONCE = 1024


@dataclass(frozen=True)
class Level:
    """How loud a recording's speech and its background are.

    speech: mean power of the loud frames below 4 kHz, in dB (a full-scale sine is at 39 dB).
    noise: the background's power per frequency bin, in dB against the speech level, as on the spectrogram.
    noise_bands: the same in sixteen bands of 500 Hz; empty if the background is flat.
    """

    speech: float
    noise: float = -100.0
    noise_bands: tuple[float, ...] = ()


def measure_level(samples: Floats) -> Level:
    """The level of a whole 16 kHz recording. Padding, clicks and a DC offset do not move it."""
    voice = decibels(np.concatenate([block[:, _VOICE_BINS].sum(axis=1) for block in _spectra(samples, 0.0)]))
    around = whole_frames(np.pad(voice, _CLICK_FRAMES // 2, mode="reflect"), _CLICK_FRAMES, 1)
    steady = np.median(around, axis=1)
    top = np.percentile(steady[steady > steady.max() - 25], 90)
    speech = float(steady[steady > top - 15].mean())
    if speech < _FAINTEST_SPEECH_DB or speech - voice.min() < _LEAST_CONTRAST_DB or np.ptp(steady) < _LEAST_CONTRAST_DB:
        # Nobody speaks: put whatever is there far below the level of speech.
        return Level(speech=max(speech, _FAINTEST_SPEECH_DB) + 100)

    blocks = (block[:, :-1].reshape(len(block), NOISE_BANDS, -1) for block in _spectra(samples, PRE_EMPHASIS))
    bands = np.concatenate([block.mean(axis=2) for block in blocks])[around.min(axis=1) > speech + _DIGITAL_SILENCE_DB]
    if not len(bands):
        return Level(speech)
    quietest = np.argsort(decibels(bands).mean(axis=1))[: max(len(bands) // 10, 1)]
    noise = bands[quietest].mean(axis=0)
    return Level(
        speech=speech,
        noise=float(decibels(noise.mean())) - speech,
        noise_bands=tuple((decibels(noise) - speech).tolist()),
    )


def _spectra(samples: Floats, pre_emphasis: float) -> Iterator[Floats]:
    """The spectra of frames laid end to end, a block at a time: all of an hour's at once would take a gigabyte."""
    for first in range(0, len(samples) // WINDOW + 1, _FRAMES_AT_ONCE):
        lead = min(first, 1)
        block = samples[(first - lead) * WINDOW : (first + _FRAMES_AT_ONCE) * WINDOW]
        yield power_spectra(block, hop=WINDOW, pre_emphasis=pre_emphasis)[lead : lead + _FRAMES_AT_ONCE]
