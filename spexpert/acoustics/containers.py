"""Opens a recording for libsndfile, whatever wraps its samples: a sound header, a wrong one, none, or m4a."""

from __future__ import annotations

import io
import logging
import os
import re
import shutil
import stat
import struct
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from typing import Any, BinaryIO

import numpy as np
import soundfile

from spexpert.errors import SpexpertError
from spexpert.files import PathLike, carried

RAW_SUFFIXES = frozenset({".raw", ".pcm", ".ad", ".8k", ".12k", ".16k", ".20k"})
LOWEST_RATE, HIGHEST_RATE = 4000, 768000
_HEADER = re.compile(rb"RIF[FX]|riff|RF64|FORM|fLaC|OggS|NIST_1A|\.snd|dns\.|caff|ID3[\2-\4]")
# Told by their first bytes, so that ffmpeg never opens a playlist that names other files.
_FOR_FFMPEG = {
    "m4a": (rb"....ftyp", "mov"),
    "WebM": (rb"\x1a\x45\xdf\xa3", "matroska"),
    "WMA": (rb"\x30\x26\xb2\x75", "asf"),
    "AMR": (rb"#!AMR", "amr"),
    "compressed SPHERE": (rb"NIST_1A.*embedded-shorten", "nistsphere"),
    "AAC": (rb"\xff[\xf1\xf9]", "aac"),
}
_CHUNK_NAME = re.compile(rb"[A-Za-z_][\w ]{3}")
_MOST_CHUNKS = 1000
_MP3_HEADER = 4  # bytes

_log = logging.getLogger(__name__)


class _Forward(soundfile.SoundFile):
    """Read from start to end. soundfile otherwise seeks after each block, which garbles MP3 at that place."""

    def seekable(self) -> bool:
        return False


class Container:
    """A recording that can be opened more than once."""

    def __init__(self, file: BinaryIO, view: Callable[[int], Any] | None = None, **layout: Any) -> None:
        """`view` gives what libsndfile is to read. It closes a descriptor that it fails to open, so it gets a copy."""
        # On Windows a descriptor means nothing to a library with another C runtime, so Python reads for it there.
        self._file, self._view, self._layout = file, view or (_View if sys.platform == "win32" else os.dup), layout

    def open(self) -> soundfile.SoundFile:
        descriptor = self._file.fileno()
        os.lseek(descriptor, 0, os.SEEK_SET)
        return _Forward(self._view(descriptor), **self._layout)


@contextmanager
def opened(path: PathLike, raw_rate: int | None, byte_order: str | None) -> Iterator[Container]:
    source, suffix = str(path), os.path.splitext(path)[1].lower()
    with ExitStack() as stack:
        data = carried(path)
        file: BinaryIO = stack.enter_context(open(path, "rb")) if data is None else io.BytesIO(data)
        if data is not None or not stat.S_ISREG(os.fstat(file.fileno()).st_mode):  # libsndfile seeks, and a pipe cannot
            pipe, file = file, stack.enter_context(tempfile.TemporaryFile())
            shutil.copyfileobj(pipe, file)
            file.seek(0)
        if not (head := file.read(1024)):
            raise SpexpertError(f"{source}: the file is empty")
        kind = next((name for name, (mark, _) in _FOR_FFMPEG.items() if re.match(mark, head, re.DOTALL)), None)
        # Bare samples can begin as MP3 and AAC do, so there the name decides.
        marked = _HEADER.match(head) or kind not in (None, "AAC") or suffix in (".mp3", ".aac")
        if not marked and (raw_rate or suffix in RAW_SUFFIXES):
            rate, order = _raw_rate(raw_rate, suffix, source), _byte_order(file, byte_order, source)
            yield Container(file, format="RAW", subtype="PCM_16", channels=1, samplerate=rate, endian=order)
        elif kind:
            decoded = stack.enter_context(tempfile.TemporaryFile())
            _run_ffmpeg(file, decoded, kind, source)
            yield Container(decoded)
        elif not marked and suffix not in (".htk", ".voc", ".sf") and not _is_mp3(head):
            raise SpexpertError(f"{source}: cannot be read as audio (no known header; bare 16-bit PCM needs --rate)")
        elif _is_mp3_of_no_stated_length(file, head):
            yield Container(file, _Endless)
        elif patch := _true_length(file, head, source):
            yield Container(file, partial(_Patched, *patch))
        else:
            yield Container(file)


def _is_mp3(head: bytes) -> bool:
    return bool(re.match(rb"\0*\xff[\xe2\xe3\xf2\xf3\xfa\xfb]", head))


def _is_mp3_of_no_stated_length(file: BinaryIO, head: bytes) -> bool:
    if head.startswith(b"ID3"):
        file.seek(10 + sum(byte << shift for byte, shift in zip(head[6:10], (21, 14, 7, 0), strict=False)))
        head = file.read(1024)
    return _is_mp3(head) and not re.search(b"Xing|Info", head.lstrip(b"\0")[:48])


def _raw_rate(rate: int | None, suffix: str, source: str) -> int:
    rate = rate or (1000 * int(suffix[1:-1]) if suffix.endswith("k") else None)
    if rate is None:
        raise SpexpertError(f"{source}: has no header, so give its sampling rate with --rate")
    if not LOWEST_RATE <= rate <= HIGHEST_RATE:
        raise SpexpertError(f"{source}: the sampling rate must be {LOWEST_RATE} to {HIGHEST_RATE} Hz, not {rate}")
    return rate


