"""The choice: the path through the lattice whose units and joins cost least."""

from __future__ import annotations

from collections import defaultdict
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from spexpert.certainty import Table
from spexpert.engine import COLLECT, MATCH, Fact, Found, KnowledgeEngine, Rule
from spexpert.knowledge.units.breaks import CRITERIA, LAST_RESORT
from spexpert.knowledge.units.facts import Break, Candidate, Dictionary, Rated, Request, Selected

JOINS = [f"concatenation {name}" for name in (*CRITERIA, LAST_RESORT)]
_SUREST = 0.99  # as the engine clips a certainty


def costs(table: Table, measurements: NDArray) -> NDArray:
    """What the engine would weigh, for a whole array: a cost is minus the atanh of the table's certainty."""
    heights = np.interp(measurements, *_line(table))
    return -heights if table.scale == "atanh" else -_shares(heights)


@lru_cache(256)
def _line(table: Table) -> tuple[NDArray, NDArray]:
    xs, ys = np.array(table.knots).T
    return xs, _shares(ys) if table.scale == "atanh" else ys


def _shares(certainties: NDArray) -> NDArray:
    return np.arctanh(certainties.clip(-_SUREST, _SUREST))


class _JoiningRule(Rule):
    """A join belongs to two units of rival worlds, so the action reads its tables for itself, with no cue."""

    @property
    def tables(self) -> list[str]:
        return JOINS


class Path(KnowledgeEngine):
    @_JoiningRule(
        Request(dictionary=MATCH.dictionary),
        COLLECT(MATCH.breaks, Break()),
        COLLECT(MATCH.candidates, Candidate()),
        name="least-cost-path",
        group="choice",
        salience=-10,
        once=True,
    )
    def choose(self, dictionary: Dictionary, breaks: tuple[Found, ...], candidates: tuple[Found, ...]) -> None:
        """Across all worlds, select the units whose own costs and concatenation costs have the least sum."""
        units = sorted((found.fact for found in candidates), key=lambda u: (u["start"], u["end"], u["token"].label))
        own = np.array([-self.share(unit) for unit in units])
        starting, ending = defaultdict(list), defaultdict(list)
        for number, unit in enumerate(units):
            starting[unit["start"]].append(number)
            ending[unit["end"]].append(number)
        criteria = {found.fact["at"]: found.fact["criterion"] for found in breaks}
        distances, joins = {}, {}
        for at in sorted(starting.keys() & ending.keys()):
            distances[at] = dictionary.distances([units[i] for i in ending[at]], [units[i] for i in starting[at]])
            joins[at] = costs(self.tables.tables[f"concatenation {criteria[at]}"], distances[at])

        # The least cost of all that comes before each unit, and of all that comes after it.
        before, after = np.full(len(units), np.inf), np.full(len(units), np.inf)
        before[starting[0]] = after[ending[max(criteria)]] = 0
        for at, join in joins.items():
            before[starting[at]] = ((before + own)[ending[at], None] + join).min(axis=0)
        for at, join in reversed(joins.items()):
            after[ending[at]] = (join + (own + after)[starting[at]]).min(axis=1)
        for unit, cost, through in zip(units, own.tolist(), (before + own + after).tolist(), strict=True):
            self.declare(Rated(**unit, cost=cost, through=through))

        at, row = 0, None
        while at < max(criteria):
            ahead = (own + after)[starting[at]]
            column = int((ahead if row is None else ahead + joins[at][row]).argmin())
            distance, cost = (0, 0) if row is None else (distances[at][row, column], joins[at][row, column])
            unit = units[number := starting[at][column]]
            with self.within(unit.world):
                self.declare(Selected(**unit, criterion=criteria[at], distance=float(distance), join_cost=float(cost)))
            at, row = unit["end"], ending[unit["end"]].index(number)


def first_label(unit: Fact) -> int:
    return unit["token"].label


def last_label(unit: Fact) -> int:
    return first_label(unit) + (unit["end"] - 1) // 2 - unit["start"] // 2
