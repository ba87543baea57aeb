"""Working memory: the facts, and hash indexes over them."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable
from operator import itemgetter
from typing import Any, Generic, Protocol, TypeVar

from spexpert.engine.fact import Fact
from spexpert.engine.steps import FieldName
from spexpert.engine.worlds import World, WorldTree

# Up to this many items of one key, looking at each is quicker than keeping a tree of worlds.
FEW = 12


class Placed(Protocol):
    _id: int
    _world: World
    _hidden: tuple[World, ...]


Item = TypeVar("Item", bound=Placed)


def is_hidden(item: Placed, world: World) -> bool:
    return any(hider._set <= world._set for hider in item._hidden)


class Index(Generic[Item]):
    """Items by key, oldest first. A key with no item has no bucket."""

    def __init__(self) -> None:
        self.buckets: dict[Hashable, dict[int, Item]] = {}
        self.trees: dict[Hashable, WorldTree[Item]] = {}
        self.watchers: dict[Hashable, dict[Any, None]] = {}

    def clear(self) -> None:
        self.buckets.clear()
        self.trees.clear()
        self.watchers.clear()

    def add(self, key: Hashable, item: Item) -> None:
        bucket = self.buckets.get(key)
        if bucket is None:
            self.buckets[key] = {item._id: item}
        else:
            bucket[item._id] = item
            if self.trees and key in self.trees:
                self.trees[key].add(item._world, item._id, item)

    def remove(self, key: Hashable, item: Item) -> None:
        bucket = self.buckets[key]
        del bucket[item._id]
        if not bucket:
            del self.buckets[key]
            self.trees.pop(key, None)
        elif key in self.trees:
            self.trees[key].remove(item._world, item._id)

    def _tree(self, key: Hashable) -> WorldTree[Item]:
        if key not in self.trees:
            self.trees[key] = tree = WorldTree()
            for number, item in self.buckets[key].items():
                tree.add(item._world, number, item)
        return self.trees[key]

    def compatible(self, key: Hashable, world: World) -> Iterable[Item]:
        """At least the items whose worlds can merge with `world`."""
        bucket = self.buckets.get(key)
        if bucket is None:
            return ()
        return bucket.values() if len(bucket) <= FEW or not world._set else self._tree(key).compatible(world)

    def visible(self, key: Hashable, world: World) -> list[Item]:
        """The items that hold in `world`."""
        bucket = self.buckets.get(key)
        if bucket is None:
            return []
        assumed = world._set
        items = bucket.values() if len(bucket) <= FEW else self._tree(key).inherited(world)
        return [item for item in items if item._world._set <= assumed and not (item._hidden and is_hidden(item, world))]


class FactList(dict[int, Fact]):
    """The declared facts of all live worlds, by number."""

    def __str__(self) -> str:
        return "\n".join(f"{fact}: {fact!r}" for fact in self.values())


class Shelf:
    """The facts of one class. It builds an index when a rule first looks for them by some fields."""

    def __init__(self) -> None:
        self.facts: dict[int, Fact] = {}
        self.indexes: list[tuple[Callable[[Fact], Hashable], Index[Fact]]] = []
        self._by_fields: dict[tuple[FieldName, ...], Index[Fact]] = {}

    def index(self, fields: tuple[FieldName, ...]) -> Index[Fact]:
        """Its key is the value of one field, or a tuple of the values of none or several."""
        if fields not in self._by_fields:
            key_of = itemgetter(*fields) if fields else lambda fact: ()
            self._by_fields[fields] = index = Index()
            self.indexes.append((key_of, index))
            for fact in self.facts.values():
                if all(name in fact for name in fields):
                    index.add(key_of(fact), fact)
        return self._by_fields[fields]

    def clear(self) -> None:
        self.facts.clear()
        for _, index in self.indexes:
            index.clear()
