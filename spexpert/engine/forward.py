"""The engine's core: rules, facts and the run loop."""

from __future__ import annotations

import inspect
from collections import Counter
from collections.abc import Hashable
from typing import Any, NamedTuple

from spexpert.engine import compiler, program
from spexpert.engine.branch import Demand, demand_class
from spexpert.engine.errors import RunawayError
from spexpert.engine.fact import Fact, InitialFact
from spexpert.engine.live import LiveBranch
from spexpert.engine.matcher import Activation, Matcher
from spexpert.engine.memory import FactList
from spexpert.engine.rule import DefFacts, Rule
from spexpert.engine.steps import Find
from spexpert.engine.trace import Firing
from spexpert.engine.worlds import World

# The last firings before the limit show which rule loops.
LAST_FIRINGS = 1000


class Waiting(NamedTuple):
    rule: Rule
    facts: tuple[Fact, ...]
    context: dict[str, Any]


class Agenda(NamedTuple):
    activations: list[Waiting]
    """As in experta, the last fires first."""

    def __str__(self) -> str:
        rows = enumerate(self.activations)
        return "\n".join(f"{i}: {a.rule.name} {{{', '.join(map(str, a.facts))}}}" for i, a in rows)


class ForwardEngine:
    max_firings = 2_000_000
    """A run that fires this many rules is taken to be endless. Raise it for a program that needs more."""

    def __init__(self) -> None:
        self._matcher = Matcher(self._gather)
        self._world = self._root = self._matcher.worlds.root
        self._rule_name: str | None = None
        self._activation: Activation | None = None
        self._firing: Firing | None = None
        self._trace: list[Firing] | None = None
        self._fired: Counter[str] = Counter()
        self._asked: dict[type[Demand], None] = {}
        self._own_memo = True
        self._rules: list[Rule] = self._members(Rule)
        self.running = False
        program.check_goals(self._rules)
        self._load_rules()

    def _gather(self, facts: list[Fact], world: World | None) -> Any:
        raise NotImplementedError

    @classmethod
    def _members(cls, kind: type) -> list[Any]:
        """In the order of definition, base classes first. A redefined member keeps its first place."""
        members = {name: value for base in reversed(cls.__mro__) for name, value in vars(base).items()}
        return list(dict.fromkeys(value for value in members.values() if isinstance(value, kind)))

    def _load_rules(self) -> None:
        self._matcher.load(self._rules, self._asked)

    # Rules

    def get_rules(self) -> list[Rule]:
        return list(self._rules)

    def get_deffacts(self) -> list[DefFacts]:
        return sorted(self._members(DefFacts), key=lambda deffacts: deffacts.order)

    def add_rule(self, rule: Rule) -> None:
        """Add a rule to this engine alone, even during a run. It also matches the facts that are there already."""
        self._rules = [*self._rules, rule]
        try:
            self._load_rules()
        except Exception:
            self._rules = self._rules[:-1]
            raise

    def remove_rule(self, rule: Rule | str) -> None:
        """Take a rule, or the rule of a name, out of this engine alone, even during a run."""
        name = rule if isinstance(rule, str) else rule.name
        kept = [known for known in self._rules if known.name != name]
        if len(kept) == len(self._rules):
            raise KeyError(f"there is no rule '{name}'")
        self._rules = kept
        self._load_rules()

    # Facts

    @property
    def facts(self) -> FactList:
        return self._matcher.facts

    def reset(self, **kwargs: Any) -> None:
        """Forget the last run, and declare the InitialFact and the DefFacts, which get the `kwargs` they name."""
        self._matcher.clear()
        self._fired = Counter()
        self._world, self.running = self._root, False
        if self._own_memo:
            self._matcher.memo = {}
        if self._trace is not None:
            self._trace = []
        self.declare(InitialFact())
        for deffacts in self.get_deffacts():
            parameters = inspect.signature(deffacts.action).parameters
            takes_all = any(parameter.kind is parameter.VAR_KEYWORD for parameter in parameters.values())
            self.declare(*deffacts(self, **{key: kwargs[key] for key in kwargs if takes_all or key in parameters}))

    def declare(self, *facts: Fact) -> Any:
        """Declare facts in the current world. Returns the last, or None if an equal fact held there already."""
        last = None
        for fact in facts:
            if not isinstance(fact, Fact):
                raise ValueError(f"only a Fact can be declared, not {fact!r}")
            last = self._matcher.add(fact, self._world, self._rule_name)
            if self._firing is not None and last is not None:
                self._firing.declared.append(last)
        return last

    def retract(self, idx_or_declared_fact: int | Fact) -> None:
        """Retract a fact from the current world and its heirs. A world that passed it down keeps it."""
        fact = self._declared(idx_or_declared_fact)
        self._matcher.remove(fact, self._world)
        if self._firing is not None:
            self._firing.retracted.append(fact)

    def _declared(self, which: int | Fact) -> Fact:
        fact = self.facts.get(which if isinstance(which, int) else which._id)
        if fact is None:
            raise IndexError(f"{which!r} is not among the declared facts")
        return fact

    def duplicate(self, template_fact: Fact, **modifiers: Any) -> Any:
        """Declare a copy with some values changed. `_0` names the first positional value."""
        fact = template_fact.copy()
        for name, value in modifiers.items():
            fact[int(name[1:]) if name[0] == "_" and name[1:].isdigit() else name] = value
        return self.declare(fact)

    def modify(self, declared_fact: Fact, **modifiers: Any) -> Any:
        """Retract a fact, and declare a copy with some values changed."""
        self.retract(declared_fact)
        return self.duplicate(declared_fact, **modifiers)

    def remember_in(self, memo: dict[Hashable, Any]) -> None:
        """Keep the results of the conditions' Python functions in `memo`, where they outlive `reset`."""
        self._matcher.memo, self._own_memo = memo, False

    # Running

    @property
    def agenda(self) -> Agenda:
        rows = reversed(self._matcher.waiting())
        return Agenda([Waiting(a[4].rule, a[5], dict(zip(a[4].branch.variables, a[6], strict=False))) for a in rows])

    def get_fired(self) -> dict[str, int]:
        """How often each rule has fired since the reset, in the order of first firing."""
        return dict(self._fired)

    def get_trace(self) -> list[Firing]:
        """The firings since the reset, from the runs with `trace=True`."""
        return list(self._trace or ())

    def halt(self) -> None:
        self.running = False

    def run(self, steps: float = float("inf"), *, trace: bool = False) -> None:
        """Fire rules until none is left, `steps` have fired or one calls `halt`."""
        self._trace = (self._trace or []) if trace else None
        self.running = True
        try:
            self._fire(steps, None)
        finally:
            self.running = False

    def _fire(self, steps: float, before: float | None) -> None:
        take, fired, limit = self._matcher.next, self._fired, self.max_firings
        outer = self._world, self._rule_name, self._activation, self._firing
        done, earlier = 0, Counter(fired)
        try:
            while self.running and done < steps and (activation := take(before)) is not None:
                live = activation[4]
                if live.branch.raises is not None:
                    self._matcher.add(self._goal(live, activation[6]), self._root, live.rule.name)
                    continue
                name = live.rule.name
                if live.rule.once and name in fired:
                    continue
                if done >= limit - LAST_FIRINGS:
                    if done == limit - LAST_FIRINGS:
                        earlier = Counter(fired)
                    elif done >= limit:
                        raise _runaway(limit, fired - earlier)
                done += 1
                fired[name] += 1
                self._world, self._rule_name, self._activation = activation[7], name, activation
                if self._trace is not None:
                    self._firing = self._record(activation)
                    self._trace.append(self._firing)
                try:
                    live.action.run(self, activation[6])
                except Exception as error:
                    error.add_note(f"while firing rule '{name}'")
                    raise
        finally:
            self._world, self._rule_name, self._activation, self._firing = outer

    @staticmethod
    def _goal(live: LiveBranch, values: tuple[Any, ...]) -> Demand:
        goal = live.branch.raises
        assert goal is not None and goal.given is not None
        demand = demand_class(goal)()
        demand.update(zip(goal.given, live.measures.run(values), strict=True))
        return demand

    def _record(self, activation: Activation) -> Firing:
        live, facts, values, world = activation[4:8]
        branch = live.branch
        goals = []
        for goal in branch.goals:
            if goal not in branch.compiled:
                branch.compiled[goal] = compiler.evaluation(list(goal.given.values()), branch.variables, live.rule.name)
            given = self._matcher.link(branch.compiled[goal])(values)
            goals.append(_fact_of(goal.kind, dict(zip(goal.given, given, strict=True))))
        demand = facts[0] if isinstance(facts[0], Demand) else None
        return Firing(
            rule=live.rule.name,
            world=world,
            facts=facts if demand is None else facts[1:],
            bindings=dict(zip(branch.variables, values, strict=True)),
            found=tuple(name for step in branch.steps if isinstance(step, Find) for name in step.names),
            goals=goals,
            proves=None if demand is None else _fact_of(demand.wanted, demand),
        )


def _fact_of(kind: type[Fact], values: dict[Any, Any]) -> Fact:
    fact = dict.__new__(kind)
    fact.update(values)
    return fact


def _runaway(limit: int, lately: Counter[str]) -> RunawayError:
    (first, most), *others = lately.most_common(3) or [("?", 0)]
    partners = "".join(f" and '{name}'" for name, count in others if 2 * count >= most)
    return RunawayError(
        f"the run stopped at its limit of {limit:,} firings (max_firings): rule '{first}'{partners} kept firing"
    )
