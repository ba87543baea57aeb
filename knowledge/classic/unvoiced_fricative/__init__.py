"""Unvoiced fricatives (s, sh): strong frication without voicing."""

from spexpert.knowledge.classic.closures import ClosureRules
from spexpert.knowledge.classic.unvoiced_fricative.candidates import FricativeCandidates
from spexpert.knowledge.classic.unvoiced_fricative.ends import FricativeEnds
from spexpert.knowledge.classic.unvoiced_fricative.starts import FricativeStarts


class UnvoicedFricativeRules(FricativeCandidates, FricativeStarts, FricativeEnds, ClosureRules):
    """All the rules for unvoiced fricatives."""
