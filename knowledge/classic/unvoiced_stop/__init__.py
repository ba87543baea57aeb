"""Unvoiced stops and affricates (p, t, k, ch, ts): found by their closure, or after a pause by their burst."""

from spexpert.knowledge.classic.bursts import BurstRules
from spexpert.knowledge.classic.closures import ClosureRules
from spexpert.knowledge.classic.unvoiced_stop.candidates import StopCandidates
from spexpert.knowledge.classic.unvoiced_stop.contexts import StopContexts
from spexpert.knowledge.classic.unvoiced_stop.ends import StopEnds
from spexpert.knowledge.classic.unvoiced_stop.starts import StopStarts


class UnvoicedStopRules(StopCandidates, StopContexts, StopStarts, StopEnds, ClosureRules, BurstRules):
    """All the rules for unvoiced stops."""
