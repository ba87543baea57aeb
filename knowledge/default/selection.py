"""Step 4: the best whole reading is chosen, and each interval is told what its neighbours and rivals make of it."""

from __future__ import annotations

from itertools import groupby, pairwise
from typing import Any, NamedTuple

from spexpert.engine import COLLECT, LET, PARAM, Fact, Found, KnowledgeEngine, Rule, World
from spexpert.knowledge.default.phones import CONSONANT_CLASS, PHONES
from spexpert.knowledge.default.screening import Screening
from spexpert.knowledge.default.verdict import Verdict
from spexpert.knowledge.default.vocabulary import CONCLUDE, SELECT, Junction, M, Picked, Screened
from spexpert.knowledge.facts import Boundary, Candidate, Chosen, Context, Scored

SETTINGS = ("same-edge", "least-consonant-chance", "worth-of-vowels", "certainty-slope", "certainty-offset")


class Standing(NamedTuple):
    """A candidate in its likeliest contexts."""

    world: World
    sources: tuple[Fact, ...]
    sequence: str
    sequence_share: float
    share: float

    def __repr__(self) -> str:
        return f"Standing({self.sequence})"


class SelectionRules(KnowledgeEngine):
    @Rule(
        Screened(screening=M.screening),
        LET(M.settings, tuple(map(PARAM, SETTINGS))),
        COLLECT(M.candidates, Candidate()),
        COLLECT(M.contexts, Context()),
        name="choose-reading",
        group="integration",
        salience=SELECT,
    )
    def choose_reading(self, screening: Screening, candidates: tuple[Found, ...], contexts: tuple[Found, ...]) -> None:
        """Of all readings that Japanese mora structure allows, take the one that is expected to have fewest errors."""
        verdict = Verdict(screening, candidates, contexts, self.parameters)
        reading = verdict.best_reading()
        standings = self._standings(screening, verdict, reading)
        runs = _runs(screening, reading)
        picked = [max(run, key=lambda i: screening.ends[i] - screening.starts[i]) for run in runs]
        for segment in standings.keys() - picked:
            candidate = verdict.candidates[segment]
            self.score(standings[segment], segment, candidate["label"], candidate["start"], candidate["end"])
        for segment in standings.keys() & picked:
            self.declare(
                Picked(segment=segment, label=verdict.candidates[segment]["label"], standing=standings[segment])
            )
        self.declare(*_junctions(screening, verdict, runs, picked))

    def _standings(self, screening: Screening, verdict: Verdict, reading: list[int]) -> dict[int, Standing]:
        lattice, phones = screening.lattice, [PHONES[number] for number in screening.phones.tolist()]
        sides = [
            list(zip(contexts.tolist(), ends.tolist(), verdict.sequence_shares.tolist(), strict=True))
            for contexts, ends in zip(screening.link_contexts, (lattice.sources, lattice.targets), strict=True)
        ]
        standings = {}
        rows = zip(verdict.likeliest_links(reading).T.tolist(), verdict.shares().tolist(), strict=True)
        for segment, (links, share) in enumerate(rows):
            if segment not in verdict.candidates:
                continue
            sources, worlds, beside, usual = [verdict.candidates[segment]], [], ["", ""], 0.0
            for side, link in enumerate(links):
                if link >= 0 and (context := verdict.contexts.get(sides[side][link][0])):
                    sources.append(context.fact)
                    worlds.append(context.world)
                    beside[side], usual = phones[sides[side][link][1]], usual + sides[side][link][2]
            sequence = f"{beside[0]} {phones[segment]} {beside[1]}".strip()
            standings[segment] = Standing(self.merge(*worlds) or self.world, tuple(sources), sequence, usual, share)
        return standings

    def score(self, standing: Standing, segment: int, label: str, start: float, end: float) -> Fact:
        """Enter an interval in the lattice, with the two lines that bring its own evidence to its true chance."""
        interval = Scored(segment=segment, label=label, start=start, end=end)
        with self.within(standing.world):
            self.declare(interval)
            self.support(interval, *standing.sources)
            self.credit(interval, standing.sequence_share, why=f"neighbours: how usual /{standing.sequence}/ is")
            self.credit(interval, standing.share - self.share(interval), why="rivals: how well other readings fit")
        return interval

    @Rule(
        Picked(segment=M.segment, label=M.label, standing=M.standing),
        Boundary(segment=M.segment, side="left", at=M.start),
        Boundary(segment=M.segment, side="right", at=M.end),
        name="conclude",
        group="integration",
        salience=CONCLUDE,
    )
    def conclude_interval(self, segment: int, label: str, standing: Standing, start: float, end: float) -> None:
        """A phone of the best reading, once both its edges are set, is an interval of the result."""
        interval = self.score(standing, segment, label, start, end)
        with self.within(standing.world):
            self.declare(chosen := Chosen(**interval))
            self.support(chosen, interval)


def _runs(screening: Screening, reading: list[int]) -> list[list[int]]:
    """A long vowel or pause is read in pieces; its longest piece stands for it."""

    def sound_of(segment: int) -> tuple[int, int]:
        phone = screening.phones[segment]
        return phone, segment if CONSONANT_CLASS[phone] >= 0 else -1

    return [list(run) for _, run in groupby(reading, sound_of)]


def _junctions(screening: Screening, verdict: Verdict, runs: list[list[int]], picked: list[int]) -> list[Fact]:
    if not runs:
        return []
    starts = [float(screening.starts[run[0]]) for run in runs]
    ends = [float(screening.ends[run[-1]]) for run in runs]
    phones = [PHONES[screening.phones[segment]] for segment in picked]

    def junction(left: int | None, right: int | None, at: float, earliest: float, latest: float) -> Fact:
        sides: dict[str, Any] = {"left": None, "before": None, "right": None, "after": None}
        if left is not None:
            sides |= {"left": picked[left], "before": phones[left]}
        if right is not None:
            sides |= {"right": picked[right], "after": phones[right]}
        return Junction(**sides, at=at, earliest=earliest, latest=latest)

    found = [junction(None, 0, *[starts[0]] * 3), junction(len(runs) - 1, None, *[ends[-1]] * 3)]
    for left, right in pairwise(range(len(runs))):
        is_consonant = CONSONANT_CLASS[screening.phones[picked[right]]] >= 0
        at = verdict.pooled.starts[picked[right]] if is_consonant else verdict.pooled.ends[runs[left][-1]]
        # An edge may take a third of either neighbour, so that none is left without length.
        limits = ends[left] - (ends[left] - starts[left]) / 3, starts[right] + (ends[right] - starts[right]) / 3
        found.append(junction(left, right, float(at), *limits))
    return found
