"""Measurements that set an edge between frames."""

from __future__ import annotations

import numpy as np

from spexpert.acoustics.cues.glossary import COLUMN, WHOLE
from spexpert.acoustics.cues.tracks import measure_tracks
from spexpert.acoustics.running import later
from spexpert.acoustics.sound import Sound, memoised
from spexpert.acoustics.spectrogram import HOP_MS, Floats

_LONGEST_BREAK_MS = 150  # a consonant breaks the voice for less than this, and a pause for more


@memoised
def _steepness(sound: Sound, track: str, direction: int) -> Floats:
    values = direction * measure_tracks(sound).values[:, COLUMN[track]].astype(float)
    slope = later(values, 1) + later(values, 2) - later(values, -1) - later(values, -2)
    return np.maximum(slope, 0) ** 3


def steepest_change(sound: Sound, track: str, direction: int, near: float, reach: float) -> float:
    """The centre of a track's rise (direction 1) or fall (-1) near a time, in ms. Beyond `reach` counts little."""
    reach = max(reach, HOP_MS)
    frames = np.arange(sound.frame(near - 1.5 * reach), sound.frame(near + 1.5 * reach) + 1)
    offsets = sound.offset_ms + HOP_MS * frames - near
    weights = _steepness(sound, track, direction)[frames] * np.exp(-0.5 * (offsets / reach) ** 2)
    return near + float(weights @ offsets / (weights.sum() + 1e-9))


def voicing_steadiness(sound: Sound) -> tuple[float, float, float]:
    """Of the loud voiced frames: median jitter in semitones, and their ms in all and in the longest phrase."""
    values = measure_tracks(sound).values
    voiced = np.flatnonzero((values[:, COLUMN["periodicity"]] > 0.6) & (values[:, COLUMN[WHOLE]] > -10))
    jitter = float(np.median(values[voiced, COLUMN["jitter"]])) if len(voiced) else np.inf
    phrases = np.split(voiced, np.flatnonzero(np.diff(voiced) * HOP_MS > _LONGEST_BREAK_MS) + 1)
    return jitter, len(voiced) * HOP_MS, max(map(len, phrases)) * HOP_MS
