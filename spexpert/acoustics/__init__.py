"""Audio in, and the measurements that rules make on it."""

from spexpert.acoustics.audio import RATE, Audio, read_audio

__all__ = ["RATE", "Audio", "read_audio"]
