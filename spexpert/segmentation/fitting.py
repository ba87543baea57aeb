"""Fits a knowledge base's tables to labelled speech, and scores them on speech that was kept aside."""

from __future__ import annotations

import os
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from spexpert.acoustics.audio import Audio, read_audio
from spexpert.certainty import TableSet
from spexpert.certainty.fitting.descent import Schedule, descend, in_batches
from spexpert.certainty.fitting.knots import Knots
from spexpert.certainty.fitting.lessons import Lesson, Verdicts
from spexpert.engine.tallies import tally_of
from spexpert.errors import SpexpertError
from spexpert.files import PathLike
from spexpert.knowledge import Reader, Scored
from spexpert.labels import Interval, read_labels
from spexpert.segmentation.answers import Answers
from spexpert.segmentation.batch import Failure, Progress, each
from spexpert.segmentation.folders import Recording, find_labelled, labels_of
from spexpert.segmentation.loading import KnowledgeSource, TableSource
from spexpert.segmentation.reading import Window
from spexpert.segmentation.scoring import Comparison, compare, figures
from spexpert.segmentation.segmenter import Segmenter, cut_into_windows

ASIDE_ONE_IN = 5
FEWEST_CONSONANTS = 40
# Labels that belong to other recordings score about 0.05, and poor tables on good labels 0.3.
LEAST_AGREEMENT = 0.15
HYPOTHESES_A_STEP = 6000
STAYING_NEAR = Schedule(pull=300.0, smoothing=300.0, passes=8, rate=0.005)
_STEPS_OF_PROGRESS = 1000

References = Callable[[Recording, Audio], list[Interval]]


@dataclass(frozen=True)
class Fit:
    """The fitted tables, and the figures of `evaluate` on the speech kept aside, which is empty if none could be."""

    tables: TableSet
    before: dict[str, Any]
    after: dict[str, Any]
    fitted_seconds: float
    aside_seconds: float
    failures: tuple[Failure, ...] = ()


class _Piece(NamedTuple):
    """One window of a recording. It has a lesson unless it is kept aside."""

    seconds: float
    comparison: Comparison
    lesson: Lesson | None


def fit(
    speech: PathLike | Iterable[PathLike],
    *,
    knowledge: KnowledgeSource | None = None,
    tables: TableSource | None = None,
    only: Collection[str] | None = None,
    progress: Progress | None = None,
) -> Fit:
    """Fit `tables` to labelled recordings, given as files or folders. `only` names the tables that may change.

    Where the speech says little about a table, it stays near its start. The same speech gives the same tables.
    """
    paths = [speech] if isinstance(speech, str | os.PathLike) else speech
    recordings = [one for path in map(Path, paths) for one in _labelled(path)]
    return fit_recordings(recordings, _labels, Segmenter(knowledge, tables), only, progress)


def _labelled(path: Path) -> list[Recording]:
    if not path.is_file():
        return find_labelled(path)
    if (labels := labels_of(path)) is None:
        raise SpexpertError(f"{path}: has no labels beside it to fit to")
    return [Recording(path, path.stem, labels)]


def _labels(recording: Recording, audio: Audio) -> list[Interval]:
    assert recording.labels
    return read_labels(recording.labels, duration=audio.duration, rate=audio.file_rate)


