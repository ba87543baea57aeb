"""Runs a knowledge base on recordings, and scores what it finds."""

from spexpert.segmentation.align_result import Alignment
from spexpert.segmentation.aligner import Aligner, align
from spexpert.segmentation.catalogue import rules
from spexpert.segmentation.evaluation import Evaluation, evaluate
from spexpert.segmentation.reading import Reading, Window
from spexpert.segmentation.scoring import Comparison, compare
from spexpert.segmentation.segmenter import Segmenter, segment

__all__ = [
    "Aligner",
    "Alignment",
    "Comparison",
    "Evaluation",
    "Reading",
    "Segmenter",
    "Window",
    "align",
    "compare",
    "evaluate",
    "rules",
    "segment",
]
