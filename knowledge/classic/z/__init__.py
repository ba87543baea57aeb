"""Voiced fricatives and affricates (z, j): frication over a voice bar."""

from spexpert.knowledge.classic.z.boundaries import ZBoundaries
from spexpert.knowledge.classic.z.candidates import ZCandidates


class ZRules(ZCandidates, ZBoundaries):
    """All the rules for z."""
