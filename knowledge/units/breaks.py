"""Where a string may be broken. The criteria take turns, and each acts only on what no unit covers yet."""

from __future__ import annotations

from itertools import pairwise
from typing import Any

from spexpert.engine import AS, COLLECT, EXISTS, GOAL, LET, MATCH, NOT, PARAM, TEST, Fact, Found, KnowledgeEngine, Rule
from spexpert.knowledge.units.facts import Active, Break, Dictionary, Phone, Request, String, Uncovered, Unit
from spexpert.knowledge.units.properties import properties

CRITERIA = ("voiceless-stop", "voiceless-fricative", "voiced-stop", "voiced-fricative", "vc-boundary", "vowel-centre")
LAST_RESORT = "phoneme-boundary"


def criterion(name: str, centre: bool = False, **phone: Any) -> Rule:
    """A rule that fires, while `name` is active, at each such phone inside an uncovered string."""
    return Rule(
        Active(criterion=name),
        Uncovered(start=MATCH.start, end=MATCH.end),
        Phone(at=MATCH.onset, **phone),
        LET(MATCH.at, MATCH.onset + int(centre)),
        TEST(MATCH.start < MATCH.at),
        TEST(MATCH.at < MATCH.end),
        name=f"break-{name}",
        group="breaks",
        salience=50,
    )


class Breaks(KnowledgeEngine):
    @Rule(Request(dictionary=MATCH.dictionary), name="begin", group="breaks", salience=70)
    def begin(self, dictionary: Dictionary) -> None:
        """At first the whole stretch is one string, and the criterion of highest priority is active."""
        before = "sil"
        for index, symbol in enumerate(dictionary.phonemes):
            kind, manner, _, voiced = properties(symbol)
            context = {"after": properties(before).kind, "geminate": before == "cl"}
            self.declare(Phone(at=2 * index, symbol=symbol, kind=kind, manner=manner, voiced=voiced, **context))
            before = symbol
        end = 2 * len(dictionary.phonemes)
        priority = {name: self.parameters[f"{name}-priority"] for name in CRITERIA}
        first, *others = (
            *sorted((name for name in CRITERIA if priority[name] > 0), key=priority.__getitem__),
            LAST_RESORT,
        )
        self.declare(Break(at=0, criterion="edge"), Break(at=end, criterion="edge"), String(start=0, end=end))
        self.declare(Active(criterion=first, waiting=tuple(others)))

    @Rule(
        String(start=MATCH.start, end=MATCH.end),
        NOT(
            GOAL(Unit(start=MATCH.start, end=MATCH.end, token=MATCH.token)),
            TEST(MATCH.token.context_cost <= PARAM("cover-limit")),
        ),
        name="uncovered",
        group="breaks",
        salience=60,
    )
    def no_unit_covers(self, start: int, end: int) -> None:
        """A string is uncovered if the voice never says it, or only between neighbours that are too unlike."""
        self.declare(Uncovered(start=start, end=end))

    @criterion("voiceless-stop", manner="stop", voiced=False)
    def before_voiceless_stop(self, at: int) -> None:
        """Break before a voiceless stop, whose silence hides the join."""
        self.declare(Break(at=at, criterion="voiceless-stop"))

    @criterion("voiceless-fricative", manner="fricative", voiced=False, geminate=False)
    def before_voiceless_fricative(self, at: int) -> None:
        """Break before a voiceless fricative, where noise takes over from the voice."""
        self.declare(Break(at=at, criterion="voiceless-fricative"))

    @criterion("voiced-stop", manner="stop", voiced=True)
    def before_voiced_stop(self, at: int) -> None:
        """Break before a voiced stop, whose closure is weak and much the same everywhere."""
        self.declare(Break(at=at, criterion="voiced-stop"))

    @criterion("voiced-fricative", manner="fricative", voiced=True)
    def before_voiced_fricative(self, at: int) -> None:
        """Break before a voiced fricative, where the formants fade."""
        self.declare(Break(at=at, criterion="voiced-fricative"))

    @criterion("vc-boundary", kind="consonant", after="vowel")
    def between_vowel_and_consonant(self, at: int) -> None:
        """Break between a vowel and any consonant, which keeps each consonant with its own vowel."""
        self.declare(Break(at=at, criterion="vc-boundary"))

    @criterion("vowel-centre", centre=True, kind="vowel")
    def in_the_middle_of_a_vowel(self, at: int) -> None:
        """Break at the steady centre of a vowel or moraic nasal, which keeps both its transitions."""
        self.declare(Break(at=at, criterion="vowel-centre"))

    @criterion(LAST_RESORT)
    def between_any_phonemes(self, at: int) -> None:
        """When all else has failed, break between any two phonemes."""
        self.declare(Break(at=at, criterion=LAST_RESORT))

    @Rule(
        AS.whole << Uncovered(start=MATCH.start, end=MATCH.end),
        EXISTS(Break(at=MATCH.at), TEST(MATCH.start < MATCH.at), TEST(MATCH.at < MATCH.end)),
        COLLECT(MATCH.breaks, Break()),
        name="divide",
        group="breaks",
        salience=40,
    )
    def divide(self, whole: Fact, start: int, end: int, breaks: tuple[Found, ...]) -> None:
        """An uncovered string gives way to the strings between its breaks."""
        self.retract(whole)
        for first, last in pairwise(sorted(at for found in breaks if start <= (at := found.fact["at"]) <= end)):
            self.declare(String(start=first, end=last))

    @Rule(
        AS.active << Active(waiting=MATCH.waiting),
        TEST(lambda waiting: bool(waiting)),
        EXISTS(Uncovered()),
        name="next-criterion",
        group="breaks",
        salience=30,
    )
    def activate_next(self, active: Fact, waiting: tuple[str, ...]) -> None:
        """While any string is uncovered, the next criterion in priority becomes active."""
        self.modify(active, criterion=waiting[0], waiting=waiting[1:])
