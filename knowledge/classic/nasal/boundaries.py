"""Step 3 for nasals: they start and end at peaks of spectral change, the nearest or the one beyond it."""

from __future__ import annotations

from typing import Any

from spexpert.engine import CUE, FIND, NOT, PARAM, PLAIN, STRONG, WEAK, Fact
from spexpert.knowledge.classic.nasal.candidates import NASAL, VOICING_STARTS, VOWEL_FOLLOWS, VOWEL_PRECEDES, rule
from spexpert.knowledge.classic.senses import (
    LOW,
    MIDDLE,
    WHOLE,
    fall,
    greatest_rise,
    power,
    power_in_silence,
    power_ratio,
    spectral_change,
)
from spexpert.knowledge.classic.vocabulary import (
    DONE,
    FIRST,
    M,
    Steps,
    edge,
    left_is,
    position,
    right_is,
    rival_landmarks,
    vowel_beside,
)
from spexpert.knowledge.classic.windows import around, leftwards, rightwards

CHANGE = PARAM("nasal-spectral-change")
HEAD_LEFT = (*left_is(NASAL, "silence"), position("head"))
MIDDLE_LEFT = (*left_is(NASAL, "vowel"), position("middle"))
HEAD_RIGHT = (*right_is(NASAL, "vowel"), position("head"))
MIDDLE_RIGHT = (*right_is(NASAL, "vowel"), position("middle"))

CHANGE_BEFORE = spectral_change(leftwards(M.start, within=100), CHANGE)
CHANGE_AFTER = spectral_change(rightwards(M.end - 10, within=100), CHANGE)
FIRST_CHANGE_AFTER = (VOWEL_FOLLOWS, FIND(M.at, CHANGE_AFTER))
SECOND_CHANGE_AFTER = (
    VOWEL_FOLLOWS,
    FIND(M.first, CHANGE_AFTER),
    FIND(M.at, spectral_change(rightwards(M.first, within=70, skip=5), CHANGE)),
)


def murmur(place: str, start: Any, end: Any, ratio_strength: Any = PLAIN) -> tuple[Any, ...]:
    return (
        CUE(f"{place}-nasal-0-500-power", power(LOW, start, end), WEAK),
        CUE(f"{place}-nasal-500-1000-power", power((500, 1000), start, end), WEAK),
        CUE("nasal-power-ratio-0-500-500-1000", power_ratio(LOW, (500, 1000), start, end), ratio_strength),
    )


def vowel(start: Any, end: Any) -> tuple[Any, ...]:
    return vowel_beside("vowel-by-nasal", "nasal-vowel-power-ratio-0-1000-5000-6000", start, end)


VOWEL_THEN_MURMUR = (
    CUE("mid-nasal-spectral-change-left", M.at.size, STRONG, necessary=True),
    CUE("mid-nasal-increase-near-seg-pos", greatest_rise(MIDDLE, around(M.at, 10)), necessary=True),
    *murmur("mid", M.at, M.at + 30),
    *vowel(M.at - 20, M.at),
)


def murmur_then_vowel(place: str) -> tuple[Any, ...]:
    return (
        NOT(FIND(M.drop, fall(MIDDLE, around(M.at, 10), PARAM("nasal-release-fall")))),
        CUE(f"{place}-nasal-spectral-change-right", M.at.size, STRONG, necessary=True),
        *murmur(place, M.at - 30, M.at),
        *vowel(M.at, M.at + 20),
    )


