"""Unit selection for speech synthesis, after Takeda, Abe, Kaiki and Sagisaka (ATR TR-I-0140, 1990).

It chooses pieces of a voice and does not read speech, so it is not a `Reader`.
"""

from __future__ import annotations

from spexpert.certainty import TableSet
from spexpert.cftables import FOLDER
from spexpert.errors import SpexpertError
from spexpert.knowledge.units.breaks import CRITERIA, Breaks
from spexpert.knowledge.units.facts import Dictionary, Request
from spexpert.knowledge.units.lattice import Lattice
from spexpert.knowledge.units.path import JOINS, Path

TABLE_FILE = FOLDER / "units.cft"


# The engine takes base classes from the last to the first, so this lists the rules in the order of the work.
class Selector(Path, Lattice, Breaks):
    """Its rules start from a Request and end with Selected units."""

    name = "units"

    def __init__(self, tables: TableSet | None = None) -> None:
        tables = TableSet.load(TABLE_FILE) if tables is None else tables
        if tables.knowledge != self.name or tables.combine != "odds":
            raise SpexpertError(f"{tables.source}: these are not tables for unit selection: start from {TABLE_FILE}")
        parameters = ["shortlist", "beam", "mora-units", *(f"{name}-priority" for name in CRITERIA)]
        for what, names, known in (("parameter", parameters, tables.parameters), ("table", JOINS, tables.tables)):
            if missing := [name for name in names if name not in known]:
                raise SpexpertError(f"{tables.source}: the {what} '{missing[0]}' is missing")
        if tables.parameters["shortlist"] < 1 or tables.parameters["beam"] < 0:
            raise SpexpertError(f"{tables.source}: shortlist must be 1 or more, and beam 0 or more")
        super().__init__(tables)

    def select(self, dictionary: Dictionary) -> None:
        self.remember_in({})
        self.reset()
        self.declare(Request(dictionary=dictionary))
        self.run()
