"""The one place where text files are decoded and any file is written."""

from __future__ import annotations

import codecs
import os
import re
import stat
import unicodedata
from pathlib import Path

from spexpert.errors import SpexpertError

__all__ = ["PathLike", "decode_text", "read_text", "reason", "refuse_to_overwrite", "write_atomically"]

PathLike = str | os.PathLike[str]

LARGEST_TEXT_BYTES = 256 << 20
_MARKS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16, whose mark begins this one
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROL = re.compile("[\x00-\x08\x0e-\x1f]")


def reason(error: OSError) -> str:
    """The cause alone, to follow a file's name."""
    text = error.strerror or str(error)
    return text[:1].lower() + text[1:]


def read_text(path: PathLike) -> str:
    """A text file as `decode_text` gives it."""
    try:
        with open(path, "rb") as file:
            size = os.fstat(file.fileno()).st_size
            data = b"" if size > LARGEST_TEXT_BYTES else file.read(size or LARGEST_TEXT_BYTES + 1)
    except OSError as error:
        raise SpexpertError(f"{path}: {reason(error)}") from error
    if max(size, len(data)) > LARGEST_TEXT_BYTES:
        raise SpexpertError(f"{path}: too large for a text file (the limit is {LARGEST_TEXT_BYTES >> 20} MB)")
    return decode_text(data, str(path))


def decode_text(data: bytes, source: str) -> str:
    """UTF-8, UTF-16, EUC-JP or Shift-JIS as composed (NFC) text whose lines end in a line feed alone."""
    for encoding in _likely_encodings(data):
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        if not _CONTROL.search(text):
            return unicodedata.normalize("NFC", text.replace("\r\n", "\n").replace("\r", "\n"))
    raise SpexpertError(f"{source}: not text in UTF-8, UTF-16, Shift-JIS or EUC-JP")


def _likely_encodings(data: bytes) -> tuple[str, ...]:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return (encoding,)
    if 0 in data:
        return ("utf-16-le",) if data[1::2].count(0) > data[::2].count(0) else ("utf-16-be",)
    # Most EUC-JP also decodes as Shift-JIS, into nonsense; the reverse is rare.
    return ("utf-8", "euc_jp", "cp932")


def refuse_to_overwrite(path: PathLike) -> None:
    """Raise if `path` exists. Call it before long work whose result could not be saved."""
    if os.path.lexists(path):
        raise SpexpertError(f"{path}: already exists (use --force to overwrite it)")


def write_atomically(path: PathLike, content: str | bytes, *, overwrite: bool) -> None:
    """Write a whole file or leave things as they were. Text is UTF-8, and missing folders are made."""
    data = content.encode("utf-8", "backslashreplace") if isinstance(content, str) else content
    if not overwrite:
        refuse_to_overwrite(path)
    try:
        if os.path.exists(path) and not os.path.isfile(path):
            Path(path).write_bytes(data)  # a device or a pipe must not be replaced by a file
        else:
            _write_and_rename(Path(os.path.realpath(path)), data, overwrite)
    except OSError as error:
        in_the_way = isinstance(error, FileExistsError | NotADirectoryError)
        cause = "a file stands where its folder should be" if in_the_way else reason(error)
        raise SpexpertError(f"{path}: cannot be written: {cause}") from error


def _write_and_rename(target: Path, data: bytes, overwrite: bool) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    draft = target.with_name(f".spexpert-{os.urandom(6).hex()}.part")
    try:
        with open(draft, "xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if not overwrite:
            refuse_to_overwrite(target)
        elif target.exists():
            draft.chmod(stat.S_IMODE(target.stat().st_mode))
        os.replace(draft, target)
    finally:
        draft.unlink(missing_ok=True)
