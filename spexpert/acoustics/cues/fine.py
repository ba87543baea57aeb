"""Measurements that set an edge between frames."""

from __future__ import annotations

import numpy as np

from spexpert.acoustics.cues.glossary import COLUMN, WHOLE
from spexpert.acoustics.cues.tracks import measure_tracks
from spexpert.acoustics.running import later
from spexpert.acoustics.sound import Sound, memoised
from spexpert.acoustics.spectrogram import HOP_MS, Floats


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


def voicing_steadiness(sound: Sound) -> tuple[float, float]:
    """The median unsteadiness of pitch in the loud voiced frames, in semitones, and how many ms those last."""
    values = measure_tracks(sound).values
    voiced = (values[:, COLUMN["periodicity"]] > 0.6) & (values[:, COLUMN[WHOLE]] > -10)
    jitter = float(np.median(values[voiced, COLUMN["jitter"]])) if voiced.any() else np.inf
    return jitter, float(voiced.sum() * HOP_MS)
