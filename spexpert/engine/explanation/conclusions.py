"""Which facts a rule's action may declare, read from its source without running it."""

from __future__ import annotations

import ast
import inspect
import textwrap
from collections.abc import Callable, Iterator
from functools import cache
from types import FunctionType
from typing import Any, NamedTuple

from spexpert.engine.engine import KnowledgeEngine
from spexpert.engine.expressions import Constant, Expression, Variable
from spexpert.engine.fact import Fact
from spexpert.engine.rule import Rule
from spexpert.engine.steps import FieldName

DEEPEST_HELPER = 3
# A fact that is built as an argument of one of these is talked about, not declared.
ABOUT = {"weigh", "support", "adjust", "credit", "share", "certainty", "evidence", "holds", "collect", "prove"}

Scope = dict[str, Expression | None]
"""What each local name stands for: a variable of the rule, a constant, or None if there is no telling."""


class Conclusion(NamedTuple):
    kind: type[Fact]
    fields: dict[FieldName, Expression]
    """Those whose values are plain to see."""


@cache
def conclusions(rule: Rule, owner: type[KnowledgeEngine]) -> list[Conclusion]:
    variables = {name for branch in rule.branches() for name in branch.variables}
    _, *names = inspect.signature(rule.action).parameters
    return list(_built_by(rule.action, {name: Variable(name) for name in names if name in variables}, owner, 0))


@cache
def _syntax(function: Callable[..., Any]) -> list[ast.stmt]:
    try:
        definition = ast.parse(textwrap.dedent(inspect.getsource(function))).body[0]
    except (OSError, TypeError, SyntaxError):
        return []
    return definition.body if isinstance(definition, ast.FunctionDef) else []


def _built_by(function: Callable[..., Any], given: Scope, owner: type, depth: int) -> Iterator[Conclusion]:
    function = inspect.unwrap(function)
    outer = {**function.__globals__, **inspect.getclosurevars(function).nonlocals}
    nodes = [node for statement in _syntax(function) for node in ast.walk(statement)]
    assigned = [node.id for node in nodes if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store)]
    scope = {**dict.fromkeys(inspect.signature(function).parameters), **given, **dict.fromkeys(assigned)}

    def value_of(node: ast.expr) -> Expression | None:
        if isinstance(node, ast.Constant):
            return Constant(node.value)
        if isinstance(node, ast.Name):
            return scope[node.id] if node.id in scope else Constant(outer[node.id]) if node.id in outer else None
        if isinstance(node, ast.Attribute):
            if isinstance(node.value, ast.Name) and node.value.id == "self":
                return Constant(inspect.getattr_static(owner, node.attr, None))
            if isinstance(base := value_of(node.value), Constant):
                return Constant(getattr(base._value, node.attr, None))
        return None

    calls = [node for node in nodes if isinstance(node, ast.Call)]
    mentioned = {id(x) for call in calls if getattr(call.func, "attr", "") in ABOUT for x in call.args}
    for call in calls:
        callee = value_of(call.func)
        if not isinstance(callee, Constant) or id(call) in mentioned:
            continue
        target = callee._value
        args = [value_of(node) for node in call.args]
        keywords = {keyword.arg: value_of(keyword.value) for keyword in call.keywords if keyword.arg}
        if isinstance(target, type) and issubclass(target, Fact):
            fields: dict[Any, Expression | None] = {**dict(enumerate(args)), **keywords}  # type: ignore[dict-item]
            yield Conclusion(target, {name: value for name, value in fields.items() if value is not None})
        elif isinstance(target, FunctionType) and depth < DEEPEST_HELPER and _is_helper(target):
            names = list(inspect.signature(target).parameters)
            is_method = isinstance(call.func, ast.Attribute) and names[:1] == ["self"]
            passed = {**dict(zip(names[is_method:], args, strict=False)), **keywords}
            yield from _built_by(target, passed, owner, depth + 1)


def _is_helper(function: FunctionType) -> bool:
    return not (function.__module__ or "").startswith("spexpert.engine.")
