"""Facts, which double as the patterns that match them."""

from __future__ import annotations

from collections.abc import Hashable
from typing import TYPE_CHECKING, Any, ClassVar, Self

from spexpert.engine.conditions import Bound, Condition
from spexpert.engine.fields import NO_DEFAULT, Field
from spexpert.engine.frozen import freeze, unfreeze

if TYPE_CHECKING:
    from spexpert.engine.worlds import World


class Fact(Condition, dict[Any, Any]):  # type: ignore[misc]
    """A dict of values, by name or position. A pattern matches facts of exactly its own class."""

    __fields__: ClassVar[dict[str, Field]] = {}

    # The engine sets these on declaring.
    _id: int = -1
    _key: Hashable = None
    _world: World = None  # type: ignore[assignment]
    _rule: str | None = None
    _alive = False
    _hidden: tuple[World, ...] = ()

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        if args:
            dict.update(self, enumerate(args))
        dict.update(self, kwargs)

    def __init_subclass__(cls) -> None:
        fields: dict[str, Field] = {}
        for base in reversed(cls.__mro__[1:]):
            fields.update(getattr(base, "__fields__", {}))
        for name, value in list(vars(cls).items()):
            if isinstance(value, Field):
                fields[name] = value
                delattr(cls, name)
        cls.__fields__ = fields

    @property
    def __factid__(self) -> int | None:
        return self._id if self._id >= 0 else None

    @property
    def world(self) -> World:
        """The world in which it was declared."""
        return self._world

    @property
    def rule(self) -> str | None:
        """The name of the rule that declared it, if one did."""
        return self._rule

    def __missing__(self, key: Any) -> Any:
        if key == "__factid__" and self._id >= 0:
            return self._id
        field = self.__fields__.get(key)
        if field is None or field.default is NO_DEFAULT:
            raise KeyError(key)
        value = freeze(field.default() if callable(field.default) else field.default)
        dict.__setitem__(self, key, value)
        return value

    def __setitem__(self, key: Any, value: Any) -> None:
        if self._id >= 0:
            raise RuntimeError("a declared fact cannot be changed: use modify or duplicate")
        dict.__setitem__(self, key, value)

    def validate(self) -> None:
        """Raise ValueError if a field is missing or breaks its schema. Fill in the defaults."""
        for name, field in self.__fields__.items():
            if name in self:
                if not field.accepts(self[name]):
                    raise ValueError(f"Invalid value on field {name!r} for fact {self!r}")
            elif field.mandatory:
                raise ValueError(f"Mandatory field {name!r} is not defined for fact {self!r}")
            elif field.default is not NO_DEFAULT:
                self.__missing__(name)

    def _content(self) -> Hashable:
        """What tells it from other facts: its class and values, which this freezes."""
        if self._key is not None:
            return self._key
        if self.__fields__:
            self.validate()
        try:
            return type(self), frozenset(self.items())
        except TypeError:
            dict.update(self, {name: freeze(value) for name, value in self.items()})
            return type(self), frozenset(self.items())

    def copy(self) -> Self:
        """An undeclared fact of the same class and values."""
        twin = dict.__new__(type(self))
        dict.update(twin, self)
        return twin

    def as_dict(self) -> dict[Any, Any]:
        return {name: unfreeze(value) for name, value in self.items()}

    def __rlshift__(self, name: str) -> Bound:
        return Bound(name, self)

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(self._content())

    def __eq__(self, other: object) -> bool:
        return type(self) is type(other) and dict.__eq__(self, other)

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __reduce__(self) -> tuple[Any, ...]:
        return dict.__new__, (type(self),), None, None, iter(self.items())

    def __repr__(self) -> str:
        values = (repr(value) if isinstance(name, int) else f"{name}={value!r}" for name, value in self.items())
        return f"{type(self).__name__}({', '.join(values)})"

    def __str__(self) -> str:
        return f"<f-{self._id}>" if self._id >= 0 else f"<Undeclared Fact> {self!r}"


class InitialFact(Fact):
    """Declared by `reset`, so that rules with no pattern of their own have something to match."""