def fit_recordings(
    recordings: Sequence[Recording],
    references: References,
    segmenter: Segmenter,
    only: Collection[str] | None = None,
    progress: Progress | None = None,
) -> Fit:
    if not recordings:
        raise SpexpertError("fitting needs labelled recordings, and none was given")
    reader = segmenter._engine
    knots = _knots(segmenter.tables, reader._fitted_parameters(), only)
    numbers = {one: number for number, one in enumerate(recordings)}

    def is_aside(recording: Recording, window: int) -> bool:
        """Whole files where there are enough of them, and otherwise parts of each."""
        return (numbers[recording] if len(recordings) >= ASIDE_ONE_IN else window) % ASIDE_ONE_IN == 2

    def study(recording: Recording) -> list[_Piece]:
        pieces = []
        for number, (window, reference) in enumerate(_windows(recording, references)):
            window = segmenter.read_window(window)
            lesson = None if is_aside(recording, number) else lesson_of(reader, knots, reference)
            pieces.append(_Piece(window.end - window.start, _compared(window, reference), lesson))
        return pieces

    failures: list[Failure] = []
    taught: list[_Piece] = []
    aside: dict[Recording, list[_Piece]] = {}

    def lessons() -> Iterator[Lesson]:
        for recording, pieces in each(recordings, study, _part(progress, 0.0, 0.65)):
            if isinstance(pieces, Failure):
                failures.append(pieces)
                continue
            for piece in pieces:
                (taught if piece.lesson is not None else aside.setdefault(recording, [])).append(
                    piece._replace(lesson=None)
                )
                if piece.lesson is not None and len(piece.lesson):
                    yield piece.lesson

    batches = in_batches(lessons(), HYPOTHESES_A_STEP)
    _refuse_poor_labels(recordings, [piece.comparison for piece in taught])
    fitted = knots.tables_of(descend(knots, batches, STAYING_NEAR, _part(progress, 0.65, 0.88)))

    def check(recording: Recording) -> list[Comparison]:
        windows = [x for number, x in enumerate(_windows(recording, references)) if is_aside(recording, number)]
        return [_compared(refitted.read_window(window), reference) for window, reference in windows]

    refitted, before = segmenter.with_tables(fitted), [piece for pieces in aside.values() for piece in pieces]
    checks = each(list(aside), check, _part(progress, 0.88, 1.0))
    after = [one for _, outcome in checks if not isinstance(outcome, Failure) for one in outcome]
    scores = [figures(x) if x else {} for x in ([piece.comparison for piece in before], after)]
    seconds = [sum(piece.seconds for piece in pieces) for pieces in (taught, before)]
    return Fit(fitted, scores[0], scores[1], seconds[0], seconds[1], tuple(failures))


def lesson_of(reader: Reader, knots: Knots, reference: list[Interval]) -> Lesson:
    """What the reader's last reading teaches."""
    if (own := reader._lesson(knots, reference)) is not None:
        return own
    answers = Answers(reference)
    intervals = [found for found in reader.collect(Scored()) or reader.chosen() if found.certainty > -1]
    right = [answers.matched(x["label"], x["start"] / 1000, x["end"] / 1000) is not None for x, _, _ in intervals]
    return Verdicts(tally_of(reader, knots, intervals), np.array(right, bool))


def _knots(tables: TableSet, parameters: Iterable[str], only: Collection[str] | None) -> Knots:
    for name in only or ():
        if name not in tables.tables:
            raise SpexpertError(f"{tables.source}: has no table '{name}' to fit")
    knots = Knots(tables, parameters, only)
    if not knots.free.any():
        raise SpexpertError(f"{tables.source}: nothing to fit, since {'that table is' if only else 'all are'} locked")
    return knots


def _windows(recording: Recording, references: References) -> Iterator[tuple[Window, list[Interval]]]:
    audio = read_audio(recording.audio)
    reference = references(recording, audio)
    for window in cut_into_windows(audio):
        start, end = window.sound.start_ms / 1000, window.sound.end_ms / 1000
        yield window, [one for one in reference if one.end > start and one.start < end]


def _compared(window: Window, reference: list[Interval]) -> Comparison:
    def own(intervals: Iterable[Interval]) -> list[Interval]:
        return [one for one in intervals if window.start <= (one.start + one.end) / 2 < window.end]

    return compare(own(reference), own(window.segments))


def _refuse_poor_labels(recordings: Sequence[Recording], comparisons: list[Comparison]) -> None:
    place, scores = os.path.commonpath([os.path.abspath(one.audio) for one in recordings]), figures(comparisons)
    if scores["consonants"] < FEWEST_CONSONANTS:
        raise SpexpertError(
            f"{place}: too few labels to fit to: {scores['consonants']} consonants besides those kept aside, "
            f"and {FEWEST_CONSONANTS} are needed"
        )
    if scores["f1"] < LEAST_AGREEMENT:
        raise SpexpertError(
            f"{place}: the labels do not match the audio (f1 {scores['f1']:.2f} before fitting): "
            "check that they belong to these recordings, and their time unit"
        )


def _part(progress: Progress | None, first: float, last: float) -> Progress | None:
    return progress and partial(_report, progress, first, last)


def _report(progress: Progress, first: float, last: float, done: int, total: int) -> None:
    reached, earlier = (round(_STEPS_OF_PROGRESS * (first + (last - first) * x / total)) for x in (done, done - 1))
    for step in range(earlier + 1, reached + 1):
        progress(step, _STEPS_OF_PROGRESS)
