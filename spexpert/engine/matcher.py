"""Keeps the facts and finds the next rule to fire.

Matching is lazy. Under the depth strategy a match's newest fact sets its place, so a new fact enters the
agenda as a seed, and is joined with older facts only when that place comes up. No partial match is stored:
an activation is checked once more when it is taken, and a change to a negated fact redoes the joins around it.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from heapq import heapify, heappop, heappush
from itertools import count
from typing import Any

from spexpert.engine import compiler, program
from spexpert.engine.branch import Branch, Demand
from spexpert.engine.fact import Fact
from spexpert.engine.live import Dispatch, Function, LiveBranch, dispatches
from spexpert.engine.memory import FactList, Index, Shelf, is_hidden
from spexpert.engine.rule import Rule
from spexpert.engine.steps import Step
from spexpert.engine.worlds import World, Worlds

Activation = tuple[Any, ...]
"""See `compiler`. A seed is (priority, recency, (), serial, None, fact, dispatch)."""

COLLECTED = object()


class Collector:
    """A match that waits at a COLLECT: it goes back on the agenda whenever the facts it read change."""

    def __init__(self, activation: Activation) -> None:
        self.activation = (*activation[:8], self)
        self.queued = False
        self.seen: list[list[int]] | None = None


class Matcher:
    def __init__(self, gather: Callable[[list[Fact], World | None], Any]) -> None:
        self.facts = FactList()
        self.worlds = Worlds()
        self.has_worlds = False
        self.memo: dict[Hashable, Any] = {}
        self.parameters: dict[str, float] = {}
        self.agenda: list[Activation] = []
        self.shelves: defaultdict[type[Fact], Shelf] = defaultdict(Shelf)
        self._gather = gather
        self._rooted: dict[Hashable, Fact] = {}
        self._assumed: Index[Fact] = Index()
        self._pending: set[Hashable] = set()
        self._serial = count().__next__
        self._next_id = 0
        self._collector: Collector | None = None
        self._seen: list[list[int]] = []
        self._live: dict[Branch, LiveBranch] = {}
        self._orders: dict[Rule, int] = {}
        self._dispatches: dict[type[Fact], list[tuple[float, Dispatch]]] = {}
        self._enabled_by: dict[tuple[type[Fact], bool], list[Function]] = {}

    def clear(self) -> None:
        for fact in self.facts.values():
            fact._alive = False
        for store in (self.facts, self.worlds, self.agenda, self._rooted, self._assumed, self._pending):
            store.clear()
        for shelf in self.shelves.values():
            shelf.clear()
        self._next_id = 0

    # Rules

    def load(self, rules: Sequence[Rule], asked: Iterable[type[Demand]]) -> None:
        """Make these the rules. New ones match the facts that are there already."""
        ranks = program.tiers(rules)
        for rule in rules:
            self._orders.setdefault(rule, len(self._orders))
        old, self._live, added = self._live, {}, []
        for number, branch in enumerate(program.needed_branches(rules, asked)):
            live, priority = old.pop(branch, None), program.priority(branch, ranks)
            if live is None:
                added.append(live := LiveBranch(self, branch, priority, (self._orders[branch.rule], number)))
            elif live.priority != priority:
                live.priority = priority
                for function in live.functions:
                    function.forget()
            self._live[branch] = live
        for live in old.values():
            live.enabled = False
        self._dispatches = dispatches(self._live.values())
        self._enabled_by = {}
        for live in self._live.values():
            for (pattern, depth), function in zip(live.branch.negated, live.around, strict=True):
                self._enabled_by.setdefault((pattern.kind, depth % 2 == 0), []).append(function)
        if self._next_id:
            for kind, groups in dispatches(added).items():
                for fact in self.shelves[kind].facts.values():
                    self.agenda += [(p, (-fact._id,), (), self._serial(), None, fact, group) for p, group in groups]
            heapify(self.agenda)

    def allow_worlds(self) -> None:
        """Until this is called, the compiled joins take no notice of worlds."""
        if not self.has_worlds:
            self.has_worlds = True
            for live in self._live.values():
                for function in live.functions:
                    function.forget()

    def link(self, compiled: compiler.Compiled, **names: Any) -> Callable[..., Any]:
        """The compiled function, bound to this matcher's memory."""
        names.update(compiler.RUNTIME, **compiled.constants)
        names.update(ROOT=self.worlds.root, PARAMETERS=self.parameters, AGENDA=self.agenda, PENDING=self._pending)
        names.update(serial=self._serial, join=self.worlds.join, recall=self._recall)
        names.update(watch=self._watch, gather=self._collected)
        for name, (kind, fields) in compiled.indexes.items():
            names[name] = index = self.shelves[kind].index(fields)
            names[f"{name}_buckets"] = index.buckets
        exec(compiled.code, names)
        return names["run"]

    def _recall(self, call: tuple[Any, ...]) -> Any:
        try:
            result = self.memo.get(call, compiler.MISSING)
        except TypeError:
            # An unhashable argument, such as an array, is known by its identity, and kept so that this stays its own.
            return self._recall(tuple(part if _hashable(part) else _ByIdentity(part) for part in call))
        if result is compiler.MISSING:
            result = call[0](*[part.value if type(part) is _ByIdentity else part for part in call[1:]])
            self.memo[call] = result = list(result) if isinstance(result, Iterator) else result
        return result

    def query(
        self, steps: Sequence[Step], title: str = "query"
    ) -> list[tuple[tuple[Fact, ...], tuple[Any, ...], World]]:
        """The facts, values (in the order of `bound_by`) and world of every match that there is now."""
        found: list[tuple[tuple[Fact, ...], tuple[Any, ...], World]] = []
        self.link(compiler.query(steps, self.has_worlds, title))(found)
        return [match for match in found if not any(is_hidden(fact, match[2]) for fact in match[0])]

    # Facts

    def visible(self, key: Hashable, world: World) -> list[Fact]:
        """The facts of this content that hold in `world`."""
        found = self._assumed.visible(key, world) if world._set else []
        fact = self._rooted.get(key)
        return found if fact is None or (fact._hidden and is_hidden(fact, world)) else [fact, *found]

    def add(self, fact: Fact, world: World, rule: str | None, *, anew: bool = False) -> Fact | None:
        """Returns None, unless `anew`, if an equal fact holds in that world already."""
        key = fact._content()
        if not world._set:
            if key in self._rooted:
                return None
        elif world.poisoned_by is not None or (not anew and self.visible(key, world)):
            return None
        if fact._id >= 0:
            fact = fact.copy()
        kind = type(fact)
        fact._id = number = self._next_id
        fact._key, fact._world, fact._rule, fact._alive = key, world, rule, True
        self._next_id += 1
        enabled = self._enabled_by.get((kind, True)) if self._enabled_by else None
        before = self._matches(enabled, fact, world) if enabled else {}
        if world._set:
            self._assumed.add(key, fact)
            world._facts[number] = fact
        else:
            self._rooted[key] = fact
        if not isinstance(fact, Demand):
            self.facts[number] = fact
        shelf = self.shelves[kind]
        shelf.facts[number] = fact
        for key_of, index in shelf.indexes:
            try:
                key = key_of(fact)
            except KeyError:
                continue
            index.add(key, fact)
            if index.watchers:
                self._wake(index, key)
        for priority, dispatch in self._dispatches.get(kind, ()):
            heappush(self.agenda, (priority, (-number,), (), self._serial(), None, fact, dispatch))
        if enabled:
            self._enable(before, self._matches(enabled, fact, world))
        return fact

    def remove(self, fact: Fact, world: World) -> None:
        """Take `fact` out of `world` and its heirs. The worlds that `world` inherited it from keep it."""
        everywhere = fact._world.inherits(world)
        near = fact._world if everywhere else world
        enabled = self._enabled_by.get((type(fact), False))
        before = self._matches(enabled, fact, near) if enabled else {}
        if not everywhere:
            fact._hidden = (*fact._hidden, world)
        self._unshelve(fact, everywhere)
        if enabled:
            self._enable(before, self._matches(enabled, fact, near))

    def _unshelve(self, fact: Fact, everywhere: bool) -> None:
        shelf = self.shelves[type(fact)]
        for key_of, index in shelf.indexes:
            try:
                key = key_of(fact)
            except KeyError:
                continue
            if everywhere:
                index.remove(key, fact)
            if index.watchers:
                self._wake(index, key)
        if everywhere:
            fact._alive = False
            del shelf.facts[fact._id], self.facts[fact._id]
            if fact._world._set:
                self._assumed.remove(fact._key, fact)
                if fact._world.alive:
                    del fact._world._facts[fact._id]
            else:
                del self._rooted[fact._key]

    def poison(self, world: World, rule: str) -> None:
        """The poisoned worlds remember their facts, for explanations; matching no longer sees them."""
        for victim in self.worlds.poison(world, rule):
            for fact in victim._facts.values():
                self._unshelve(fact, everywhere=True)

    @staticmethod
    def _matches(functions: list[Function], fact: Fact, world: World) -> dict[Hashable, Activation]:
        found: dict[Hashable, Activation] = {}
        for function in functions:
            function.run(fact, world, found)
        return found

    def _enable(self, before: dict[Hashable, Activation], after: dict[Hashable, Activation]) -> None:
        for identity, activation in after.items():
            if identity not in before and identity not in self._pending:
                self._pending.add(identity)
                heappush(self.agenda, activation)

    # Collecting

    def _watch(self, index: Index[Fact], key: Hashable, world: World | None) -> Iterable[Fact]:
        if self._collector is not None:
            index.watchers.setdefault(key, {})[self._collector] = None
        return index.buckets.get(key, {}).values() if world is None else index.visible(key, world)

    def _collected(self, facts: list[Fact], world: World | None) -> Any:
        if self._collector is not None:
            self._seen.append([fact._id for fact in facts])
        return self._gather(facts, world)

    def _wake(self, index: Index[Fact], key: Hashable) -> None:
        for collector in index.watchers.pop(key, ()):
            if not collector.queued:
                collector.queued = True
                heappush(self.agenda, collector.activation)

    def _collect(self, activation: Activation, tail: Function) -> None:
        collector = activation[8] if isinstance(activation[8], Collector) else Collector(activation)
        found: list[tuple[Any, ...]] = []
        self._collector, self._seen, collector.queued = collector, [], False
        try:
            tail.run(activation[6], activation[7], found)
        finally:
            self._collector = None
        if self._seen != collector.seen:
            collector.seen = self._seen
            for values in found:
                heappush(
                    self.agenda, (*activation[:3], self._serial(), *activation[4:6], values, activation[7], COLLECTED)
                )

    # The agenda

    def is_valid(self, activation: Activation) -> bool:
        _, _, _, _, live, facts, values, world, identity = activation
        for fact in facts:
            if not fact._alive or (fact._hidden and is_hidden(fact, world)):
                return False
        if world.poisoned_by is not None or not live.enabled:
            return False
        if identity is None or not live.branch.negated:
            return True
        return bool(live.still_holds.run(values[: live.branch.head_size], world))

    def next(self, before: float | None = None) -> Activation | None:
        """Take the first valid activation off the agenda; with `before`, only one of a priority ahead of that."""
        agenda = self.agenda
        while agenda and (before is None or agenda[0][0] < before):
            entry = heappop(agenda)
            live = entry[4]
            if live is None:
                if entry[5]._alive:
                    entry[6].match(entry[5])
                continue
            if type(entry[8]) is tuple:
                self._pending.remove(entry[8])
            if self.is_valid(entry):
                if live.tail is None or entry[8] is COLLECTED:
                    return entry
                self._collect(entry, live.tail)
        return None

    def waiting(self) -> list[Activation]:
        """The valid activations in firing order. This does all the matching that was put off."""
        seeds = [entry for entry in self.agenda if entry[4] is None]
        self.agenda[:] = [entry for entry in self.agenda if entry[4] is not None]
        heapify(self.agenda)
        for seed in seeds:
            if seed[5]._alive:
                seed[6].match(seed[5])
        return [entry for entry in sorted(self.agenda) if entry[4].branch.raises is None and self.is_valid(entry)]


class _ByIdentity:
    def __init__(self, value: Any) -> None:
        self.value = value

    def __hash__(self) -> int:
        return id(self.value)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _ByIdentity) and self.value is other.value


def _hashable(value: Any) -> bool:
    try:
        hash(value)
    except TypeError:
        return False
    return True
