"""Runs a knowledge base on recordings, and scores what it finds."""

from spexpert.segmentation.align_result import Alignment, Disagreement
from spexpert.segmentation.aligner import Aligner, align
from spexpert.segmentation.batch import Failure
from spexpert.segmentation.catalogue import rules
from spexpert.segmentation.evaluation import Evaluation, evaluate
from spexpert.segmentation.reading import Reading, Window
from spexpert.segmentation.scoring import Comparison, Verdict, compare
from spexpert.segmentation.segmenter import Segmenter, segment

__all__ = [
    "Aligner",
    "Alignment",
    "Comparison",
    "Disagreement",
    "Evaluation",
    "Failure",
    "Reading",
    "Segmenter",
    "Verdict",
    "Window",
    "align",
    "compare",
    "evaluate",
    "rules",
    "segment",
]
