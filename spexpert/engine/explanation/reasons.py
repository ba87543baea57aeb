"""The evidence for a hypothesis, largest share first, and its table on a screen."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from spexpert.engine.engine import KnowledgeEngine
from spexpert.engine.evidence import Evidence
from spexpert.engine.explanation.wording import columns, cut, quantity, signed
from spexpert.engine.rule import Rule

NARROWEST_ABOUT = 34


@dataclass(frozen=True)
class Reason:
    """One piece of evidence. A hypothesis's shares add up to its certainty's."""

    rule: str
    summary: str
    """What the rule says of itself."""
    about: str
    """What was measured, in words."""
    table: str | None
    value: float | None
    unit: str
    share: float
    refutes: bool
    region: Any
    """Where the measurement was read, if its value says so."""

    def as_json(self) -> dict[str, Any]:
        return dict(vars(self))


def rules_by_name(engine: KnowledgeEngine) -> dict[str, Rule]:
    return {rule.name: rule for rule in engine.get_rules()}


def summary_of(engine: KnowledgeEngine, rule: str | None) -> str:
    return next((known.summary for known in engine.get_rules() if known.name == rule), "")


def reasons(engine: KnowledgeEngine, evidence: Iterable[Evidence]) -> list[Reason]:
    """Any that refutes comes first, and the rest by the size of their shares."""
    lines = sorted(evidence, key=lambda line: (not line.refutes, -abs(line.share)))
    summaries = {name: summary_of(engine, name) for name in {line.rule for line in lines}}
    return [
        Reason(x.rule, summaries[x.rule], x.about, x.table, x.value, x.unit, float(x.share), bool(x.refutes), x.where)
        for x in lines
    ]


def reason_table(evidence: Sequence[Reason], certainty: float, width: int, height: int | None = None) -> list[str]:
    """A heading, a line a piece and a total. What does not fit `height` is folded into one line that keeps the sum."""
    if not evidence:
        return ["No evidence was weighed."]
    room = len(evidence) if height is None else max(height - 2, 1)
    shown = evidence if len(evidence) <= room else evidence[: room - 1]
    rows = [["share", "evidence", "measured", "table", "rule"]]
    for reason in shown:
        share = "refutes" if reason.refutes else signed(reason.share)
        rows.append([share, reason.about, quantity(reason.value, reason.unit), reason.table or "", reason.rule])
    lines = columns(_narrowed(rows, width), "><><<")
    margin = max(len(row[0]) for row in rows)
    if rest := evidence[len(shown) :]:
        size = "smaller pieces" if shown else "pieces"
        lines.append(f"{signed(sum(reason.share for reason in rest)):>{margin}}  {len(rest)} {size} together")
    total = signed(sum(reason.share for reason in evidence))
    verdict = "but refuted" if evidence[0].refutes else f"which makes a certainty of {signed(certainty)}"
    return [cut(line, width) for line in [*lines, f"{total:>{margin}}  in all, {verdict}"]]


def _narrowed(rows: list[list[str]], width: int) -> list[list[str]]:
    """The rule's name goes first; then the words are cut short; the table's name goes only from a very small page."""

    def room_for_about(kept: int) -> int:
        return width - sum(max(len(row[i]) for row in rows) + 2 for i in range(kept) if i != 1)

    longest = max(len(row[1]) for row in rows)
    kept = 5 if room_for_about(5) >= longest else 4 if room_for_about(4) >= min(longest, NARROWEST_ABOUT // 2) else 3
    room = room_for_about(kept)
    return [[row[0], cut(row[1], room), *row[2:kept], *[""] * (5 - kept)] for row in rows]
