"""The glottal fricative (h, f): weak noise in the formant range, with little power below 1000 Hz."""

from spexpert.knowledge.classic.h.boundaries import HBoundaries
from spexpert.knowledge.classic.h.candidates import HCandidates


class HRules(HCandidates, HBoundaries):
    """All the rules for h."""
