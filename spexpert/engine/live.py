"""A rule's branch as one engine runs it, and the dispatch from a new fact to the branches it may match."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable
from operator import itemgetter
from typing import TYPE_CHECKING, Any

from spexpert.engine import compiler
from spexpert.engine.branch import Branch
from spexpert.engine.fact import Fact
from spexpert.engine.steps import FieldName

if TYPE_CHECKING:
    from spexpert.engine.matcher import Matcher


class Function:
    """One compiled part of a live branch. `run` compiles itself when first called."""

    __slots__ = ("_live", "_recipe", "run")

    def __init__(self, live: LiveBranch, part: compiler.Part, *position: int) -> None:
        self._live = live
        self._recipe = part, position
        live.functions.append(self)
        self.forget()

    def forget(self) -> None:
        self.run: Callable[..., Any] = self._compile_and_run

    def _compile_and_run(self, *args: Any) -> Any:
        live, (part, position) = self._live, self._recipe
        branch, worlds = live.branch, live.matcher.has_worlds
        key = part, position, worlds
        if key not in branch.compiled:
            branch.compiled[key] = part(branch, worlds, *position)
        self.run = live.matcher.link(branch.compiled[key], LIVE=live, PRIORITY=live.priority, ORDER=live.order)
        return self.run(*args)


class LiveBranch:
    def __init__(self, matcher: Matcher, branch: Branch, priority: float, order: tuple[int, ...]) -> None:
        self.matcher = matcher
        self.branch = branch
        self.rule = branch.rule
        self.priority = priority
        self.order = order
        self.enabled = True
        self.functions: list[Function] = []
        self.seeded = [Function(self, compiler.seeded, i) for i in range(len(branch.patterns))]
        self.around = [Function(self, compiler.around, i) for i in range(len(branch.negated))]
        self.still_holds = Function(self, compiler.still_holds)
        self.tail = Function(self, compiler.tail) if branch.tail else None
        self.action = Function(self, compiler.action)
        self.measures = Function(self, compiler.measures)


class Dispatch:
    """The patterns of one class and priority, found by a fact's values in the fields that they hold constant."""

    def __init__(self) -> None:
        self._unconditional: list[Function] = []
        self._by_fields: dict[tuple[FieldName, ...], tuple[Callable[[Fact], Hashable], dict[Any, list[Function]]]] = {}

    def add(self, live: LiveBranch, position: int) -> None:
        pattern = live.branch.patterns[position]
        constants = {name: pattern.equal[i][1]._value for name, i in compiler.constant_fields(pattern).items()}
        if not constants:
            self._unconditional.append(live.seeded[position])
            return
        fields = tuple(sorted(constants, key=str))
        key_of, functions = self._by_fields.setdefault(fields, (itemgetter(*fields), {}))
        functions.setdefault(key_of(constants), []).append(live.seeded[position])  # type: ignore[arg-type]

    def match(self, fact: Fact) -> None:
        for function in self._unconditional:
            function.run(fact)
        for key_of, functions in self._by_fields.values():
            try:
                key = key_of(fact)
            except KeyError:
                continue
            for function in functions.get(key, ()):
                function.run(fact)


def dispatches(branches: Iterable[LiveBranch]) -> dict[type[Fact], list[tuple[float, Dispatch]]]:
    found: dict[type[Fact], dict[float, Dispatch]] = {}
    for live in branches:
        for position, pattern in enumerate(live.branch.patterns):
            found.setdefault(pattern.kind, {}).setdefault(live.priority, Dispatch()).add(live, position)
    return {kind: list(by_priority.items()) for kind, by_priority in found.items()}