class NasalBoundaries(Steps):
    @rule(
        "sg-head-nasal-left-silence-1",
        HEAD_LEFT,
        VOICING_STARTS,
        CUE("nasal-power-is-silence", power_in_silence(WHOLE, M.onset - 50, M.onset), WEAK, necessary=True),
        murmur("head", M.onset, M.onset + 30, WEAK),
    )
    def murmur_starts_after_silence(self, context: Fact, onset: float) -> None:
        """At the head of a word, silence gives way to a murmur where power below 500 Hz starts."""
        self.weigh_and_mark(context, "silence-end", onset)

    @rule("sg-head-nasal-left-silence-done-1", HEAD_LEFT, edge("silence-end"), salience=DONE)
    def nasal_starts_after_silence(self, context: Fact, mark: Fact) -> None:
        """A word-initial nasal starts where the silence ends."""
        self.conclude(context, mark)

    @rule("sg-mid-nasal-left-vowel-1", MIDDLE_LEFT, VOWEL_PRECEDES, FIND(M.at, CHANGE_BEFORE), VOWEL_THEN_MURMUR)
    def vowel_ends_at_first_change(self, context: Fact, at: float) -> None:
        """The vowel before a nasal ends at the nearest peak of spectral change, with a murmur after it."""
        self.try_mark(context, "vowel-end", at, "first peak")

    @rule(
        "sg-mid-nasal-left-vowel-2",
        MIDDLE_LEFT,
        VOWEL_PRECEDES,
        FIND(M.first, CHANGE_BEFORE),
        FIND(M.at, spectral_change(leftwards(M.first, within=40, skip=5), CHANGE)),
        VOWEL_THEN_MURMUR,
    )
    def vowel_ends_at_second_change(self, context: Fact, at: float) -> None:
        """The vowel may end one peak of spectral change earlier, as m can begin like a voice bar."""
        self.try_mark(context, "vowel-end", at, "second peak")

    @rule(
        "1st-or-2nd-peak-mid-nasal-left",
        rival_landmarks(NASAL, "vowel-end", "first peak", "second peak"),
        salience=FIRST,
    )
    def one_vowel_end_before_nasal(self) -> None:
        """The vowel before a nasal has only one end."""
        self.contradict()

    @rule("sg-mid-nasal-left-vowel-done-1", MIDDLE_LEFT, edge("vowel-end"), salience=DONE)
    def nasal_starts_after_vowel(self, context: Fact, mark: Fact) -> None:
        """A nasal starts where the vowel before it ends."""
        self.conclude(context, mark)

    @rule("sg-head-nasal-right-vowel-1", HEAD_RIGHT, FIRST_CHANGE_AFTER, murmur_then_vowel("head"))
    def first_vowel_starts_at_first_change(self, context: Fact, at: float) -> None:
        """The vowel after a word-initial nasal starts at the nearest peak of spectral change."""
        self.try_mark(context, "vowel-start", at, "first peak")

    @rule("sg-head-nasal-right-vowel-2", HEAD_RIGHT, SECOND_CHANGE_AFTER, murmur_then_vowel("head"))
    def first_vowel_starts_at_second_change(self, context: Fact, at: float) -> None:
        """The vowel after a word-initial nasal may start one peak of spectral change later."""
        self.try_mark(context, "vowel-start", at, "second peak")

    @rule("sg-head-nasal-right-vowel-done-1", HEAD_RIGHT, edge("vowel-start"), salience=DONE)
    def initial_nasal_ends_before_vowel(self, context: Fact, mark: Fact) -> None:
        """A word-initial nasal ends where its vowel starts."""
        self.conclude(context, mark)

    @rule("sg-mid-nasal-right-vowel-1", MIDDLE_RIGHT, FIRST_CHANGE_AFTER, murmur_then_vowel("mid"))
    def vowel_starts_at_first_change(self, context: Fact, at: float) -> None:
        """The vowel after a nasal starts at the nearest peak of spectral change, with a murmur before it."""
        self.try_mark(context, "vowel-start", at, "first peak")

    @rule("sg-mid-nasal-right-vowel-2", MIDDLE_RIGHT, SECOND_CHANGE_AFTER, murmur_then_vowel("mid"))
    def vowel_starts_at_second_change(self, context: Fact, at: float) -> None:
        """The vowel after a nasal may start one peak of spectral change later."""
        self.try_mark(context, "vowel-start", at, "second peak")

    @rule(
        "1st-or-2nd-peak-mid-nasal-right",
        rival_landmarks(NASAL, "vowel-start", "first peak", "second peak"),
        salience=FIRST,
    )
    def one_vowel_start_after_nasal(self) -> None:
        """The vowel after a nasal has only one start."""
        self.contradict()

    @rule("sg-mid-nasal-right-vowel-done-1", MIDDLE_RIGHT, edge("vowel-start"), salience=DONE)
    def nasal_ends_before_vowel(self, context: Fact, mark: Fact) -> None:
        """A nasal inside a word ends where the vowel after it starts."""
        self.conclude(context, mark)
