"""Labelled intervals, the phoneme inventory, and label files."""

from spexpert.labels.formats import read_labels, write_labels
from spexpert.labels.intervals import Interval
from spexpert.labels.phonemes import CONSONANT_CLASSES, class_of

__all__ = ["CONSONANT_CLASSES", "Interval", "class_of", "read_labels", "write_labels"]
