"""Step 3 for unvoiced stops: where they start."""

from __future__ import annotations

from spexpert.engine import BELIEF, CUE, FIND, NOT, PARAM, STRONG, Fact
from spexpert.knowledge.classic.closures import closure_within, closures_before
from spexpert.knowledge.classic.senses import LOW, MIDDLE, UPPER, duration, fall, power, rise
from spexpert.knowledge.classic.unvoiced_stop.terms import HAS_CLOSURE, STOP, StopBurst, rule
from spexpert.knowledge.classic.vocabulary import DENIES, DONE, FIRST, REASSESS, M, Steps, edge, left_is, scored, trait
from spexpert.knowledge.classic.windows import leftwards
from spexpert.knowledge.facts import Boundary, Context

STEP = PARAM("stop-vowel-end-fall")
VOWEL_BEFORE = (
    CUE("vowel 0-500-power", power(LOW, M.vowel_end - 30, M.vowel_end - 10), necessary=True),
    CUE("vowel 1000-6000-power", power(UPPER, M.vowel_end - 30, M.vowel_end - 10), necessary=True),
)


class StopStarts(Steps):
    @rule(
        "sg-uvstop-left-word-initial-done-1",
        left_is(STOP, "word-initial"),
        StopBurst(segment=M.segment, start=M.at),
        salience=DONE,
    )
    def stop_starts_at_burst(self, segment: str, context: Fact, at: float) -> None:
        """After a pause, an unvoiced stop starts at its burst."""
        boundary = Boundary(segment=segment, side="left", at=float(at))
        self.declare(boundary)
        self.support(boundary, context)

    @rule(
        "sg-uvstop-aft-vowel-0",
        left_is(STOP, "vowel"),
        closures_before(M.start, 20),
        FIND(M.other, closure_within(M.closures, M.start - 520, M.start)),
        BELIEF("another closure just before", M.other.certainty, **DENIES),
        salience=FIRST,
    )
    def no_closure_before_stop(self, context: Fact) -> None:
        """Another closure just before this one speaks against a vowel on the left."""
        self.weigh(context)

    @rule(
        "sg-uvstop-aft-vowel-1a",
        left_is(STOP, "vowel"),
        HAS_CLOSURE,
        trait("lingering-voicing", False),
        FIND(M.vowel_end, fall(MIDDLE, M.closure_end, M.closure_start - 50, STEP)),
        VOWEL_BEFORE,
    )
    def vowel_ends_before_stop(self, context: Fact, vowel_end: float) -> None:
        """The vowel before a stop ends where 1000-4000 Hz power falls into the closure."""
        self.weigh_and_mark(context, "vowel-end", vowel_end)

    @rule(
        "sg-uvstop-aft-vowel-1b",
        left_is(STOP, "vowel"),
        HAS_CLOSURE,
        trait("lingering-voicing", True),
        FIND(M.voicing_end, fall(MIDDLE, M.closure_end, M.closure_start - 50, STEP)),
        FIND(M.vowel_end, fall(MIDDLE, leftwards(M.voicing_end, within=100, skip=5), PARAM("stop-earlier-fall"))),
        NOT(FIND(M.recovery, rise(MIDDLE, M.vowel_end, M.voicing_end, PARAM("stop-recovery-rise")))),
        VOWEL_BEFORE,
    )
    def vowel_ends_before_lingering_voicing(self, context: Fact, vowel_end: float) -> None:
        """Where voicing lingers into the closure, power falls twice and the vowel ends at the first fall."""
        self.weigh_and_mark(context, "vowel-end", vowel_end)

    @rule("sg-uvstop-aft-vowel-done-1", left_is(STOP, "vowel"), edge("vowel-end"), salience=DONE)
    def stop_starts_after_vowel(self, context: Fact, mark: Fact) -> None:
        """An unvoiced stop starts where the vowel before it ends."""
        self.conclude(context, mark)

    @rule(
        "sg-uvstop-aft-devoiced-vowel-1",
        left_is(STOP, "devoiced-vowel"),
        HAS_CLOSURE,
        FIND(M.at, fall(UPPER, M.closure_end, M.closure_start - 80, PARAM("stop-devoiced-fall"))),
        CUE("vowel 0-500-power", power(LOW, M.at - 30, M.at - 10), STRONG, **DENIES),
    )
    def closure_after_devoiced_vowel(self, context: Fact, at: float) -> None:
        """After a devoiced vowel, the closure starts where 1000-6000 Hz power falls, with no voicing before it."""
        self.weigh_and_mark(context, "closure-start", at)

    @rule("sg-uvstop-aft-devoiced-vowel-done-1", left_is(STOP, "devoiced-vowel"), edge("closure-start"), salience=DONE)
    def stop_starts_after_devoiced_vowel(self, context: Fact, mark: Fact) -> None:
        """After a devoiced vowel, an unvoiced stop starts with its closure."""
        self.conclude(context, mark)

    @rule(
        "sg-unstop-at-word-initial-end-1",
        scored(STOP),
        Context(segment=M.segment, side="left", kind="word-initial"),
        CUE("unvoiced-stop duration-at-word-initial", duration(M.start, M.end), necessary=True),
        salience=REASSESS,
    )
    def initial_stop_lasts(self, interval: Fact) -> None:
        """A word-initial stop with hardly any duration is only the abrupt onset of a vowel."""
        self.weigh(interval)
