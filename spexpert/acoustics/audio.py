"""Recordings, from a file or an array, as one channel of float32 at the rate that the rules read."""

from __future__ import annotations

import io
import os
import stat
from dataclasses import dataclass
from numbers import Real
from typing import BinaryIO

import numpy as np
import soundfile
import soxr
from numpy.typing import ArrayLike, NDArray

from spexpert.errors import SpexpertError
from spexpert.files import PathLike, reason

__all__ = ["AUDIO_SUFFIXES", "RATE", "Audio", "read_audio"]

RATE = 16000
LOWEST_RATE, HIGHEST_RATE = 4000, 768000
MOST_CHANNELS = 64
# m4a is here so that a folder's run names such a file as unreadable, and does not pass over it.
AUDIO_SUFFIXES = frozenset(
    {".wav", ".flac", ".mp3", ".ogg", ".oga", ".opus", ".aif", ".aiff", ".aifc", ".au", ".caf", ".sph", ".m4a"}
)
_BLOCK_FRAMES = 1 << 18

Samples = NDArray[np.float32]


@dataclass(frozen=True, eq=False)
class Audio:
    """One channel of samples, with full scale at 1."""

    samples: Samples
    rate: int

    @property
    def duration(self) -> float:
        """In seconds."""
        return len(self.samples) / self.rate

    def resampled(self, rate: int = RATE) -> Audio:
        return self if rate == self.rate else Audio(soxr.resample(self.samples, self.rate, rate), rate)

    @classmethod
    def from_array(cls, samples: ArrayLike, rate: float) -> Audio:
        """From floats or PCM integers, shaped (frames,), (frames, channels) or (channels, frames)."""
        source = "the audio array"
        _check_rate(rate, source)
        try:
            array = np.asarray(samples)
        except ValueError as error:
            raise SpexpertError(f"{source}: its rows differ in length") from error
        if array.dtype.kind not in "fiu":
            raise SpexpertError(f"{source}: samples must be real numbers, not {array.dtype}")
        if array.size == 0:
            raise SpexpertError(f"{source}: holds no samples")
        if array.ndim not in (1, 2) or (array.ndim == 2 and min(array.shape) > MOST_CHANNELS):
            raise SpexpertError(f"{source}: its shape is {array.shape}, not (frames,) or (frames, channels)")
        frames = _full_scale(array).reshape(len(array), -1)
        frames = frames.T if frames.shape[1] > frames.shape[0] else frames
        _check_finite(frames, 0, rate, source)
        return cls(_one_channel(frames), round(rate))


def read_audio(path: PathLike, rate: int | None = RATE) -> Audio:
    """Read a recording as one channel at `rate`, or at its own rate if that is None."""
    try:
        with open(path, "rb") as file:
            status = os.fstat(file.fileno())
            if not stat.S_ISREG(status.st_mode):
                return _decode(io.BytesIO(file.read()), rate, str(path))  # libsndfile seeks, and a pipe cannot
            if status.st_size == 0:
                raise SpexpertError(f"{path}: the file is empty")
            return _decode(file.fileno(), rate, str(path))
    except OSError as error:
        raise SpexpertError(f"{path}: {reason(error)}") from error
    except soundfile.LibsndfileError as error:
        cause = error.error_string.removeprefix("Error : ").rstrip(".") or "damaged data"
        raise SpexpertError(f"{path}: cannot be read as audio ({cause})") from error


def _decode(file: int | BinaryIO, rate: int | None, source: str) -> Audio:
    """Block by block, so that memory follows the samples that are there, not the header or the file's rate."""
    # libsndfile closes a descriptor that it fails to open, whatever it is told, so it gets one of its own.
    with soundfile.SoundFile(os.dup(file) if isinstance(file, int) else file) as sound:
        _check_rate(sound.samplerate, source)
        rate = rate or sound.samplerate
        stream = None if rate == sound.samplerate else soxr.ResampleStream(sound.samplerate, rate, sound.channels)
        blocks, frames = [], 0
        while len(block := sound.read(_BLOCK_FRAMES, dtype="float32", always_2d=True)):
            _check_finite(block, frames, sound.samplerate, source)
            frames += len(block)
            blocks.append(stream.resample_chunk(block) if stream else block)
    if not frames:
        raise SpexpertError(f"{source}: holds no samples")
    if stream:
        blocks.append(stream.resample_chunk(block, last=True))
    return Audio(_one_channel(np.concatenate(blocks)), rate)


def _check_rate(rate: object, source: str) -> None:
    if not isinstance(rate, Real) or not LOWEST_RATE <= float(rate) <= HIGHEST_RATE:
        raise SpexpertError(f"{source}: the sampling rate must be {LOWEST_RATE} to {HIGHEST_RATE} Hz, not {rate!r}")


def _check_finite(frames: Samples, frames_before: int, rate: float, source: str) -> None:
    if not (finite := np.isfinite(frames)).all():
        at = (frames_before + int(finite.all(axis=1).argmin())) / rate
        raise SpexpertError(f"{source}: the sample at {at:.3f} s is not a finite number")


def _full_scale(array: NDArray) -> Samples:
    if array.dtype.kind == "f":
        return array.astype(np.float32, copy=False)
    bits = 8 * array.dtype.itemsize
    if bits == 64:  # Python's own integers, whose type does not tell the depth of the PCM they came from
        bits = 16 if np.abs(array).max() <= 2**15 else 32
    scaled = array.astype(np.float32) / np.float32(2 ** (bits - 1))
    return scaled - np.float32(1) if array.dtype.kind == "u" else scaled


def _one_channel(frames: Samples) -> Samples:
    """The mean of the channels, or the strongest alone where they cancel or the others are dead."""
    if frames.shape[1] == 1 or not len(frames):
        return np.ascontiguousarray(frames[:, 0])
    mean = frames.mean(axis=1, dtype=np.float32)
    strongest = max(frames.T, key=lambda channel: float(channel.var()))
    return mean if mean.var() >= 0.5 * strongest.var() else np.ascontiguousarray(strongest)
