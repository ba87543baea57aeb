"""The lattice: every unit that links two breaks, each in the world of its breaks and weighed there."""

from __future__ import annotations

from typing import Any

from spexpert.engine import (
    AS,
    COLLECT,
    CUE,
    EXISTS,
    FIND,
    GOAL,
    LET,
    MATCH,
    PROVE,
    TEST,
    Fact,
    Found,
    KnowledgeEngine,
    Rule,
)
from spexpert.knowledge.units.facts import Break, Candidate, NextBreak, Request, Span, Token, Unit

_WANTED = PROVE(Unit(start=MATCH.start, end=MATCH.end)), Request(dictionary=MATCH.dictionary)
_CANDIDATE = AS.candidate << Candidate(token=MATCH.token)


def _context(side: str) -> list[Any]:
    features = ("edge", "cv", "manner", "place", "voicing")
    return [CUE(f"{side}-{feature}", getattr(MATCH.token, f"{side}_{feature}")) for feature in features]


class Lattice(KnowledgeEngine):
    @Rule(
        _WANTED,
        FIND(MATCH.token, lambda dictionary, start, end: dictionary.tokens(start, end)),
        name="unit-from-dictionary",
        group="lattice",
    )
    def look_up(self, start: int, end: int, token: Token) -> None:
        """A string is covered wherever the voice says it."""
        self.declare(Unit(start=start, end=end, token=token))

    @Rule(
        _WANTED,
        FIND(MATCH.token, lambda dictionary, start, end: dictionary.stand_ins(start, end)),
        name="unit-from-nearest-phoneme",
        group="lattice",
    )
    def stand_in(self, start: int, end: int, token: Token) -> None:
        """A phoneme that the voice never says is covered by the nearest that it does."""
        self.declare(Unit(start=start, end=end, token=token))

    @Rule(
        Request(dictionary=MATCH.dictionary),
        Break(at=MATCH.start),
        LET(MATCH.reach, lambda dictionary, start: dictionary.reach(start)),
        Break(at=MATCH.end),
        TEST(MATCH.start < MATCH.end),
        TEST(MATCH.end <= MATCH.reach),
        EXISTS(GOAL(Unit(start=MATCH.start, end=MATCH.end))),
        name="span",
        group="lattice",
        salience=20,
    )
    def link(self, start: int, end: int) -> None:
        """A unit may run from any break to any later one, over the breaks between."""
        self.declare(Span(start=start, end=end))

    @Rule(
        Break(at=MATCH.start),
        COLLECT(MATCH.spans, Span(start=MATCH.start)),
        TEST(lambda spans: bool(spans)),
        name="rival-breaks",
        group="lattice",
        salience=10,
    )
    def rivals(self, start: int, spans: tuple[Found, ...]) -> None:
        """From each break, the places where the next could fall are rival worlds."""
        self.hypothesise(*(NextBreak(start=start, end=end) for end in sorted(span.fact["end"] for span in spans)))

    @Rule(
        NextBreak(start=MATCH.start, end=MATCH.end),
        Unit(start=MATCH.start, end=MATCH.end, token=MATCH.token),
        name="candidate",
        group="lattice",
    )
    def propose(self, start: int, end: int, token: Token) -> None:
        """Each unit between two breaks is a candidate in the world that assumes them."""
        self.declare(Candidate(start=start, end=end, token=token))

    @Rule(_CANDIDATE, _context("left"), _context("right"), name="context-similarity-cost", group="costs")
    def context(self, candidate: Fact) -> None:
        """A unit costs more the less its neighbours in the recording are like those it will have."""
        self.weigh(candidate)

    @Rule(
        _CANDIDATE,
        CUE("pitch", MATCH.token.pitch),
        CUE("duration", MATCH.token.duration),
        CUE("devoicing", MATCH.token.devoicing),
        CUE("oddness", MATCH.token.oddness),
        name="pitch-and-fit-cost",
        group="costs",
    )
    def prosody(self, candidate: Fact) -> None:
        """A unit costs more the further its pitch, length and voicing must be moved, and the odder it sounds."""
        self.weigh(candidate)
