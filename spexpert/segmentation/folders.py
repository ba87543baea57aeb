"""Finds the recordings and label files in folders."""

from __future__ import annotations

import logging
import os
import unicodedata
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from spexpert.acoustics.audio import AUDIO_SUFFIXES
from spexpert.errors import SpexpertError
from spexpert.files import PathLike, reason
from spexpert.labels.formats import FORMATS

_log = logging.getLogger(__name__)
# Where a recording has labels in several formats, the first of these is read.
_LABEL_SUFFIXES = list(dict.fromkeys([".lab", FORMATS["textgrid"].suffix.lower()]))


@dataclass(frozen=True)
class Recording:
    audio: Path
    name: str  # the path from the folder that was named, less its suffix: results go under this name
    labels: Path | None = None


def find_recordings(paths: Iterable[PathLike]) -> list[Recording]:
    """Each file named, and the audio in and under each folder named. A missing file fails later, in its turn."""
    recordings: dict[str, Recording] = {}
    for path in map(Path, paths):
        if not path.is_dir():
            found = [Recording(path, path.stem)]
        elif not (found := [Recording(file, _name(file, path)) for file in _files(path, AUDIO_SUFFIXES)]):
            raise SpexpertError(f"{path}: holds no audio files (such as .wav, .flac or .mp3)")
        for recording in found:
            recordings.setdefault(os.path.abspath(recording.audio), recording)
    return list(recordings.values())


def find_labelled(folder: PathLike) -> list[Recording]:
    """The recordings that have a label file beside them. Files without a partner are named in a warning."""
    folder = Path(folder)
    if not folder.is_dir():
        raise SpexpertError(f"{folder}: {'not a folder' if folder.exists() else 'no such folder'}")
    recordings, labels = with_labels(folder)
    if not (paired := [one for one in recordings if one.labels]):
        raise SpexpertError(f"{folder}: no recording has labels beside it (STEM.lab or STEM.TextGrid)")
    _warn_of([one.audio for one in recordings if not one.labels], "no labels")
    _warn_of(sorted(labels.difference(one.labels for one in paired)), "no audio")
    return paired


def with_labels(folder: Path) -> tuple[list[Recording], set[Path]]:
    """Every recording, with its label file if it has one; and the label files, paired or not."""
    recordings = find_recordings([folder])
    labels: dict[str, Path] = {}
    for file in sorted(_files(folder, _LABEL_SUFFIXES), key=lambda file: _LABEL_SUFFIXES.index(file.suffix.lower())):
        labels.setdefault(_composed(_name(file, folder)), file)
    recordings = [replace(one, labels=labels.get(_composed(one.name))) for one in recordings]
    return recordings, set(labels.values())


def _files(folder: Path, suffixes: Collection[str]) -> Iterator[Path]:
    """In the order of their names. Hidden ones, such as the ._ files of macOS, are passed over."""

    def refuse(error: OSError) -> None:
        raise SpexpertError(f"{error.filename}: {reason(error)}") from error

    seen = set()
    for parent, folders, names in os.walk(folder, onerror=refuse, followlinks=True):
        seen.add(os.path.realpath(parent))
        visible = (name for name in folders if not name.startswith("."))
        folders[:] = sorted(name for name in visible if os.path.realpath(os.path.join(parent, name)) not in seen)
        for name in sorted(names):
            if not name.startswith(".") and os.path.splitext(name)[1].lower() in suffixes:
                yield Path(parent, name)


def _name(file: Path, folder: Path) -> str:
    return file.relative_to(folder).with_suffix("").as_posix()


def _composed(name: str) -> str:
    return unicodedata.normalize("NFC", name)


def _warn_of(files: list[Path], lack: str) -> None:
    if files:
        more = f" and {len(files) - 10} more" if len(files) > 10 else ""
        _log.warning("left out, with %s: %s%s", lack, ", ".join(map(str, files[:10])), more)
