"""Finds tables by name or by words."""

from __future__ import annotations

from difflib import get_close_matches

from spexpert.certainty.table import Table, TableError
from spexpert.certainty.tableset import TableSet


def search(tables: TableSet, words: str) -> list[Table]:
    """The tables whose name or description holds every one of the words, in the order of the file."""
    wanted = words.casefold().split()
    return [one for one in tables.tables.values() if all(w in f"{one.name} {one.about}".casefold() for w in wanted)]


def named(tables: TableSet, words: str) -> list[Table]:
    """The table of exactly this name or, failing that, all that `search` finds: at least one."""
    if words in tables.tables:
        return [tables.tables[words]]
    if found := search(tables, words):
        return found
    hint = "".join(f"; is it '{near}'?" for near in get_close_matches(words, tables.tables, 1))
    raise TableError(f"{tables.source}: no table matches '{words}'{hint}")
