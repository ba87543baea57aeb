"""Step 3 for unvoiced stops: where they end, before a vowel, another stop or a fricative."""

from __future__ import annotations

from typing import Any

from spexpert.engine import BELIEF, CUE, FIND, LET, NOT, PARAM, STRONG, TEST, WEAK, Fact
from spexpert.knowledge.classic.closures import closure_within, closures_before
from spexpert.knowledge.classic.senses import (
    HIGH,
    LOW,
    UPPER,
    WHOLE,
    duration,
    fall,
    power,
    power_end,
    power_start,
    rise,
    steepest_rise,
)
from spexpert.knowledge.classic.unvoiced_stop.terms import HAS_BURST, HAS_CLOSURE, STOP, rule
from spexpert.knowledge.classic.vocabulary import DENIES, DONE, M, Steps, edge, landmark, right_is, trait
from spexpert.knowledge.classic.windows import leftwards, rightwards

BEFORE_VOWEL = (*right_is(STOP, "vowel"), HAS_CLOSURE)
BEFORE_STOP = (*right_is(STOP, "stop"), HAS_CLOSURE)
BEFORE_FRICATIVE = (*right_is(STOP, "fricative"), HAS_CLOSURE)
VOICING = PARAM("voicing-level")
ONSET_DEPTH = PARAM("vowel-onset-depth")


def next_low_rise(after: Any) -> Any:
    return rise(LOW, rightwards(after, within=150), PARAM("stop-voicing-rise"))


# The paragraphs begin this search 40 ms to the right of the rough start; left is meant, or it could find nothing.
VOWEL_STARTS_NEAR_REGION = (
    LET(M.voicing, power(LOW, M.region + 20, M.region + 40)),
    FIND(M.vowel_start, power_start(LOW, rightwards(M.region - 40, within=100), M.voicing - ONSET_DEPTH)),
    CUE("vowel 0-500-power", M.voicing, STRONG, necessary=True),
    CUE("unvoiced-stop voice-onset-time", duration(M.closure_end, M.vowel_start), WEAK, necessary=True),
)


def no_other_closure(release: Any) -> tuple[Any, ...]:
    # The paragraphs say "left is a vowel" here; they test the right.
    return (
        landmark("vowel-start", M.vowel_start),
        TEST(M.vowel_start > release + 10),
        closures_before(M.vowel_start, M.vowel_start - release - 10),
        FIND(M.other, closure_within(M.closures, release, M.vowel_start + 10)),
        BELIEF("another closure before the vowel", M.other.certainty, STRONG, **DENIES),
    )


def fricative_follows(release: Any) -> tuple[Any, ...]:
    return (
        landmark("frication-start", M.frication),
        landmark("next-vowel-start", M.vowel_start),
        CUE("unvoiced-stop aspiration-duration-before-fricative", duration(release, M.frication), WEAK),
        CUE(
            "unvoiced-stop frication-duration-when-followed-by-fricative",
            duration(M.frication, M.vowel_start),
            WEAK,
            necessary=True,
        ),
    )


def unvoiced_before(time: Any, band: Any = LOW) -> Any:
    return CUE("unvoiced-stop 0-500-power-before-vowel", power(band, time - 30, time - 10), necessary=True)


