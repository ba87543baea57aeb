"""A stored firing as lines for a person."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from spexpert.engine.explanation.trace_format import Record
from spexpert.engine.explanation.wording import brief, call_text, columns, quantity, signed

SHOWN_OF_A_LIST = 4


def firing_lines(firing: Record, worlds: dict[int, Record], summary: str) -> Iterator[str]:
    span = "  {:.3f}-{:.3f} s".format(*firing["span"]) if firing["span"] else ""
    yield f"#{firing['number']}  {firing['rule']}  world {firing['world']}{span}"
    if summary:
        yield f"    {summary}"
    given = {name: value for name, value in firing["bindings"].items() if name not in firing["found"]}
    rows = [
        ("assuming", [_shown(fact) for fact in worlds.get(firing["world"], {}).get("assumptions", [])]),
        ("proves", [_shown(firing["proves"])] if firing["proves"] else []),
        ("given", _bindings({name: value for name, value in given.items() if value not in firing["facts"]})),
        ("goal", [_shown(fact) for fact in firing["goals"]]),
        ("found", _bindings(firing["found"])),
        ("declares", [_shown(fact) for fact in firing["declared"]]),
        ("retracts", [_shown(fact) for fact in firing["retracted"]]),
        *(("weighs", _change(change, firing["world"])) for change in firing["changes"]),
        ("poisons", [f"world {number}" for number in firing["poisoned"]]),
    ]
    for title, lines in rows:
        for position, line in enumerate(lines):
            yield f"    {'' if position else title:<9}{line}"


def _bindings(values: Record) -> list[str]:
    return [", ".join(f"{name}={_shown(value)}" for name, value in values.items())] if values else []


def _change(change: Record, world: int) -> list[str]:
    place = "" if change["world"] == world else f" in world {change['world']}"
    head = f"{_shown(change['hypothesis'])}{place}: {signed(change['before'])} → {signed(change['after'])}"
    rows = [
        [
            "refutes" if line["refutes"] else signed(line["share"] or 0),
            line["about"],
            quantity(line["value"], line["unit"]),
            line["table"] or "",
        ]
        for line in change["evidence"]
    ]
    return [head, *(f"  {line}" for line in (columns(rows, "><><") if rows else []))]


def _shown(value: Any) -> str:
    if isinstance(value, dict) and isinstance(value.get("fields"), dict):
        text = call_text(str(value.get("fact")), {name: _shown(item) for name, item in value["fields"].items()})
        return f"{text} {signed(value['certainty'])}" if isinstance(value.get("certainty"), float) else text
    if isinstance(value, list):
        more = ["…"] if len(value) > SHOWN_OF_A_LIST else []
        return f"({', '.join([*map(_shown, value[:SHOWN_OF_A_LIST]), *more])})"
    return brief(value)
