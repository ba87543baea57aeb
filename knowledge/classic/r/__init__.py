"""The flap (r): a brief dip of power between two vowels."""

from spexpert.knowledge.classic.r.boundaries import RBoundaries
from spexpert.knowledge.classic.r.candidates import RCandidates


class RRules(RCandidates, RBoundaries):
    """All the rules for r."""
