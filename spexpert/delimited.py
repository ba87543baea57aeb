"""Rows of fields, as people and spreadsheets save them, and CSV that a spreadsheet opens as plain text."""

from __future__ import annotations

import csv
import io
import math
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from spexpert.errors import SpexpertError

_NUMBER = re.compile(r"[-+]?(?:\d++[.,]?\d*+|[.,]\d++)(?:[eE][-+]?\d++)?")
_FORMULA = re.compile(r"'*+(?:[=+@\t\r]|-.)", re.DOTALL)
_FULL_WIDTH = {code + 0xFEE0: code for code in range(0x21, 0x7F)}


class Row(NamedTuple):
    line: int
    fields: list[str]


def narrow(text: str) -> str:
    """With the full-width letters, digits and signs of a Japanese keyboard as ASCII."""
    return text if text.isascii() else text.translate(_FULL_WIDTH)


def number(field: str) -> float | None:
    """A finite number with a decimal point or comma, or None."""
    field = narrow(field.strip()).replace("\N{MINUS SIGN}", "-")
    if not _NUMBER.fullmatch(field):
        return None
    value = float(field.replace(",", "."))
    return value + 0.0 if math.isfinite(value) else None  # -0 becomes 0


def spaced_rows(text: str) -> Iterator[Row]:
    """The lines that hold anything, split at any white space."""
    return (Row(line, fields) for line, content in enumerate(io.StringIO(text), 1) if (fields := content.split()))


def delimited_rows(text: str, delimiter: str, source: str) -> Iterator[Row]:
    """The rows of CSV that hold anything, with their fields trimmed."""
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for fields in reader:
            if any(fields := [field.strip() for field in fields]):
                yield Row(line, fields)
            line = reader.line_num + 1
    except csv.Error as error:
        raise SpexpertError(f"{source}, line {line}: not CSV ({error})") from error


def csv_text(rows: Iterable[Sequence[object]]) -> str:
    """Text that a spreadsheet would run as a formula gets an apostrophe. Numbers are left alone."""
    out = io.StringIO()
    csv.writer(out, lineterminator="\n").writerows(map(_guarded, row) for row in rows)
    return out.getvalue()


def _guarded(cell: object) -> object:
    return f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) and number(cell) is None else cell


def unguarded(cell: str) -> str:
    """A cell of `csv_text` as it was given."""
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell
