"""Does one job on many recordings, so that a bad file does not stop the others."""

from __future__ import annotations

import logging
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from spexpert.acoustics.audio import read_audio
from spexpert.errors import SpexpertError
from spexpert.files import write_atomically
from spexpert.labels.formats import format_named, render_labels
from spexpert.segmentation.folders import Recording
from spexpert.segmentation.segmenter import Segmenter

_log = logging.getLogger(__name__)

Result = TypeVar("Result")
Progress = Callable[[int, int], None]  # told how many recordings are done, and of how many


@dataclass(frozen=True)
class Failure:
    recording: Recording
    message: str  # one line, which names the file


def each(
    recordings: Sequence[Recording], job: Callable[[Recording], Result], progress: Progress | None = None
) -> Iterator[tuple[Recording, Result | Failure]]:
    """Each recording with its result, in order. A failure is also logged, as an error."""
    for done, recording in enumerate(recordings, 1):
        outcome: Result | Failure
        try:
            outcome = job(recording)
        except Exception as error:  # a rule is anyone's Python, and may raise anything
            outcome = Failure(recording, _describe(error, recording))
            _log.error("%s", outcome.message)
            _log.debug("where it was raised:", exc_info=True)
        if progress:
            progress(done, len(recordings))
        yield recording, outcome


def _describe(error: Exception, recording: Recording) -> str:
    message = str(error) if isinstance(error, SpexpertError) else f"{type(error).__name__}: {error}"
    message += "".join(f" ({note})" for note in getattr(error, "__notes__", ()))
    named = any(file and message.startswith(str(file)) for file in (recording.audio, recording.labels))
    return message if named else f"{recording.audio}: {message}"


def segment_to_text(segmenter: Segmenter, recording: Recording, format: str) -> str:
    audio = read_audio(recording.audio)
    return render_labels(segmenter.segment(audio), format, duration=audio.duration)


def segment_to_folder(
    segmenter: Segmenter,
    recordings: Sequence[Recording],
    out: Path,
    *,
    format: str = "lab",
    overwrite: bool = False,
    progress: Progress | None = None,
) -> list[Failure]:
    """Write a label file for each recording. Nothing is begun if any result would replace another file."""
    targets = _targets(recordings, out, format_named(format).suffix, overwrite)
    failures = []
    for recording, text in each(recordings, lambda one: segment_to_text(segmenter, one, format), progress):
        if isinstance(text, Failure):
            failures.append(text)
        else:
            # Outside the job: a disk that is full or read-only would fail every other file too.
            write_atomically(targets[recording], text, overwrite=overwrite)
    return failures


def _targets(recordings: Sequence[Recording], out: Path, suffix: str, overwrite: bool) -> dict[Recording, Path]:
    if out.exists() and not out.is_dir():
        raise SpexpertError(f"{out}: is a file, and --out needs a folder")
    sources: dict[Path, Recording] = {}
    for recording in recordings:
        target = out / (recording.name + suffix)
        if (first := sources.setdefault(target, recording)) is not recording:
            raise SpexpertError(f"{first.audio} and {recording.audio} would both be written to {target}")
    if not overwrite and (taken := [target for target in sources if target.exists()]):
        others = f", as do {len(taken) - 1} more" if len(taken) > 1 else ""
        raise SpexpertError(f"{taken[0]}: already exists{others} (use --force to overwrite)")
    return {recording: target for target, recording in sources.items()}
