"""Constraints on one field of a pattern: L, W and P, joined with & | ~, and MATCH."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from spexpert.engine.expressions import Variable


class Constraint:
    # Unhashable, so that declaring a pattern by mistake fails.
    __hash__ = None  # type: ignore[assignment]

    def __and__(self, other: Any) -> Constraint:
        return AllOf(self, other)

    def __or__(self, other: Any) -> Constraint:
        return AnyOf(self, other)

    def __invert__(self) -> Constraint:
        return NoneOf(self)

    def __rlshift__(self, name: str) -> Constraint:
        return AllOf(Named(name), self)


class _Compound(Constraint):
    symbol = ""

    def __init__(self, *parts: Any) -> None:
        self.parts = parts

    def __repr__(self) -> str:
        return "(" + f" {self.symbol} ".join(map(repr, self.parts)) + ")"


class AllOf(_Compound):
    symbol = "&"


class AnyOf(_Compound):
    symbol = "|"


class NoneOf(_Compound):
    def __repr__(self) -> str:
        return f"~{self.parts[0]!r}"


class Named(Constraint, Variable):  # type: ignore[misc]
    """A variable: its first use binds it, and later uses must agree."""

    def __lshift__(self, other: Any) -> Constraint:
        return AllOf(self, other)


class Literal(Constraint):
    def __init__(self, value: Any) -> None:
        self.value = value

    def __repr__(self) -> str:
        return repr(self.value)


class Predicate(Constraint):
    def __init__(self, test: Callable[[Any], Any]) -> None:
        if not callable(test):
            raise TypeError(f"P() takes a function, not {test!r}")
        self.test = test

    def __repr__(self) -> str:
        return f"P({getattr(self.test, '__name__', 'function')})"


def L(value: Any, __bind__: str | None = None) -> Constraint:
    """The field equals `value`."""
    return Literal(value) if __bind__ is None else __bind__ << Literal(value)


def W(__bind__: str | None = None) -> Constraint:
    """The field is there, with any value."""
    return AllOf() if __bind__ is None else Named(__bind__)


def P(match: Callable[[Any], Any], __bind__: str | None = None) -> Constraint:
    """`match(value)` is true of the field."""
    return Predicate(match) if __bind__ is None else __bind__ << Predicate(match)


class _Names:
    def __init__(self, make: Callable[[str], Any]) -> None:
        self.__make = make

    def __getattr__(self, name: str) -> Any:
        if name.startswith("__") or name == "_Names__make":
            raise AttributeError(name)
        return self.__make(name)


MATCH = _Names(Named)
"""`MATCH.x` is the variable x."""

AS = _Names(str)
"""`AS.f << pattern` binds f to the fact that matches."""
