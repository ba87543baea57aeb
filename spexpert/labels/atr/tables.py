"""The three tables of the conversion: patterns (§2.9), dividing ratios (§2.10) and rewriting rules (§3.5)."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path
from typing import NamedTuple

from spexpert.delimited import narrow, number, spaced_rows
from spexpert.errors import SpexpertError
from spexpert.files import PathLike, read_text
from spexpert.labels.atr.stages import CONTINUED

VERSION = "1"
_BUNDLED = Path(__file__).parent
_DROPPED = r"\([^\W\d]+\)"
_SYMBOL = rf"(?:{_DROPPED}|-?\*|(?:[^\W\d]+|[-=]):*)"
_SLOT = re.compile(rf"\.(?:\+{_DROPPED})*|{_SYMBOL}(?:,{_SYMBOL}|\+{_DROPPED})*")

Percentages = tuple[float, ...]


class Rewrite(NamedTuple):
    conditions: tuple[str, ...]  # on five phonemes in a row: *, a phoneme, or ! and a phoneme
    label: str  # for the middle one


def read_patterns(files: Iterable[PathLike] = ()) -> dict[str, str]:
    """The report's patterns with their phonemes, and then those of the user's files, which win."""
    return _bundled_patterns() | {key: value for file in files for key, value in _patterns(file).items()}


def read_ratios(files: Iterable[PathLike] = ()) -> dict[str, Percentages]:
    """For each fused label, a percentage for each of its phonemes. The user's files win."""
    return _bundled_ratios() | {key: value for file in files for key, value in _ratios(file).items()}


def read_rewrites(file: PathLike | None = None) -> list[Rewrite]:
    """The rules of a file, or else the report's."""
    rules = []
    for place, fields in _rows(file or _BUNDLED / "sss.txt", "sss"):
        if len(fields) != 6:
            raise SpexpertError(f"{place}: expected five conditions and a new label, not {' '.join(fields)[:60]!r}")
        rules.append(Rewrite(tuple(fields[:5]), fields[5]))
    return rules


@cache
def event_symbols() -> frozenset[str]:
    """Those that the report knows in ATR's second layer."""
    return frozenset(part for pattern in _bundled_patterns() for part in re.split("[/,]", pattern.partition("|")[2]))


@cache
def _bundled_patterns() -> dict[str, str]:
    return _patterns(_BUNDLED / "patterns.txt")


@cache
def _bundled_ratios() -> dict[str, Percentages]:
    return _ratios(_BUNDLED / "ratios.txt")


def _patterns(file: PathLike) -> dict[str, str]:
    patterns: dict[str, str] = {}
    for place, fields in _rows(file, "patterns"):
        # A third column, as in the report, says where the pattern was first found.
        if len(fields) < 2 or not re.fullmatch(r"[^|]+\|[^|]+", fields[0]) or fields[2:3] in (["/"], [","]):
            raise SpexpertError(f"{place}: expected 'label|events phonemes', not {' '.join(fields)[:60]!r}")
        pattern, slots = fields[0], fields[1].split("/")
        if not all(map(_SLOT.fullmatch, slots)) or slots[0].startswith(CONTINUED):
            raise SpexpertError(f"{place}: {fields[1][:60]!r} is not a string of phonemes, such as */k,(i),s")
        if len(slots) not in (1, events := pattern.partition("|")[2].count("/") + 1):
            raise SpexpertError(f"{place}: {fields[1]!r} has {len(slots)} parts, and the pattern's events {events}")
        if patterns.setdefault(pattern, fields[1]) != fields[1]:
            raise SpexpertError(f"{place}: {pattern!r} already stands for {patterns[pattern]!r}")
    return patterns


def _ratios(file: PathLike) -> dict[str, Percentages]:
    ratios: dict[str, Percentages] = {}
    for place, fields in _rows(file, "ratios"):
        given = [number(field) for field in "".join(fields[1:2]).split(",")]
        shares = [share for share in given if share is not None and share >= 0]
        if len(shares) < len(given) or number("".join(fields[2:3])) is not None:
            raise SpexpertError(f"{place}: expected a row such as 'k,(u),s 70,0', not {' '.join(fields)[:60]!r}")
        count = fields[0].count(",") + 1
        if len(shares) == count - 1:
            shares.append(max(100 - sum(shares), 0))
        if len(shares) != count or abs(sum(shares) - 100) > 1:
            raise SpexpertError(f"{place}: {fields[1]!r} does not share 100% among the phonemes of {fields[0]!r}")
        if ratios.setdefault(fields[0], tuple(shares)) != tuple(shares):
            raise SpexpertError(f"{place}: {fields[0]!r} already has another ratio")
    return ratios


def _rows(file: PathLike, kind: str) -> Iterator[tuple[str, list[str]]]:
    """The line that names the format may be left out, as the report's own files have none."""
    for line, fields in spaced_rows(re.sub("#.*", "", narrow(read_text(file)))):
        if not fields[0].startswith("spexpert-"):
            yield f"{file}, line {line}", fields
        elif fields != [f"spexpert-atr-{kind}", VERSION]:
            wanted = f"spexpert-atr-{kind} {VERSION}"
            raise SpexpertError(f"{file}, line {line}: is {' '.join(fields)[:60]!r}, where {wanted!r} is needed")