def _byte_order(file: BinaryIO, stated: str | None, source: str) -> str:
    """Sound moves in small steps, and with its bytes swapped it is loud noise."""
    if stated not in (None, "little", "big"):
        raise SpexpertError(f"{source}: the byte order is little or big, not {stated!r}")
    file.seek(max(os.fstat(file.fileno()).st_size // 4 * 2 - (1 << 17), 0))
    data = file.read(1 << 18)
    little, big = (
        np.abs(np.diff(np.frombuffer(data, f"{order}i2", len(data) // 2).astype(float))).sum() for order in "<>"
    )
    heard = "little" if little < big / 2 else "big" if big < little / 2 else None
    if stated and heard and stated != heard:
        _log.warning("%s: is read as %s-endian, as told, but looks %s-endian", source, stated, heard)
    if not stated and not heard and little != big:
        raise SpexpertError(f"{source}: looks like 16-bit sound in neither byte order: give --byte-order if it is")
    return stated or heard or "little"


def _run_ffmpeg(file: BinaryIO, decoded: BinaryIO, kind: str, source: str) -> None:
    import subprocess

    if not (ffmpeg := shutil.which("ffmpeg")):
        raise SpexpertError(f"{source}: reading {kind} needs ffmpeg, which is not installed: install it, or use WAV")
    with tempfile.TemporaryDirectory() as folder:
        path = os.path.abspath(source)
        if carried(source) is not None or not os.path.isfile(path) or path.startswith("/dev/"):
            file.seek(0)
            with open(path := os.path.join(folder, "piped"), "wb") as copy:
                shutil.copyfileobj(file, copy)
        reading = ["-nostdin", "-v", "error", "-f", _FOR_FFMPEG[kind][1], "-i", f"file:{path}"]
        writing = ["-map", "0:a:0", "-map_metadata", "-1", "-c:a", "pcm_f32be", "-f", "au", "-"]
        process = subprocess.run([ffmpeg, *reading, *writing], stdout=decoded, stderr=subprocess.PIPE)
    if process.returncode:
        cause = (process.stderr.decode(errors="replace").strip() or "no reason given").splitlines()[0]
        raise SpexpertError(f"{source}: ffmpeg cannot read it as {kind} ({cause.rpartition('] ')[2]})")


def _true_length(file: BinaryIO, head: bytes, source: str) -> tuple[int, bytes] | None:
    """Where to write what, if a WAV or AIFF header claims too few samples. A recorder that died leaves it so."""
    form, name = {b"RIFF": ("<4sI", b"data"), b"FORM": (">4sI", b"SSND")}.get(head[:4], ("", b""))
    size, at = os.fstat(file.fileno()).st_size, 12
    for _ in range(_MOST_CHUNKS if form else 0):
        file.seek(at)
        if len(heading := file.read(8)) < 8:
            return None
        chunk, claimed = struct.unpack(form, heading)
        there = size - at - 8
        if chunk == name:
            if claimed == there or (claimed < there and _only_tags_follow(file, at + 8 + claimed, size, form)):
                return None
            if 0 < claimed < 0x7FFF0000:  # the others mean that the writer did not know
                message = "%s: its header claims %d bytes of sound and it holds %d, which are all read"
                _log.warning(message, source, claimed, there, extra={"kind": "length"})
            return at, struct.pack(form, name, min(there, 0xFFFFFFFF))
        at += 8 + claimed + claimed % 2
    return None


def _only_tags_follow(file: BinaryIO, at: int, size: int, form: str) -> bool:
    file.seek(at)
    rest = file.read(9).removeprefix(b"\0")
    if len(rest) < 8 or rest.startswith((b"ID3", b"TAG")):
        return True
    chunk, length = struct.unpack(form, rest[:8])
    return bool(_CHUNK_NAME.fullmatch(chunk)) and (length <= size - at or chunk == b"LIST")


class _View(io.FileIO):
    def __init__(self, descriptor: int) -> None:
        super().__init__(descriptor, closefd=False)

    def seek(self, offset: int, whence: int = os.SEEK_SET, /) -> int:
        try:
            return super().seek(offset, whence)
        except OSError:  # called from C, which can take no exception
            return self.tell()


class _Patched(_View):
    """A file as it would be with a few bytes changed."""

    def __init__(self, at: int, patch: bytes, descriptor: int) -> None:
        super().__init__(descriptor)
        self._at, self._patch = at, patch

    def readinto(self, buffer: Any, /) -> int:
        first, view = self.tell(), memoryview(buffer)
        count = super().readinto(view) or 0
        for at in range(max(first, self._at), min(first + count, self._at + len(self._patch))):
            view[at - first] = self._patch[at - self._at]
        return count


class _Endless(_View):
    """Seems far longer than it is. libsndfile stops at a length that it guesses from the first frame's bit rate."""

    def seek(self, offset: int, whence: int = os.SEEK_SET, /) -> int:
        beyond = 64 * os.fstat(self.fileno()).st_size if whence == os.SEEK_END else 0
        return super().seek(offset + beyond, whence)

    def readinto(self, buffer: Any, /) -> int:
        if self.tell() <= os.fstat(self.fileno()).st_size:
            count = super().readinto(buffer) or 0
            if count == 0 or len(buffer) <= _MP3_HEADER:
                return count if count == len(buffer) else 0
        else:
            count = 0
        # Zeros finish a frame that was cut short, and stand where the decoder looks for a closing tag.
        memoryview(buffer)[count:] = bytes(len(buffer) - count)
        return len(buffer)
