"""Nasals (m, n, and a nasalised g): a low murmur between two abrupt changes of spectrum."""

from spexpert.knowledge.classic.nasal.boundaries import NasalBoundaries
from spexpert.knowledge.classic.nasal.candidates import NasalCandidates


class NasalRules(NasalCandidates, NasalBoundaries):
    """All the rules for nasals."""
