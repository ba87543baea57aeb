"""Step 2 for unvoiced stops: what stands on either side, and the variations that move a boundary."""

from __future__ import annotations

from typing import Any

from spexpert.engine import BELIEF, CUE, FIND, GREATEST, LEAST, STRONG, TEST, Fact
from spexpert.knowledge.classic.bursts import bursts_after
from spexpert.knowledge.classic.senses import band_around, duration, missing
from spexpert.knowledge.classic.unvoiced_stop.terms import HAS_BURST, HAS_CLOSURE, NOT_WORD_INITIAL, STOP, rule
from spexpert.knowledge.classic.vocabulary import DENIES, FIRST, M, Steps, Trait, candidate, most_certain, trait

A_STOP = (*candidate(STOP), HAS_CLOSURE)
SECOND_BURSTS = (*A_STOP, HAS_BURST, bursts_after(M.burst_start + 10, 50, band_around(M.frequency, 250)))
BURST_DISTANCE = duration(M.burst_start, M.second.fact["start"])


class StopContexts(Steps):
    def either_way(self, segment: str, name: str) -> None:
        self.hypothesise(*(Trait(segment=segment, name=name, value=value) for value in (True, False)))

    @rule("sg-uvstop-4", A_STOP)
    def low_power_in_aspiration(self, segment: str) -> None:
        """The aspiration may or may not have power below 500 Hz."""
        self.either_way(segment, "low-aspiration")

    @rule("sg-uvstop-8", A_STOP)
    def low_power_in_burst(self, segment: str) -> None:
        """The burst may or may not have power below 500 Hz."""
        self.either_way(segment, "low-burst")

    @rule("sg-uvstop-7", A_STOP, NOT_WORD_INITIAL)
    def voicing_in_closure(self, segment: str) -> None:
        """The vowel's voicing may or may not linger into the closure, and die away there."""
        self.either_way(segment, "lingering-voicing")

    @rule(
        "sg-uvstop-5a",
        SECOND_BURSTS,
        FIND(M.second, most_certain(M.bursts)),
        LEAST(
            BELIEF("a second burst", M.second.certainty, STRONG, necessary=True),
            CUE("unvoiced-stop double-burst-distance", BURST_DISTANCE, STRONG, necessary=True),
        ),
    )
    def double_burst(self, segment: str, second: Any) -> None:
        """A clear second burst at the same frequency, about 20 ms after the first, makes a double burst."""
        self.release(segment, True, second.fact["start"])

    @rule(
        "sg-uvstop-5b",
        SECOND_BURSTS,
        FIND(M.second, most_certain(M.bursts)),
        GREATEST(
            BELIEF("a second burst", M.second.certainty, STRONG, **DENIES),
            CUE("unvoiced-stop double-burst-distance", BURST_DISTANCE, STRONG, **DENIES),
        ),
    )
    def doubtful_second_burst(self, segment: str, burst_start: float) -> None:
        """A second burst that is faint or badly timed leaves the stop with a single burst."""
        self.release(segment, False, burst_start)

    @rule("sg-uvstop-5c", SECOND_BURSTS, TEST(missing(most_certain(M.bursts))))
    def no_second_burst(self, segment: str, burst_start: float) -> None:
        """With no second burst at the same frequency, the burst is single."""
        self.declare(Trait(segment=segment, name="double-burst", value=False))
        self.mark(segment, "release", burst_start)

    def release(self, segment: str, double: bool, last_burst: float) -> None:
        assumption = Trait(segment=segment, name="double-burst", value=double)
        with self.assuming(assumption):
            if self.weigh(assumption):
                self.mark(segment, "release", last_burst)

    @rule("sg-uvstop-5d", trait("double-burst", True), trait("double-burst", False), salience=FIRST)
    def double_or_single(self) -> None:
        """A burst cannot be both double and single."""
        self.contradict()

    @rule("sg-uvstop-left-1", A_STOP, NOT_WORD_INITIAL)
    def stop_left_contexts(self, candidate: Fact) -> None:
        """Inside a word, an unvoiced stop follows a vowel or a devoiced vowel."""
        self.suppose(candidate, "left", "vowel", "devoiced-vowel")

    @rule("sg-uvstop-right-0", A_STOP)
    def stop_right_contexts(self, candidate: Fact) -> None:
        """An unvoiced stop precedes a vowel or, if that is devoiced, another stop or a fricative."""
        self.suppose(candidate, "right", "vowel", "stop", "fricative")