class StopEnds(Steps):
    @rule(
        "sg-uvstop-bfr-vowel-3a",
        BEFORE_VOWEL,
        trait("low-burst", False),
        trait("low-aspiration", False),
        FIND(M.region, next_low_rise(M.closure_end - 20)),
        VOWEL_STARTS_NEAR_REGION,
    )
    def vowel_at_first_low_rise(self, context: Fact, vowel_start: float) -> None:
        """If neither burst nor aspiration has low power, the vowel starts at the first rise below 500 Hz."""
        self.weigh_and_mark(context, "vowel-start", vowel_start)

    @rule(
        "sg-uvstop-bfr-vowel-3b",
        BEFORE_VOWEL,
        trait("low-burst", True),
        trait("low-aspiration", False),
        FIND(M.burst, next_low_rise(M.closure_end - 20)),
        FIND(M.region, next_low_rise(M.burst + 5)),
        VOWEL_STARTS_NEAR_REGION,
    )
    def vowel_at_second_low_rise(self, context: Fact, vowel_start: float) -> None:
        """If the burst has low power, the vowel starts at the second rise below 500 Hz."""
        self.weigh_and_mark(context, "vowel-start", vowel_start)

    @rule(
        "sg-uvstop-bfr-vowel-3c",
        BEFORE_VOWEL,
        trait("low-burst", True),
        trait("low-aspiration", True),
        FIND(M.burst, next_low_rise(M.closure_end - 20)),
        FIND(M.aspiration, next_low_rise(M.burst + 5)),
        FIND(M.region, next_low_rise(M.aspiration + 5)),
        VOWEL_STARTS_NEAR_REGION,
    )
    def vowel_at_third_low_rise(self, context: Fact, vowel_start: float) -> None:
        """If both burst and aspiration have low power, the vowel starts at the third rise below 500 Hz."""
        self.weigh_and_mark(context, "vowel-start", vowel_start)

    @rule("sg-uvstop-bfr-vowel-4a", BEFORE_VOWEL, trait("burst", False), no_other_closure(M.closure_end))
    def no_closure_after_closure(self, context: Fact) -> None:
        """A second closure between a burstless stop and the vowel means that the vowel is not the stop's own."""
        self.weigh(context)

    @rule("sg-uvstop-bfr-vowel-4b", BEFORE_VOWEL, landmark("release", M.release), no_other_closure(M.release))
    def no_closure_after_burst(self, context: Fact) -> None:
        """A second closure between the last burst and the vowel means that the vowel is not the stop's own."""
        self.weigh(context)

    # The paragraph names the 0-500 Hz table for both bands, and so it is used for both.
    @rule(
        "sg-uvstop-bfr-vowel-5",
        right_is(STOP, "vowel"),
        landmark("vowel-start", M.vowel_start),
        unvoiced_before(M.vowel_start),
        unvoiced_before(M.vowel_start, (500, 1000)),
    )
    def unvoiced_until_vowel(self, context: Fact) -> None:
        """An unvoiced stop has little power below 1000 Hz just before its vowel."""
        self.weigh(context)

    # The burst's traits are given so that the boundary lies in the worlds where sg-uvstop-bfr-vowel-4b has judged it.
    @rule(
        "sg-uvstop-bfr-vowel-done-1",
        right_is(STOP, "vowel"),
        edge("vowel-start"),
        trait("burst", False) | trait("double-burst", M.double),
        salience=DONE,
    )
    def stop_ends_before_vowel(self, context: Fact, mark: Fact) -> None:
        """An unvoiced stop ends where the vowel after it starts."""
        self.conclude(context, mark)

    @rule(
        "sg-uvstop-bfr-stop-0",
        BEFORE_STOP,
        FIND(M.region, power_start(LOW, rightwards(M.closure_end + 20, within=300), VOICING)),
    )
    def vowel_after_next_stop(self, segment: str, region: float) -> None:
        """If another stop follows, the next voicing belongs to that stop's vowel."""
        self.mark(segment, "vowel-region", region)

    @rule(
        "sg-uvstop-bfr-stop-1",
        BEFORE_STOP,
        landmark("vowel-region", M.region),
        FIND(M.reopens, power_start(UPPER, M.region, M.closure_end + 20, PARAM("next-closure-level"))),
        FIND(M.closes, power_end(UPPER, M.reopens, M.closure_end, PARAM("next-closure-level"))),
        CUE("unvoiced-stop closure-0-6000-power", power(WHOLE, M.closes, M.reopens), necessary=True),
    )
    def next_stop_has_closure(self, context: Fact, closes: float) -> None:
        """The next stop has a closure of its own: a gap in 1000-6000 Hz power before its vowel."""
        self.weigh_and_mark(context, "next-closure-start", closes)

    @rule(
        "sg-uvstop-bfr-stop-2",
        BEFORE_STOP,
        landmark("next-closure-start", M.closes),
        FIND(M.voiced, power_start(LOW, M.closure_end - 20, M.closes, PARAM("weak-voicing-level"))),
        CUE("vowel 0-500-power", power(LOW, M.voiced, M.voiced + 30), STRONG, **DENIES),
    )
    def no_vowel_between_stops(self, context: Fact) -> None:
        """Voicing between the two closures means that the vowel is not devoiced."""
        self.weigh(context)

    # The paragraph's window begins and ends 30 ms before the closure; it ends 10 ms before it in the sister rules.
    @rule("sg-uvstop-bfr-stop-3", right_is(STOP, "stop"), landmark("next-closure-start", M.at), unvoiced_before(M.at))
    def unvoiced_until_next_closure(self, context: Fact) -> None:
        """There is no voicing just before the next stop's closure."""
        self.weigh(context)

    @rule("sg-uvstop-bfr-stop-done-1", right_is(STOP, "stop"), edge("next-closure-start"), salience=DONE)
    def stop_ends_before_stop(self, context: Fact, mark: Fact) -> None:
        """Before another stop, an unvoiced stop ends where the next closure starts."""
        self.conclude(context, mark)

    @rule(
        "sg-uvstop-bfr-fricative-1",
        BEFORE_FRICATIVE,
        FIND(M.region, power_start(LOW, rightwards(M.closure_end, within=300), VOICING)),
        FIND(M.vowel_start, steepest_rise(LOW, leftwards(M.region + 30, within=100), PARAM("stop-voicing-rise"))),
        FIND(M.frication, rise(HIGH, leftwards(M.vowel_start, within=300, skip=20), PARAM("next-frication-rise"))),
        NOT(FIND(M.gap, fall(HIGH, M.frication, M.vowel_start - 20, PARAM("frication-gap-fall")))),
    )
    def fricative_after_stop(self, segment: str, vowel_start: float, frication: float) -> None:
        """A fricative after the stop starts at a rise of 4000-6000 Hz power that lasts until the next vowel."""
        self.mark(segment, "next-vowel-start", vowel_start)
        self.mark(segment, "frication-start", frication)

    @rule("sg-uvstop-bfr-fricative-2", right_is(STOP, "fricative"), HAS_BURST, fricative_follows(M.burst_start))
    def frication_timed_from_burst(self, context: Fact) -> None:
        """Some aspiration follows the burst, and then frication as long as a fricative's."""
        self.weigh(context)

    @rule("sg-uvstop-bfr-fricative-3", BEFORE_FRICATIVE, trait("burst", False), fricative_follows(M.closure_end))
    def frication_timed_from_closure(self, context: Fact) -> None:
        """With no burst, some aspiration follows the closure, and then frication as long as a fricative's."""
        self.weigh(context)

    @rule(
        "sg-uvstop-bfr-fricative-4",
        right_is(STOP, "fricative"),
        landmark("frication-start", M.at),
        unvoiced_before(M.at),
    )
    def unvoiced_until_frication(self, context: Fact) -> None:
        """There is no voicing just before the fricative."""
        self.weigh(context)

    @rule("sg-uvstop-bfr-fricative-done-1", right_is(STOP, "fricative"), edge("frication-start"), salience=DONE)
    def stop_ends_before_fricative(self, context: Fact, mark: Fact) -> None:
        """Before a fricative, an unvoiced stop ends where the frication starts."""
        self.conclude(context, mark)
