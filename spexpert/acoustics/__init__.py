"""Audio in, and the measurements that rules make on it."""

from spexpert.acoustics.analysis import AnalysisSettings, analyze
from spexpert.acoustics.audio import RATE, Audio, read_audio

__all__ = ["RATE", "AnalysisSettings", "Audio", "analyze", "read_audio"]
