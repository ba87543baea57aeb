"""KnowledgeEngine: forward chaining, with goals, worlds and certainty on top."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager
from difflib import get_close_matches
from typing import Any

from spexpert.certainty import TableSet
from spexpert.engine import program
from spexpert.engine.branch import demand_class
from spexpert.engine.conditions import GOAL
from spexpert.engine.cues import PLAIN
from spexpert.engine.errors import ContradictionError, RuleError
from spexpert.engine.evidence import Entry, Evidence, Found, Ledger
from spexpert.engine.fact import Fact
from spexpert.engine.forward import ForwardEngine
from spexpert.engine.rule import Rule
from spexpert.engine.scales import Scales
from spexpert.engine.steps import pattern_of
from spexpert.engine.trace import Change
from spexpert.engine.worlds import World

NO_TABLES = TableSet()


class KnowledgeEngine(ForwardEngine):
    """Subclass it with Rule methods, then `reset`, `declare` and `run`.

    Rules that weigh evidence need a TableSet: pass it here, or set the class attribute `tables`.
    """

    tables: TableSet = NO_TABLES

    def __init__(self, tables: TableSet | None = None) -> None:
        self._ledger = Ledger()
        self._scales: dict[Rule, Scales] = {}
        self._choices: dict[Hashable, list[World]] = {}
        self._weighed_for_goals: dict[Hashable, bool] = {}
        # A program written for experta may use the name `tables` for something else.
        own = self.tables if isinstance(self.tables, TableSet) else NO_TABLES
        self._tables = own if tables is None else tables
        super().__init__()
        if self._tables is not NO_TABLES:
            self.use_tables(self._tables)

    def _load_rules(self) -> None:
        _check_names(self._rules, self._tables)
        super()._load_rules()

    def reset(self, **kwargs: Any) -> None:
        self._ledger.clear()
        self._choices.clear()
        self._weighed_for_goals.clear()
        super().reset(**kwargs)

    def use_tables(self, tables: TableSet) -> None:
        """Weigh with these tables and parameters from now on."""
        _check_names(self._rules, tables)
        self.tables = self._tables = tables
        self._scales = {}
        self._matcher.parameters.clear()
        self._matcher.parameters.update(tables.parameters)

    @property
    def parameters(self) -> Mapping[str, float]:
        return self._tables.parameters

    # Goals

    def prove(self, pattern: Fact) -> tuple[Found, ...]:
        """Raise a goal from outside a condition, run the goal rules alone, and collect the answers."""
        goal = pattern_of(GOAL(pattern))
        demand = demand_class(goal)()
        demand.update({name: value._value for name, value in (goal.given or {}).items()})
        if type(demand) not in self._asked:
            self._asked[type(demand)] = None
            self._load_rules()
        self._matcher.add(demand, self._root, self._rule_name)
        was_running, self.running = self.running, True
        try:
            self._fire(float("inf"), before=-program.TIER / 2)
        finally:
            self.running = was_running and self.running
        return self.collect(pattern)

    # Worlds

    @property
    def world(self) -> World:
        """The world in which facts are declared and evidence is weighed: in an action, the match's."""
        return self._world

    def get_worlds(self) -> list[World]:
        """Every world since the reset, poisoned ones too, with the root first."""
        return list(self._matcher.worlds)

    def hypothesise(self, *alternatives: Fact) -> list[World]:
        """Assume each fact in a child of the current world. The children exclude each other.

        The same alternatives in the same world give the same children again.
        """
        key = self._world, *(fact._content() for fact in alternatives)
        if key not in self._choices:
            self._matcher.allow_worlds()
            facts = [fact.copy() if fact._id >= 0 else fact for fact in alternatives]
            self._choices[key] = self._matcher.worlds.branch(self._world, facts)
            for world, fact in zip(self._choices[key], facts, strict=True):
                if self._matcher.add(fact, world, self._rule_name, anew=True) is not None and self._firing is not None:
                    self._firing.declared.append(fact)
        return list(self._choices[key])

    @contextmanager
    def within(self, world: World) -> Iterator[World]:
        """Act in `world` for the length of a `with` block."""
        outer, self._world = self._world, world
        try:
            yield world
        finally:
            self._world = outer

    def assuming(self, fact: Fact) -> AbstractContextManager[World]:
        """Hypothesise one fact, and act in its world for the length of a `with` block."""
        return self.within(self.hypothesise(fact)[0])

    def merge(self, *worlds: World) -> World | None:
        """The world that makes all their assumptions, or None if they contradict each other."""
        union: World | None = self._root
        for world in worlds:
            union = union and self._matcher.worlds.join(union, world)
        return union

    def contradict(self) -> None:
        """Poison the current world, and every world that makes the same assumptions and more."""
        if self._world is self._root:
            finder = f"rule '{self._rule_name}' found" if self._rule_name else "there is"
            raise ContradictionError(f"{finder} a contradiction among facts that rest on no hypothesis")
        if self._firing is not None and self._world.alive:
            self._firing.poisoned.append(self._world)
        self._matcher.poison(self._world, self._rule_name or "")

    def holds(self, fact: Fact, world: World | None = None) -> bool:
        """Whether a fact equal to this one holds in `world`, by default the current one."""
        world = world or self._world
        return world.alive and bool(self._matcher.visible(fact._content(), world))

    def collect(self, pattern: Fact) -> tuple[Found, ...]:
        """The pattern's matches in all live worlds, most certain first."""
        return self._gather([facts[0] for facts, _, _ in self._matcher.query([pattern_of(pattern)])], None)

    def _gather(self, facts: list[Fact], world: World | None) -> tuple[Found, ...]:
        found = [Found(fact, fact._world, self.certainty(fact, world or fact._world)) for fact in facts]
        return tuple(sorted(found, key=lambda item: -item.certainty))

    # Certainty

    def weigh(self, hypothesis: Fact) -> bool:
        """Apply the firing rule's cues to `hypothesis`, in the current world. Returns False if one refutes it.

        Refuting an assumption poisons the world. Refuting any other fact retracts it there.
        """
        if self._activation is None:
            raise RuleError("weigh applies a rule's cues, so only a rule's action can call it")
        live = self._activation[4]
        scales = self._scales.get(live.rule)
        if scales is None:
            scales = self._scales[live.rule] = Scales(live.rule, self._tables)
        values = live.measures.run(self._activation[6])
        if scales.beliefs:
            values = tuple(self._belief(x) if i in scales.beliefs else x for i, x in enumerate(values))
        key = hypothesis._content()
        entry = Entry(live.rule.name, hypothesis, self._world)
        entry.scales, entry.values = scales, values
        entry.total, entry.refuted = scales.total(values)
        if live.rule.proves is not None:
            # Two goals may lead a goal rule to the same answer from the same facts; that is one piece of evidence.
            proof = live.rule, key, self._world, values, *(fact._id for fact in self._activation[5][1:])
            if proof not in self._weighed_for_goals:
                self._weighed_for_goals[proof] = True
                self._enter(key, entry)
        else:
            self._enter(key, entry)
        if entry.refuted:
            self._refute(key)
        return not entry.refuted

    def _belief(self, value: Any) -> Any:
        if isinstance(value, Fact):
            return self.certainty(value)
        return value.certainty if isinstance(value, Found) else value

    def _refute(self, key: Hashable) -> None:
        if any(assumption.fact._key == key for assumption in self._world._path):
            self.contradict()
        elif self._world.alive:
            for fact in self._matcher.visible(key, self._world):
                self.retract(fact)

    def _enter(self, key: Hashable, entry: Entry) -> None:
        if self._firing is None:
            self._ledger.enter(key, entry)
            return
        before = self.certainty(entry.hypothesis)
        self._ledger.enter(key, entry)
        after = self.certainty(entry.hypothesis)
        self._firing.changes.append(Change(entry.hypothesis, self._world, before, after, self._lines(entry)))

    def support(self, hypothesis: Fact, *sources: Fact) -> None:
        """Count the evidence for `sources`, present and to come, for `hypothesis` too, in the current world."""
        entry = Entry(self._rule_name or "", hypothesis, self._world)
        entry.sources = tuple(source._content() for source in sources)
        self._enter(hypothesis._content(), entry)

    def adjust(self, hypothesis: Fact, *, why: str, by: float = 0.0, to: float | None = None) -> None:
        """Move a certainty `by` an amount or set it `to` a value, with the share that does so as evidence."""
        key, algebra = hypothesis._content(), self._tables._algebra
        total, _ = self._ledger.total(key, self._world)
        self.credit(hypothesis, algebra.share(algebra.certainty(total) + by if to is None else to) - total, why=why)

    def credit(self, hypothesis: Fact, share: float, *, why: str) -> None:
        """Add a share that the action worked out itself."""
        self._enter(hypothesis._content(), Entry(self._rule_name or "", hypothesis, self._world, share, why))

    def share(self, hypothesis: Fact, world: World | None = None) -> float:
        """The sum of the shares of its evidence in `world`. Unlike a certainty, it never saturates."""
        return self._ledger.total(hypothesis._content(), world or self._default_world(hypothesis))[0]

    def certainty(self, hypothesis: Fact, world: World | None = None) -> float:
        """From -1 (refuted) through 0 (no evidence) to 1.

        `world` defaults to the current one or, for a fact declared in an heir of that, the fact's own.
        """
        total, refuted = self._ledger.total(hypothesis._content(), world or self._default_world(hypothesis))
        return -1.0 if refuted else self._tables._algebra.certainty(total)

    def evidence(self, hypothesis: Fact, world: World | None = None) -> list[Evidence]:
        """What makes its certainty in `world`, in the order of weighing."""
        entries = self._ledger.entries(hypothesis._content(), world or self._default_world(hypothesis))
        return [line for entry in sorted(entries, key=lambda entry: entry._id) for line in self._lines(entry)]

    def _default_world(self, hypothesis: Fact) -> World:
        own = hypothesis._world
        return own if own is not None and own.inherits(self._world) else self._world

    def _lines(self, entry: Entry) -> list[Evidence]:
        if entry.scales is not None:
            return entry.scales.lines(entry)
        if entry.sources or not entry.why:
            return []
        says, subject = self._tables._algebra.certainty(entry.total), (entry.hypothesis, entry._world)
        return [Evidence(entry.rule, entry.why, None, None, "", says, PLAIN, entry.total, False, *subject, None)]


def _check_names(rules: list[Rule], tables: TableSet) -> None:
    for rule in rules:
        parameters = sorted(name for branch in rule.branches() for name in branch.parameters)
        for what, names, known in (("table", rule.tables, tables.tables), ("parameter", parameters, tables.parameters)):
            for name in names:
                if name not in known:
                    hint = "".join(f"; is it '{near}'?" for near in get_close_matches(name, known, 1, 0.85))
                    place = "the engine has no tables" if tables is NO_TABLES else f"it is not in {tables.source}"
                    raise rule.error(f"unknown {what} '{name}': {place}{hint}")
