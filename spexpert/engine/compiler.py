"""Compiles the functions that match and fire one branch of a rule, each on first use.

An activation is the tuple (priority, recency, order, serial, live branch, facts, values, world, identity),
and the agenda is a heap of them. `values` follow `Branch.variables`. `identity` is None unless the branch
has a negation, in which case it keeps a match from standing on the agenda twice.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from heapq import heappush
from types import CodeType
from typing import Any, NamedTuple

from spexpert.engine.branch import Branch
from spexpert.engine.expressions import Constant, Expression, Variable
from spexpert.engine.fact import Fact
from spexpert.engine.joins import JoinWriter, path_of, tuple_of
from spexpert.engine.steps import Absent, FieldName, Pattern, Step, bound_by, patterns_in

MISSING: Any = object()


class Compiled(NamedTuple):
    code: CodeType
    constants: dict[str, Any]
    indexes: dict[str, tuple[type[Fact], tuple[FieldName, ...]]]


def dig(value: Any, path: tuple[FieldName, ...]) -> Any:
    try:
        for key in path:
            value = value[key]
    except (LookupError, TypeError):
        return MISSING
    return value


def answers(result: Any) -> Sequence[Any]:
    """The answers in what a FIND's function returned."""
    if isinstance(result, list):
        return result
    if result is None:
        return ()
    if isinstance(result, Iterator | range):
        return list(result)
    return result.tolist() if getattr(result, "ndim", 0) else (result,)


def recency(facts: Sequence[Fact]) -> tuple[int, ...]:
    """experta's depth strategy as a sort key: newer facts first, and of two that agree, the one with more."""
    return (*sorted({-fact._id for fact in facts}), 1)


RUNTIME: dict[str, Any] = {
    "MISSING": MISSING,
    "EMPTY": {},
    "dig": dig,
    "answers": answers,
    "recency": recency,
    "heappush": heappush,
}
"""With these, the matcher supplies ROOT, PARAMETERS, AGENDA, PENDING, serial, join, recall, watch and gather."""


def constant_fields(pattern: Pattern) -> dict[FieldName, int]:
    """The fields that the matcher tests by dispatch, before any compiled code runs, with their equalities' numbers."""
    return {
        name: number
        for number, (name, value) in enumerate(pattern.equal)
        if isinstance(value, Constant) and len(path_of(name)) == 1
    }


def _finish(writer: JoinWriter, name: str) -> Compiled:
    return Compiled(compile(writer.source(), f"<rule {name}>", "exec"), writer.constants, writer.indexes)


def _values(writer: JoinWriter, names: Sequence[str]) -> str:
    return tuple_of([writer.scope[name] for name in names])


def _identity(writer: JoinWriter, branch: Branch) -> str:
    return tuple_of(["LIVE", *(f"{writer.facts[pattern]}._id" for pattern in branch.patterns), *writer.answers])


def _activation(writer: JoinWriter, branch: Branch, identity: str, newest: Pattern | None) -> str:
    facts = [writer.facts[pattern] for pattern in branch.patterns]
    distinct = len({pattern.kind for pattern in branch.patterns}) == len(facts)
    if newest is not None and len(facts) <= 2 and distinct:
        age = tuple_of(["-newest", *(f"-{fact}._id" for fact in facts if fact != writer.facts[newest]), "1"])
    else:
        age = f"recency({tuple_of(facts)})"
    order = "ORDER" if distinct else tuple_of(["*ORDER", *(f"-{fact}._id" for fact in facts)])
    values = _values(writer, bound_by(branch.head))
    return f"(PRIORITY, {age}, {order}, serial(), LIVE, {tuple_of(facts)}, {values}, {writer.world}, {identity})"


