"""The list of label formats."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from spexpert.errors import SpexpertError
from spexpert.labels.formats import atr, audacity, esps, json_labels, lab, spreadsheet, textgrid, units
from spexpert.labels.intervals import Annotation


@dataclass(frozen=True)
class Format:
    suffix: str
    recognises: Callable[[str], bool]
    parse: Callable[[str, str], Annotation]  # from the text and its name in errors; times stay in the file's unit
    render: Callable[[Annotation], str]
    unit: int = units.SECONDS
    tiers: bool = False  # holds more than one


def _never(text: str) -> bool:
    return False


# Tried in this order on reading. lab takes whatever is left, so that its errors can name a line. htk and timit are
# lab in another unit.
FORMATS = {
    "textgrid": Format(".TextGrid", textgrid.recognises, textgrid.parse, textgrid.render, tiers=True),
    "json": Format(".json", json_labels.recognises, json_labels.parse, json_labels.render, tiers=True),
    "esps": Format(".esps", esps.recognises, esps.parse, esps.render),
    "audacity": Format(".txt", audacity.recognises, audacity.parse, audacity.render),
    "csv": Format(".csv", spreadsheet.recognises, spreadsheet.parse, spreadsheet.render, tiers=True),
    "atr": Format(".LB", atr.recognises, atr.parse, atr.render, units.MILLISECONDS, tiers=True),
    "lab": Format(".lab", lambda text: True, lab.parse, lab.render),
    "htk": Format(".lab", _never, lab.parse, lab.render_htk, units.HTK),
    "timit": Format(".phn", _never, lab.parse, lab.render_timit, units.SAMPLES),
}
# Where a recording has labels in several files, the first of these is read.
SUFFIXES = {
    ".lab": "lab",
    ".textgrid": "textgrid",
    ".phn": "timit",
    ".timit": "timit",
    ".lb": "atr",
    ".atr": "atr",
    ".htk": "htk",
    ".rec": "htk",
    ".esps": "esps",
    ".phones": "esps",
    ".segs": "esps",
    ".audacity": "audacity",
    ".csv": "csv",
    ".tsv": "csv",
    ".json": "json",
    ".txt": "audacity",
}


def format_named(name: str) -> Format:
    if name.lower() not in FORMATS:
        raise SpexpertError(f"no label format is called {name!r}: choose from {', '.join(sorted(FORMATS))}")
    return FORMATS[name.lower()]


def format_of_suffix(path: Path) -> str:
    if path.suffix.lower() not in SUFFIXES:
        raise SpexpertError(f"{path}: its suffix names no label format: choose from {', '.join(sorted(FORMATS))}")
    return SUFFIXES[path.suffix.lower()]
