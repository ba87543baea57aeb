"""Continuous speech recognition in two passes, with Julius's model files. It needs the `recognition` extra."""

from spexpert.recognition.dictionary import Entry, read_dictionary, render_dictionary
from spexpert.recognition.recognizer import Recognizer, recognize, recognize_phonemes
from spexpert.recognition.results import Aligned, Result, Sentence
from spexpert.recognition.settings import Settings

__all__ = [
    "Aligned",
    "Entry",
    "Recognizer",
    "Result",
    "Sentence",
    "Settings",
    "read_dictionary",
    "recognize",
    "recognize_phonemes",
    "render_dictionary",
]
