"""The text form of a table set: reading it, and changing it without disturbing the rest.

spexpert-tables 1
knowledge = classic

[parameters]
rise-threshold = 3 dB      # a comment

[closure-duration]
unit = ms
knots = 10 -0.9, 20 0.2, 30 0.5
"""

from __future__ import annotations

import math
import re
from dataclasses import dataclass, field
from typing import NamedTuple

from spexpert.certainty.algebra import ALGEBRAS
from spexpert.certainty.table import Table, TableError

MAGIC = "spexpert-tables"
VERSION = 1
HEADER = ""
PARAMETERS = "parameters"
HEADER_KEYS = ("knowledge", "combine")
TABLE_KEYS = ("about", "unit", "source", "scale", "hold", "knots")
COMMENT = re.compile(r"(^|(?<!\s)\s+)#.*")


class Entry(NamedTuple):
    value: str
    line: int


@dataclass
class Section:
    line: int
    entries: dict[str, Entry] = field(default_factory=dict)

    @property
    def last_line(self) -> int:
        return max((entry.line for entry in self.entries.values()), default=self.line)


class TableFile:
    """The lines of a table file, with the place of each section and key. Lines count from 0."""

    def __init__(self, text: str, source: str) -> None:
        self.source = source
        self.lines = text.removeprefix("\ufeff").splitlines()
        self.sections: dict[str, Section] = {}
        name = HEADER
        for number, line in enumerate(self.lines):
            content = COMMENT.sub("", line).strip()
            if not content:
                continue
            if not self.sections:
                self._check_version(content, number)
                self.sections[HEADER] = Section(number)
            elif content.startswith("["):
                name = self._open_section(content, number)
            else:
                self._add_entry(name, content, number)
        if not self.sections:
            raise TableError(f"{source}: it is empty; a table file starts with '{MAGIC} {VERSION}'")

    def error(self, line: int, cause: str) -> TableError:
        return TableError(f"{self.source}, line {line + 1}: {cause}")

    def _check_version(self, content: str, line: int) -> None:
        found = re.fullmatch(rf"{MAGIC}\s+([0-9]{{1,6}})", content)
        if not found:
            raise self.error(line, f"not a table file, which starts with '{MAGIC} {VERSION}'")
        if int(found[1]) != VERSION:
            raise self.error(line, f"table format {found[1]} is unknown to this spexpert, which reads {VERSION}")

    def _open_section(self, content: str, line: int) -> str:
        name = " ".join(content[1:-1].split())
        if not content.endswith("]") or not name:
            raise self.error(line, "a heading is a name between [ and ]")
        if name in self.sections:
            raise self.error(line, f"[{name}] already stands on line {self.sections[name].line + 1}")
        self.sections[name] = Section(line)
        return name

    def _add_entry(self, section: str, content: str, line: int) -> None:
        key, equals, value = (part.strip() for part in content.partition("="))
        if not equals or not key:
            raise self.error(line, f"expected 'name = value' or a [heading], not '{content[:40]}'")
        allowed = HEADER_KEYS if section == HEADER else TABLE_KEYS
        if section != PARAMETERS and key not in allowed:
            raise self.error(line, f"'{key[:40]}' is not one of: {', '.join(allowed)}")
        entries = self.sections[section].entries
        if key in entries:
            raise self.error(line, f"'{key}' is already set on line {entries[key].line + 1}")
        entries[key] = Entry(value, line)

    def _number(self, text: str, line: int) -> float:
        try:
            number = float(text.replace("\u2212", "-"))
        except ValueError:
            number = math.nan
        if not math.isfinite(number):
            raise self.error(line, f"'{text[:40]}' is not a number (the decimal mark is a point)")
        return number

    def header(self) -> tuple[str, str]:
        """The knowledge base's name and the rule of combination."""
        entries = self.sections[HEADER].entries
        combine, line = entries.get("combine", Entry("odds", 0))
        if combine not in ALGEBRAS:
            raise self.error(line, f"combine is '{combine}', not one of: {', '.join(ALGEBRAS)}")
        return entries.get("knowledge", Entry("", 0)).value, combine

    def parameters(self) -> dict[str, tuple[float, str]]:
        """Each parameter's value and unit."""
        found = {}
        for name, (text, line) in self.sections.get(PARAMETERS, Section(0)).entries.items():
            number, *unit = text.split() or [""]
            if unit and re.fullmatch(r"[-+.,\d]+", unit[0]):
                raise self.error(line, f"'{name}' takes one number and a unit, not '{text[:40]}'")
            found[name] = self._number(number, line), " ".join(unit)
        return found

    def tables(self) -> dict[str, Table]:
        return {name: self._table(name) for name in self.sections if name not in (HEADER, PARAMETERS)}

    def _table(self, name: str) -> Table:
        section = self.sections[name]
        if "knots" not in section.entries:
            raise self.error(section.line, f"table '{name}' has no 'knots =' line")
        text, line = section.entries["knots"]
        knots = []
        for knot in text.rstrip(",").split(","):
            if len(pair := knot.split()) != 2:
                raise self.error(line, f"a knot is 'measurement certainty', not '{knot.strip()[:40]}'")
            knots.append((self._number(pair[0], line), self._number(pair[1], line)))
        # One key at a time, so that a fault is reported on its own line.
        options: dict[str, str] = {}
        try:
            for key in ("scale", "hold"):
                if key in section.entries:
                    options[key], place = section.entries[key]
                    Table(name, [(0, 0)], **options)
            place = line
            return Table(name, knots, **{key: entry.value for key, entry in section.entries.items() if key != "knots"})
        except TableError as error:
            raise self.error(place, str(error)) from None

    def edited(self, changes: dict[str, dict[str, str]]) -> str:
        """The text with values set, by section and key. An empty value removes its line."""
        rows = [[line] for line in self.lines]
        for name, values in changes.items():
            values = {key: _writable(name, key, value) for key, value in values.items()}
            section = self.sections.get(name)
            if section is None:
                rows.append(["", f"[{name}]", *(f"{key} = {value}" for key, value in values.items() if value)])
                continue
            for key, value in values.items():
                if entry := section.entries.get(key):
                    comment = COMMENT.search(self.lines[entry.line])
                    remark = comment[0] if comment else ""
                    rows[entry.line][:1] = [f"{key} = {value}{remark}"] if value else remark.strip().splitlines()
                elif value:
                    rows[section.last_line].append(f"{key} = {value}")
        return "".join(f"{line}\n" for row in rows for line in row)


def _writable(section: str, key: str, value: str) -> str:
    """`value` on one line. Refuses whatever would read back as something else."""
    for name in (section, key):
        if name != " ".join(name.split()) or COMMENT.search(name):
            raise TableError(f"{name!r} cannot be a name in a table file")
    if not key or "=" in key or key.startswith("["):
        raise TableError(f"{key!r} cannot be a parameter's name")
    value = " ".join(value.split())
    if COMMENT.search(value):
        raise TableError(f"[{section}] {key}: the # in {value!r} would start a comment")
    return value


def number_text(number: float) -> str:
    """The shortest text that reads back as the same number."""
    return repr(float(number) + 0.0).removesuffix(".0")


def table_entries(table: Table) -> dict[str, str]:
    if table.name in (HEADER, PARAMETERS):
        raise TableError(f"a table cannot be named '{table.name}'")
    entries = {key: getattr(table, key) for key in TABLE_KEYS}
    entries["scale"] = "" if table.scale == "certainty" else table.scale
    entries["knots"] = ", ".join(f"{number_text(x)} {number_text(y)}" for x, y in table.knots)
    return entries
