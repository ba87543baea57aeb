"""Why a label was not given at some time."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from spexpert.engine.explanation import Obstacle
from spexpert.engine.explanation.obstacles import Inquiry
from spexpert.engine.explanation.wording import wrapped
from spexpert.knowledge.facts import Candidate, Scored
from spexpert.labels.intervals import Seconds
from spexpert.segmentation.explain_lattice import in_words, locate
from spexpert.segmentation.explain_records import VERSION
from spexpert.segmentation.reading import Reading


@dataclass(frozen=True)
class WhyNot:
    label: str
    at: Seconds
    outcome: str
    """"chosen" after all, "beaten", "refuted", "unfinished" (a candidate that was never scored) or "not proposed"."""
    answer: str
    obstacles: list[Obstacle] = field(default_factory=list)

    def text(self, width: int = 100, height: int | None = 40) -> str:
        lines = wrapped(self.answer, width) + [line for found in self.obstacles for line in found.lines(width)]
        return "\n".join(lines[:height])

    def __str__(self) -> str:
        return self.text()

    def as_json(self) -> dict[str, Any]:
        return {"version": VERSION, **vars(self), "obstacles": [found.as_json() for found in self.obstacles]}


def why_not(reading: Reading, at: Seconds, label: str) -> WhyNot:
    """The rival that beat `label` at this time, the evidence that refuted it, or the first condition that failed."""
    lattice, segment = locate(reading, at)
    if segment is not None and segment.label == label:
        return WhyNot(label, at, "chosen", f"It is {label} at {at:.3f} s.")
    inquiry = Inquiry(lattice.engine, name=in_words)
    for loser in lattice.losers:
        if loser.label == label and loser.start <= at <= loser.end:
            return WhyNot(label, at, "beaten", f"{in_words(loser._fact)} lost: {lattice.defeat(loser)[1]}.")
    for candidate in lattice.unscored:
        if candidate.label == label and candidate.start <= at <= candidate.end:
            fallen = inquiry.downfalls(candidate._fact)
            obstacles = fallen or inquiry.obstacles(Scored(segment=candidate._fact["segment"]))
            answer = f"{in_words(candidate._fact)}: {lattice.downfall(candidate)}."
            return WhyNot(label, at, "refuted" if fallen else "unfinished", answer, obstacles)
    answer = f"No rule proposed {label} at {at:.3f} s."
    return WhyNot(label, at, "not proposed", answer, inquiry.shortfalls(Candidate(label=label)))