def seeded(branch: Branch, worlds: bool, position: int) -> Compiled:
    """run(fact): put on the agenda each match whose newest fact is `fact`, first met at this pattern."""
    seed = branch.patterns[position]
    writer = JoinWriter("seed", worlds=worlds)
    writer.write("newest = seed._id")
    if worlds:
        writer.world = "world"
        writer.write("world = seed._world")
    writer.examine(seed, "seed", list(constant_fields(seed).values()))
    limits = {pattern: "newest" if i < position else "newest + 1" for i, pattern in enumerate(branch.patterns)}
    writer.steps([step for step in branch.head if step is not seed], limits)
    if branch.negated:
        writer.open(f"if (identity := {_identity(writer, branch)}) not in PENDING:")
        writer.write("PENDING.add(identity)")
    writer.write(f"heappush(AGENDA, {_activation(writer, branch, 'identity' if branch.negated else 'None', seed)})")
    return _finish(writer, branch.rule.name)


def around(branch: Branch, worlds: bool, position: int) -> Compiled:
    """run(fact, world, found): enter in `found` the matches that a change to `fact` in `world` could affect."""
    negated = branch.negated[position][0]
    (absent,) = (s for s in branch.head if isinstance(s, Absent) and any(p is negated for p, _ in patterns_in([s])))
    shared = [
        (name, value)
        for name, value in negated.equal
        if isinstance(value, Constant) or (isinstance(value, Variable) and value._name in absent.outer)
    ]
    writer = JoinWriter("changed, near, found", worlds=worlds)
    writer.near = "near"
    writer.examine(Pattern(negated.kind, negated.source, shared), "changed")
    writer.steps(branch.head)
    writer.write(f"identity = {_identity(writer, branch)}")
    writer.write(f"found[identity] = {_activation(writer, branch, 'identity', None)}")
    return _finish(writer, branch.rule.name)


def _on_match(branch: Branch, worlds: bool, names: Sequence[str], extra: str = "") -> JoinWriter:
    writer = JoinWriter("values, world" + extra, worlds=worlds)
    writer.world = "world"
    writer.unpack(names, "values")
    return writer


def still_holds(branch: Branch, worlds: bool) -> Compiled:
    """run(values, world): whether the negations hold now."""
    writer = _on_match(branch, worlds, bound_by(branch.head))
    writer.steps([step for step in branch.head if isinstance(step, Absent) and any(patterns_in([step]))])
    writer.write("return True")
    return _finish(writer, branch.rule.name)


def tail(branch: Branch, worlds: bool) -> Compiled:
    """run(values, world, found): append the values of each way through the steps from the first COLLECT on."""
    writer = _on_match(branch, worlds, bound_by(branch.head), ", found")
    writer.steps(branch.tail)
    writer.write(f"found.append({_values(writer, branch.variables)})")
    return _finish(writer, branch.rule.name)


def action(branch: Branch, worlds: bool) -> Compiled:
    """run(engine, values): call the rule's method."""
    assert branch.action is not None
    writer = JoinWriter("engine, values", worlds=worlds)
    arguments = "".join(f", {name}=values[{branch.variables.index(name)}]" for name in branch.action._keywords)
    writer.write(f"{writer.constant(branch.rule.action)}(engine{arguments})")
    return _finish(writer, branch.rule.name)


def measures(branch: Branch, worlds: bool) -> Compiled:
    """run(values): the values of the rule's cues or, on a silent branch, of the fields that its goal gives."""
    wanted = branch.cue_values if branch.raises is None else list((branch.raises.given or {}).values())
    return evaluation(wanted, branch.variables, branch.rule.name)


def evaluation(expressions: Sequence[Expression], names: Sequence[str], title: str) -> Compiled:
    """run(values): the expressions' values, given those of the named variables."""
    writer = JoinWriter("values", worlds=False)
    writer.unpack(names, "values")
    writer.write(f"return {tuple_of([writer.spell(expression) for expression in expressions])}")
    return _finish(writer, title)


def query(steps: Sequence[Step], worlds: bool, title: str) -> Compiled:
    """run(found): append (facts, values, world) for every match of `steps` that there is now."""
    writer = JoinWriter("found", worlds=worlds)
    writer.steps(steps)
    facts = tuple_of([writer.facts[step] for step in steps if isinstance(step, Pattern)])
    writer.write(f"found.append(({facts}, {_values(writer, bound_by(steps))}, {writer.world}))")
    return _finish(writer, title)


Part = Callable[..., Compiled]
