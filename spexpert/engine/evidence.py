"""The ledger: the evidence for each hypothesis, and the world in which each piece holds."""

from __future__ import annotations

from collections.abc import Hashable
from typing import TYPE_CHECKING, Any, NamedTuple

from spexpert.engine.fact import Fact
from spexpert.engine.memory import Index
from spexpert.engine.worlds import World

if TYPE_CHECKING:
    from spexpert.engine.scales import Scales


class Evidence(NamedTuple):
    """One line of an explanation. A hypothesis's shares add up to its certainty's."""

    rule: str
    about: str
    table: str | None
    value: float | None
    unit: str
    certainty: float
    """What this piece says by itself, before its strength is applied."""
    strength: str
    share: float
    refutes: bool
    hypothesis: Fact
    world: World
    where: Any
    """The `where` attribute of the measured value, if it has one."""


class Found(NamedTuple):
    """A collected fact, with the world in which it was declared and its certainty there."""

    fact: Fact
    world: World
    certainty: float


class Entry:
    """One act of weighing, adjusting or supporting. It is kept small: `lines` spells it out when asked."""

    __slots__ = ("_id", "_world", "hypothesis", "refuted", "rule", "scales", "sources", "total", "values", "why")
    _hidden: tuple[World, ...] = ()

    def __init__(self, rule: str, hypothesis: Fact, world: World, total: float = 0.0, why: str = "") -> None:
        self._id = -1
        self._world = world
        self.rule = rule
        self.hypothesis = hypothesis
        self.total = total
        self.why = why
        self.refuted = False
        self.scales: Scales | None = None
        self.values: tuple[Any, ...] = ()
        self.sources: tuple[Hashable, ...] = ()


class Ledger:
    """A hypothesis is a fact's content, so it need not be declared, and outlives retraction."""

    def __init__(self) -> None:
        self.accounts: Index[Entry] = Index()
        self._entries = 0

    def clear(self) -> None:
        self.accounts.clear()
        self._entries = 0

    def enter(self, key: Hashable, entry: Entry) -> None:
        entry._id = self._entries
        self._entries += 1
        self.accounts.add(key, entry)

    def entries(self, key: Hashable, world: World) -> list[Entry]:
        """What holds in `world` for the hypothesis and those that support it, each piece once."""
        found = self.accounts.visible(key, world)
        seen = {key}
        for entry in found:
            for source in entry.sources:
                if source not in seen:
                    seen.add(source)
                    found += self.accounts.visible(source, world)
        return found

    def total(self, key: Hashable, world: World) -> tuple[float, bool]:
        """The sum of the shares, and whether any piece refutes."""
        total, refuted = 0.0, False
        for entry in self.entries(key, world):
            total += entry.total
            refuted |= entry.refuted
        return total, refuted
