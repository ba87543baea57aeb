"""Step 3 for unvoiced fricatives: where they end, before a vowel or before a stop."""

from __future__ import annotations

from typing import Any

from spexpert.engine import BELIEF, COLLECT, CUE, FIND, GOAL, NOT, PARAM, STRONG, TEST, Fact
from spexpert.knowledge.classic.closures import ClosureAfter, closure_within, closures_before
from spexpert.knowledge.classic.senses import LOW, power, power_start, rise, steepest_rise
from spexpert.knowledge.classic.unvoiced_fricative.candidates import FRICATIVE, rule
from spexpert.knowledge.classic.vocabulary import DENIES, DONE, M, Steps, edge, landmark, right_is
from spexpert.knowledge.classic.windows import leftwards, rightwards

BEFORE_VOWEL = right_is(FRICATIVE, "vowel")
BEFORE_STOP = right_is(FRICATIVE, "stop-or-affricate")
RISE = PARAM("fricative-voicing-rise")
VOICING_AFTER = power(LOW, M.vowel_start + 7.5, M.vowel_start + 22.5)
VOWEL_STARTS_NEAR_REGION = (
    FIND(M.vowel_start, steepest_rise(LOW, leftwards(M.region + 20, within=60), RISE)),
    CUE("vowel 0-500-power", VOICING_AFTER, necessary=True),
)


def voicing_starts(level: str, within: float = 300) -> Any:
    return power_start(LOW, rightwards(M.start + 20, within=within), PARAM(level))


class FricativeEnds(Steps):
    @rule(
        "sg-uvfric-bfr-vowel-1", BEFORE_VOWEL, FIND(M.region, voicing_starts("voicing-level")), VOWEL_STARTS_NEAR_REGION
    )
    def vowel_starts_after_fricative(self, context: Fact, vowel_start: float) -> None:
        """The vowel after a fricative starts where power below 500 Hz rises into voicing."""
        self.weigh_and_mark(context, "vowel-start", vowel_start)

    @rule(
        "sg-uvfric-bfr-vowel-1b",
        BEFORE_VOWEL,
        NOT(FIND(M.clear, voicing_starts("voicing-level"))),
        FIND(M.region, voicing_starts("weak-voicing-level")),
        VOWEL_STARTS_NEAR_REGION,
    )
    def weak_vowel_starts_after_fricative(self, context: Fact, vowel_start: float) -> None:
        """If no clear voicing follows the fricative, its vowel starts with weaker voicing."""
        self.weigh_and_mark(context, "vowel-start", vowel_start)

    @rule(
        "sg-uvfric-bfr-vowel-3",
        BEFORE_VOWEL,
        landmark("vowel-start", M.at),
        TEST(M.at > M.end),
        closures_before(M.at, M.at - M.end),
        FIND(M.closure, closure_within(M.closures, M.start, M.at + 10)),
        BELIEF("a closure before the vowel", M.closure.certainty, **DENIES),
    )
    def no_closure_after_fricative(self, context: Fact) -> None:
        """A closure between the frication and the vowel means that the vowel belongs to a stop."""
        self.weigh(context)

    @rule("sg-uvfric-bfr-vowel-done", BEFORE_VOWEL, edge("vowel-start"), salience=DONE)
    def fricative_ends_before_vowel(self, context: Fact, mark: Fact) -> None:
        """A fricative ends where the vowel after it starts."""
        self.conclude(context, mark)

    @rule("sg-uvfric-bfr-stop-or-affr-2", BEFORE_STOP, FIND(M.region, voicing_starts("voicing-level", 500)))
    def stop_lies_before_next_voicing(self, segment: str, region: float) -> None:
        """A stop after the fricative must come before the next voicing."""
        self.mark(segment, "search-limit", region + 20)

    @rule(
        "sg-uvfric-bfr-stop-or-affr-3",
        BEFORE_STOP,
        landmark("search-limit", M.limit),
        COLLECT(M.closures, GOAL(ClosureAfter(here=M.end - 20, reach=M.limit - M.end))),
        FIND(M.closure, closure_within(M.closures, M.start, M.limit - 20)),
        BELIEF("a closure after it", M.closure.certainty, STRONG, necessary=True),
    )
    def closure_follows_fricative(self, context: Fact, closure: Any) -> None:
        """A stop or affricate after the fricative shows as a closure."""
        self.weigh_and_mark(context, "closure-start", closure.fact["start"])

    @rule(
        "sg-uvfric-bfr-stop-or-affr-4",
        BEFORE_STOP,
        landmark("closure-start", M.at),
        TEST(M.at > M.end - 20),
        FIND(M.vowel_start, rise(LOW, M.end - 20, M.at, RISE)),
        CUE("vowel 0-500-power", VOICING_AFTER, **DENIES),
    )
    def no_vowel_before_closure(self, context: Fact) -> None:
        """Even brief, weak voicing before the closure means that the vowel is not devoiced."""
        self.weigh(context)

    @rule("sg-uvfric-bfr-stop-or-affr-done-1", BEFORE_STOP, edge("closure-start"), salience=DONE)
    def fricative_ends_before_stop(self, context: Fact, mark: Fact) -> None:
        """Before a stop or affricate, a fricative ends where the closure starts."""
        self.conclude(context, mark)
