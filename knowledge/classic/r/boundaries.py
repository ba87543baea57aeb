"""Step 3 for r: it lasts as long as its dip of power."""

from __future__ import annotations

from typing import Any

from spexpert.engine import CUE, FIND, STRONG, Fact
from spexpert.knowledge.classic.r.candidates import STEP, R, rule
from spexpert.knowledge.classic.senses import MIDDLE, fall, rise
from spexpert.knowledge.classic.vocabulary import DONE, M, Steps, edge, left_is, right_is, vowel_beside


def vowel(start: Any, end: Any) -> tuple[Any, ...]:
    return vowel_beside("vowel-by-liquid", "liquid-vowel-power-ratio-0-1000-5000-6000", start, end)


class RBoundaries(Steps):
    @rule(
        "sg-mid-liquid-left-vowel-1",
        left_is(R, "vowel"),
        FIND(M.at, fall(MIDDLE, M.end, M.start, STEP)),
        CUE("mid-liquid-left-power-change", M.at.size, STRONG, necessary=True),
        vowel(M.at - 20, M.at),
    )
    def vowel_ends_before_r(self, context: Fact, at: float) -> None:
        """The vowel before r ends where 1000-4000 Hz power falls."""
        self.weigh_and_mark(context, "vowel-end", at)

    @rule("sg-mid-liquid-left-vowel-done-1", left_is(R, "vowel"), edge("vowel-end"), salience=DONE)
    def r_starts_after_vowel(self, context: Fact, mark: Fact) -> None:
        """r starts where the vowel before it ends."""
        self.conclude(context, mark)

    @rule(
        "sg-mid-liquid-right-vowel-1",
        right_is(R, "vowel"),
        FIND(M.at, rise(MIDDLE, M.start, M.end, STEP)),
        CUE("mid-liquid-right-power-change", M.at.size, STRONG, necessary=True),
        vowel(M.at, M.at + 20),
    )
    def vowel_starts_after_r(self, context: Fact, at: float) -> None:
        """The vowel after r starts where 1000-4000 Hz power rises."""
        self.weigh_and_mark(context, "vowel-start", at)

    @rule("sg-mid-liquid-right-vowel-done-1", right_is(R, "vowel"), edge("vowel-start"), salience=DONE)
    def r_ends_before_vowel(self, context: Fact, mark: Fact) -> None:
        """r ends where the vowel after it starts."""
        self.conclude(context, mark)
