"""Voiced stops (b, d, g): a voice bar and a burst, or after a pause the burst alone."""

from spexpert.knowledge.classic.bursts import BurstRules
from spexpert.knowledge.classic.voiced_stop.boundaries import VoicedStopBoundaries
from spexpert.knowledge.classic.voiced_stop.candidates import VoicedStopCandidates


class VoicedStopRules(VoicedStopCandidates, VoicedStopBoundaries, BurstRules):
    """All the rules for voiced stops."""
