"""A set of tables and named parameters: every number that moves a rule program's result."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from types import MappingProxyType
from typing import Any

from spexpert.certainty import tablefile
from spexpert.certainty.algebra import ALGEBRAS
from spexpert.certainty.table import Table, TableError
from spexpert.files import read_text, write_atomically


class TableSet:
    """Never changes: `with_table` and its kin return copies, which keep the file's comments and order."""

    def __init__(
        self,
        tables: Iterable[Table] = (),
        parameters: Mapping[str, float] | None = None,
        *,
        knowledge: str = "",
        combine: str = "odds",
    ) -> None:
        changes = {tablefile.HEADER: {"knowledge": knowledge, "combine": "" if combine == "odds" else combine}}
        if parameters:
            changes[tablefile.PARAMETERS] = {name: tablefile.number_text(x) for name, x in parameters.items()}
        for table in tables:
            entries = tablefile.table_entries(table)
            if changes.setdefault(table.name, entries) is not entries:
                raise TableError(f"there are two tables named '{table.name}'")
        blank = tablefile.TableFile(f"{tablefile.MAGIC} {tablefile.VERSION}", "<tables>")
        self._read(blank.edited(changes), blank.source)

    def _read(self, text: str, source: str) -> None:
        self._file = tablefile.TableFile(text, source)
        self.source = source
        self.knowledge, self.combine = self._file.header()
        self._algebra = ALGEBRAS[self.combine]
        self.tables: Mapping[str, Table] = MappingProxyType(self._file.tables())
        parameters = self._file.parameters()
        self.parameters: Mapping[str, float] = MappingProxyType({name: x for name, (x, _) in parameters.items()})
        self.units: Mapping[str, str] = MappingProxyType({name: unit for name, (_, unit) in parameters.items()})

    @classmethod
    def parse(cls, text: str, source: str = "<tables>") -> TableSet:
        """Read the text of a table file. `source` names it in error messages."""
        tables = cls.__new__(cls)
        tables._read(text, source)
        return tables

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> TableSet:
        return cls.parse(read_text(Path(path)), str(path))

    def text(self) -> str:
        return self._file.edited({})

    def save(self, path: str | os.PathLike[str], *, overwrite: bool = False) -> None:
        write_atomically(Path(path), self.text(), overwrite=overwrite)

    def with_table(self, *tables: Table) -> TableSet:
        """A copy in which these tables replace those of their names, or are added at the end."""
        changes = {}
        for table in tables:
            old = tablefile.table_entries(self.tables[table.name]) if table.name in self.tables else {}
            new = tablefile.table_entries(table)
            changes[table.name] = {key: value for key, value in new.items() if value != old.get(key)}
        return self._edited(changes)

    def with_parameter(self, name: str, value: float, unit: str | None = None) -> TableSet:
        unit = self.units.get(name, "") if unit is None else unit
        return self._edited({tablefile.PARAMETERS: {name: f"{tablefile.number_text(value)} {unit}".strip()}})

    def with_parameters(self, values: Mapping[str, float]) -> TableSet:
        """Several at once. Each keeps its unit, and one that does not change keeps its line."""
        changed = {name: value for name, value in values.items() if value != self.parameters.get(name)}
        texts = {name: f"{tablefile.number_text(x)} {self.units.get(name, '')}" for name, x in changed.items()}
        return self._edited({tablefile.PARAMETERS: texts}) if texts else self

    def with_knowledge(self, knowledge: str) -> TableSet:
        return self._edited({tablefile.HEADER: {"knowledge": knowledge}})

    def _edited(self, changes: dict[str, dict[str, str]]) -> TableSet:
        return self.parse(self._file.edited(changes), self.source)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, TableSet) and self._content() == other._content()

    def __hash__(self) -> int:
        return hash(self._content())

    def _content(self) -> tuple[object, ...]:
        return self.knowledge, self.combine, frozenset(self.tables.values()), frozenset(self.parameters.items())

    def __reduce__(self) -> tuple[Any, ...]:
        return self.parse, (self.text(), self.source)

    def __repr__(self) -> str:
        return f"<TableSet {self.source}: {len(self.tables)} tables, {len(self.parameters)} parameters>"
