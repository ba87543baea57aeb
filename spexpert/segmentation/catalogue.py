"""Lists the rules of a knowledge base, and counts how often they fire."""

from __future__ import annotations

from collections import Counter
from typing import Any

from spexpert.acoustics.audio import read_audio
from spexpert.files import PathLike
from spexpert.segmentation.batch import Failure, Progress, each
from spexpert.segmentation.folders import Recording, find_recordings
from spexpert.segmentation.loading import KnowledgeSource, TableSource
from spexpert.segmentation.segmenter import Segmenter, cut_into_windows

Entry = dict[str, Any]


def rules(
    *, knowledge: KnowledgeSource | None = None, tables: TableSource | None = None, fired: PathLike | None = None
) -> list[Entry]:
    """Each rule's "name", "class", "summary" and "tables"; given a folder, also how often it "fired" on that."""
    return catalogue(Segmenter(knowledge, tables), fired)[0]


def catalogue(
    segmenter: Segmenter, folder: PathLike | None, progress: Progress | None = None
) -> tuple[list[Entry], list[Failure]]:
    engine = segmenter.knowledge(segmenter.tables)
    entries = [
        {"name": rule.name, "class": rule.group, "summary": rule.summary, "tables": rule.tables}
        for rule in engine.get_rules()
    ]
    if folder is None:
        return entries, []

    def firings(recording: Recording) -> Counter[str]:
        counts: Counter[str] = Counter()
        for window in cut_into_windows(read_audio(recording.audio)):
            engine.read(window.sound)
            counts.update(engine.get_fired())
        return counts

    total: Counter[str] = Counter()
    failures = []
    for _, outcome in each(find_recordings([folder]), firings, progress):
        if isinstance(outcome, Failure):
            failures.append(outcome)
        else:
            total.update(outcome)
    return [{**entry, "fired": total[str(entry["name"])]} for entry in entries], failures
