"""Says in words how one condition failed, and what would have passed."""

from __future__ import annotations

import re
from collections.abc import Iterator
from numbers import Real
from typing import Any, NamedTuple

from spexpert.engine.compiler import answers
from spexpert.engine.engine import KnowledgeEngine
from spexpert.engine.explanation.probing import Bindings, Match, evaluate, matches
from spexpert.engine.explanation.wording import brief, call_text, listed
from spexpert.engine.expressions import PARAM, Call, Comparison, Constant, Expression, Variable
from spexpert.engine.fact import Fact
from spexpert.engine.steps import VALUE, Absent, Find, Pattern, Step, Test

WOULD_PASS = {"<": "less than {}", "<=": "{} or less", ">": "more than {}", ">=": "{} or more", "==": "{}"}
MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<=", "==": "==", "!=": "!="}
NEAREST_OF = 50
"""Partial matches to look through for the nearest miss."""


class Failure(NamedTuple):
    text: str
    value: float | None = None
    limit: float | None = None
    passing: str | None = None
    missing: Fact | None = None
    """A fact that was needed, with the fields that were known."""
    blocker: Fact | None = None
    """A fact that a NOT forbids."""

    @property
    def miss(self) -> float:
        return float("inf") if self.value is None or self.limit is None else abs(self.value - self.limit)


def failure(engine: KnowledgeEngine, step: Step, reached: list[Match]) -> Failure:
    """Of the partial matches that stopped at `step`, the one that came nearest."""
    if isinstance(step, Test):
        return min((_test(engine, step.test, m.bindings) for m in reached[:NEAREST_OF]), key=lambda found: found.miss)
    match = reached[0]
    if isinstance(step, Pattern):
        return _pattern(engine, step, match)
    if isinstance(step, Absent):
        return _absent(engine, step, match)
    return _find(engine, step, match.bindings) if isinstance(step, Find) else Failure("nothing could be collected")


class _Filled:
    """Spells an expression with the values that its variables and parameters had."""

    def __init__(self, engine: KnowledgeEngine, bindings: Bindings) -> None:
        self.engine, self.bindings = engine, bindings

    def variable(self, name: str) -> str:
        value = self.bindings.get(name, name)
        return brief(value) if isinstance(value, Real | str) else name

    def constant(self, value: Any) -> str:
        return brief(value)

    def parameter(self, name: str) -> str:
        return f"<{name}: {brief(self.engine.parameters[name])} {self.engine._tables.units.get(name, '')}".strip() + ">"

    def call(self, call: Call, arguments: list[str]) -> str:
        name = getattr(call._function, "__name__", "function").replace("<lambda>", "function")
        return f"{name}({call._with_keywords(arguments)})"


def _is_number(value: Any) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool)


def _conjuncts(test: Expression) -> Iterator[Expression]:
    if re.fullmatch(r"\(\{\}( and \{\})+\)", test._template):
        for operand in test._operands:
            yield from _conjuncts(operand)
    else:
        yield test


def _test(engine: KnowledgeEngine, test: Expression, bindings: Bindings) -> Failure:
    test = next((part for part in _conjuncts(test) if not evaluate(engine, part, bindings)), test)
    if isinstance(test, Comparison):
        return _comparison(engine, test, bindings)
    if test._template == "({} or {})":
        options = [_test(engine, option, bindings) for option in test._operands]
        return min(options, key=lambda found: found.miss)._replace(text=", and ".join(x.text for x in options))
    values = [f"{name} = {brief(bindings[name])}" for name in sorted(test._variables()) if name in bindings]
    unnamed = isinstance(test, Call) and getattr(test._function, "__name__", "") == "<lambda>"
    return Failure(f"{'its test' if unnamed else test} is false" + (f" for {listed(values)}" if values else ""))


