"""Runs a knowledge base on recordings, and scores what it finds."""

from spexpert.segmentation.catalogue import rules
from spexpert.segmentation.evaluation import Evaluation, evaluate
from spexpert.segmentation.reading import Reading, Window
from spexpert.segmentation.scoring import Comparison, compare
from spexpert.segmentation.segmenter import Segmenter, segment

__all__ = ["Comparison", "Evaluation", "Reading", "Segmenter", "Window", "compare", "evaluate", "rules", "segment"]
