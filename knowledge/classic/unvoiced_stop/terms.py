"""The facts and clauses of the unvoiced stop's rules."""

from __future__ import annotations

from spexpert.engine import NOT, Fact
from spexpert.knowledge.classic.vocabulary import M, rules_of
from spexpert.knowledge.facts import Context

STOP = "unvoiced-stop"
rule = rules_of(STOP)


class StopBurst(Fact):
    """segment, start, end, frequency: the stop's own burst."""


class StopClosure(Fact):
    """segment, start, end: the stop's own closure. After a pause it has no start."""


HAS_BURST = StopBurst(segment=M.segment, start=M.burst_start, frequency=M.frequency)
HAS_CLOSURE = StopClosure(segment=M.segment, start=M.closure_start, end=M.closure_end)
NOT_WORD_INITIAL = NOT(Context(segment=M.segment, side="left", kind="word-initial"))