def _comparison(engine: KnowledgeEngine, test: Comparison, bindings: Bindings) -> Failure:
    (measured, bound), symbol = test._operands, test._symbol
    if not measured._variables() and bound._variables():
        measured, bound, symbol = bound, measured, MIRRORED[symbol]
    value, limit = evaluate(engine, measured, bindings), evaluate(engine, bound, bindings)
    unit = next((f" {u}" for name in sorted(bound._parameters()) if (u := engine._tables.units.get(name))), "")
    passing = WOULD_PASS.get(symbol, "anything but {}").format(brief(limit) + unit)
    source = "" if isinstance(bound, Constant) else f" ({bound._name if isinstance(bound, PARAM) else bound})"
    text = f"{measured} is {brief(value)}{unit}; it would pass at {passing}{source}"
    if _is_number(value) and _is_number(limit):
        return Failure(text, float(value), float(limit), passing)
    return Failure(text, passing=passing)


def _find(engine: KnowledgeEngine, step: Find, bindings: Bindings) -> Failure:
    result = evaluate(engine, step.source, bindings)
    found = list(answers(result)) if step.many else [result]
    sought, call = listed(name.replace("_", " ") for name in step.names), step.source._spell(_Filled(engine, bindings))
    if not found:
        return Failure(f"it found no {sought}: {call} gives nothing")
    return Failure(f"it found no {sought} that fits: {call} gives only {brief(found)}")


def _wanted(engine: KnowledgeEngine, pattern: Pattern, bindings: Bindings) -> Fact:
    wanted = dict.__new__(pattern.kind)
    for name, value in pattern.equal:
        if value._variables() <= bindings.keys():
            wanted[name] = evaluate(engine, value, bindings)
    return wanted


def _pattern(engine: KnowledgeEngine, step: Pattern, match: Match) -> Failure:
    wanted = _wanted(engine, step, match.bindings)
    if elsewhere := matches(engine, [step], match.bindings):
        fact = elsewhere[0].facts[0]
        clash = engine.merge(match.world, fact.world) is None
        place = "only in a world that contradicts this one" if clash else "but not here"
        return Failure(f"{brief(fact)} holds, {place}", missing=None if clash else wanted)
    for near in matches(engine, [Pattern(step.kind, step.source, step.equal)], match.bindings)[:1]:
        for name, test in step.tests:
            bindings = {**near.bindings, VALUE: near.facts[0].get(name)}
            if test._variables() <= bindings.keys() and not evaluate(engine, test, bindings):
                demand = brief(step.source[name])
                return Failure(f"the {name} of {brief(near.facts[0])} does not meet {demand}", missing=wanted)
    text = call_text(step.kind.__name__, {name: brief(value) for name, value in wanted.items()})
    return Failure(f"{text} could not be proved" if step.given is not None else f"there is no {text}", missing=wanted)


def _absent(engine: KnowledgeEngine, step: Absent, match: Match) -> Failure:
    outer = {name: match.bindings[name] for name in step.outer if name in match.bindings}
    inner = step.steps[0] if len(step.steps) == 1 else None
    if isinstance(inner, Absent) and inner.steps:  # EXISTS
        steps = inner.steps
        met = next((n for n in range(len(steps) - 1, 0, -1) if matches(engine, steps[:n], outer)), 0)
        return failure(engine, steps[met], matches(engine, steps[:met], outer) if met else [match])
    found = matches(engine, step.steps, outer)
    found = [other for other in found if match.world.inherits(other.world)] or found
    if found and found[0].facts:
        facts = found[0].facts
        return Failure(f"{listed(map(brief, facts))} {'stand' if facts[1:] else 'stands'} in the way", blocker=facts[0])
    own = [f"{k} = {brief(v)}" for other in found[:1] for k, v in other.bindings.items() if k not in outer]
    tests = [str(other.test) for other in step.steps if isinstance(other, Test)]
    return Failure(f"{listed(own or tests or ['something'])}, which it forbids")


def unify(fields: dict[Any, Expression], wanted: Fact) -> dict[str, Any] | None:
    """The values that variables must have for `fields` to give `wanted`, or None if they cannot."""
    known: dict[str, Any] = {}
    for name, value in wanted.items():
        source = fields.get(name)
        if isinstance(source, Constant) and source._value != value:
            return None
        if isinstance(source, Variable) and known.setdefault(source._name, value) != value:
            return None
    return known
