"""What HTK and HTS add to plain lines: master label files, and labels that name a phoneme's context and state."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import PurePosixPath

from spexpert.delimited import Row, spaced_rows
from spexpert.errors import SpexpertError
from spexpert.labels.formats import lab
from spexpert.labels.intervals import Annotation, Interval, Tier
from spexpert.labels.phonemes import is_known

MASTER_MARK = "#!MLF!#"
_TRIPHONE = re.compile(r"[^-\s]++-([^-+\s]++)\+")
_BIPHONE = re.compile(r"\w++-(\w++)|(\w++)\+\w++")
_STATE = re.compile(r"(.+)\[(\d{1,3})\]")
_ESCAPES = re.compile(r"(?:\\[0-3][0-7]{2})++")
_SEARCH_MODES = frozenset({"->", "=>"})


def is_master(text: str) -> bool:
    return text.lstrip().startswith(MASTER_MARK)


def master_entries(text: str, source: str) -> dict[str, list[Row]]:
    """The rows of each utterance, by its path less wildcards and suffix."""
    entries: dict[str, list[Row]] = {}
    rows: list[Row] | None = None
    for row in spaced_rows(text):
        first = row.fields[0]
        if first.startswith('"') and not _SEARCH_MODES.isdisjoint(row.fields):
            cause = "this entry points to a folder of label files: give that folder instead"
            raise SpexpertError(f"{source}, line {row.line}: {cause}")
        if first.startswith('"'):
            name, rows = _name(" ".join(row.fields)), []
            if entries.setdefault(name, rows) is not rows:
                raise SpexpertError(f"{source}, line {row.line}: {name!r} is there twice")
        elif first in (".", MASTER_MARK):
            rows = None
        elif first == "///":
            rows = []  # a second choice of transcription, which nobody keeps
        elif rows is not None:
            rows.append(row)
        elif not first.startswith("#"):
            raise SpexpertError(f"{source}, line {row.line}: expected a file's name in quotes, not {first[:60]!r}")
    return entries


def _unescaped(name: str, errors: str = "strict") -> str:
    """HTK writes bytes beyond ASCII as octal escapes. Those that cannot be decoded stay as they are."""

    def decoded(match: re.Match[str]) -> str:
        try:
            return bytes(int(code, 8) for code in match[0].split("\\")[1:]).decode(errors=errors)
        except UnicodeDecodeError:
            return match[0]

    return _ESCAPES.sub(decoded, name)


def _name(line: str) -> str:
    """Safe to write under a folder."""
    path = _unescaped(line.split('"')[1], "replace").replace("\\", "/").replace("\0", "")
    parts = [part for part in path.split("/") if part.strip("*.") and not part.endswith(":")] or ["unnamed"]
    return "/".join([*parts[:-1], PurePosixPath(parts[-1]).stem])


def render_master(utterances: Mapping[str, Annotation]) -> str:
    entries = (f'"*/{name}.lab"\n{lab.render_htk(annotation)}.\n' for name, annotation in utterances.items())
    return f"{MASTER_MARK}\n{''.join(entries)}"


def without_context(tier: Tier) -> Tier:
    """Each phoneme once and by its own name, where the labels are triphones, full-context labels or HMM states."""
    intervals = (one._replace(label=_unescaped(one.label)) if "\\" in one.label else one for one in tier.intervals)
    pairs = list(_states_joined(zip(tier.lines, intervals, strict=True)))
    if 3 * sum(bool(_TRIPHONE.match(one.label)) for _, one in pairs) >= len(pairs) - 4:
        pairs = [(line, one._replace(label=_centre(one.label))) for line, one in pairs]
    return replace(tier, intervals=tuple(one for _, one in pairs), lines=tuple(line for line, _ in pairs))


def _states_joined(pairs: Iterable[tuple[int, Interval]]) -> list[tuple[int, Interval]]:
    joined: list[tuple[int, Interval]] = []
    last_state = None
    for line, one in pairs:
        match = _STATE.fullmatch(one.label)
        if match and last_state is not None and int(match[2]) > last_state and joined[-1][1].label == match[1]:
            joined[-1] = joined[-1][0], joined[-1][1]._replace(end=max(one.end, joined[-1][1].end))
        else:
            joined.append((line, one._replace(label=match[1]) if match else one))
        last_state = int(match[2]) if match else None
    return joined


def _centre(label: str) -> str:
    if match := _TRIPHONE.match(label):
        return match[1]
    match = _BIPHONE.fullmatch(label)
    return centre if match and not is_known(label) and is_known(centre := match[1] or match[2]) else label
