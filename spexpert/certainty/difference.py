"""What differs between two table sets. Comments and order are no difference."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from spexpert.certainty.tablefile import HEADER, PARAMETERS, number_text, table_entries
from spexpert.certainty.tableset import TableSet


class Difference(NamedTuple):
    """One line of a table file, as each set writes it. A set that lacks the line has None."""

    section: str
    key: str
    old: str | None
    new: str | None


def differences(old: TableSet, new: TableSet) -> Iterator[Difference]:
    before, after = _sections(old), _sections(new)
    for section in {**before, **after}:
        was, now = before.get(section, {}), after.get(section, {})
        for key in {**was, **now}:
            if (was.get(key) or None) != (now.get(key) or None):
                yield Difference(section, key, was.get(key) or None, now.get(key) or None)


def _sections(tables: TableSet) -> dict[str, dict[str, str]]:
    parameters = {name: f"{number_text(x)} {tables.units[name]}".strip() for name, x in tables.parameters.items()}
    return {
        HEADER: {"knowledge": tables.knowledge, "combine": tables.combine},
        PARAMETERS: parameters,
        **{name: table_entries(table) for name, table in tables.tables.items()},
    }
