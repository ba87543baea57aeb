"""Audio in, and the measurements that rules make on it."""

from spexpert.acoustics.analysis import AnalysisSettings, analyze
from spexpert.acoustics.audio import Audio, read_audio

__all__ = ["AnalysisSettings", "Audio", "analyze", "read_audio"]
