"""The colours and type of every picture. Nothing here changes matplotlib's settings for the caller.

The hues are from Okabe and Ito's palette for colour-blind readers, and no meaning rests on hue alone.
"""

from __future__ import annotations

import unicodedata
from dataclasses import replace
from functools import cache, lru_cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from matplotlib import font_manager
from matplotlib.font_manager import FontProperties
from matplotlib.ft2font import FT2Font

BLUE, SKY, GREEN, YELLOW = "#0072b2", "#56b4e9", "#009e73", "#f0e442"
ORANGE, VERMILION, PURPLE = "#e69f00", "#d55e00", "#cc79a7"
INK, MUTED, RULE, PANEL, PAPER = "#1a1a1a", "#5c5c5c", "#c4c4c4", "#f4f4f4", "#ffffff"
PALE_BLUE, PALE_ORANGE, PALE_YELLOW = "#dcedf9", "#fbdfc4", "#fcf7c2"
DARK_VERMILION, FAINT = "#a84300", "#9a9a9a"  # for small text: a warning, and what cannot be used
RIGHT, WRONG = BLUE, VERMILION

SMALL, NORMAL, LARGE = 8.0, 9.0, 11.5  # points

_LATIN = "DejaVu Sans"  # comes with matplotlib


@cache
def families() -> tuple[str, ...]:
    """A Latin font and a Japanese one. Both are installed with the package, so a picture is the same everywhere."""
    # Found and not imported: importing it would change the font of all the caller's figures.
    package = find_spec("matplotlib_fontja")
    files = sorted(Path(package.origin).parent.glob("fonts/*.ttf")) if package and package.origin else []
    if not files:
        return (_LATIN,)
    font_manager.fontManager.addfont(files[0])
    entry = font_manager.ttfFontProperty(FT2Font(str(files[0])))
    font_manager.fontManager.ttflist.append(replace(entry, weight="bold"))  # or each bold text would warn
    return _LATIN, entry.name


def literal(**more: Any) -> dict[str, Any]:
    """Keywords for any matplotlib text: Japanese has a font, and `$` or `_` is not read as mathematics."""
    return {"family": list(families()), "parse_math": False, "usetex": False, **more}


def settings() -> dict[Any, Any]:
    """The same, with sizes and colours, for `matplotlib.rc_context` round the making of a whole figure."""
    return {
        "font.family": list(families()),
        "font.size": NORMAL,
        "text.parse_math": False,
        "text.usetex": False,
        "text.color": INK,
        "axes.edgecolor": MUTED,
        "axes.labelcolor": INK,
        "axes.facecolor": PAPER,
        "figure.facecolor": PAPER,
        "xtick.color": MUTED,
        "ytick.color": MUTED,
    }


@cache
def font(size: float, bold: bool = False) -> FontProperties:
    return FontProperties(family=list(families()), style="normal", weight="bold" if bold else "normal", size=size)


def printable(text: str) -> str:
    """One line that the fonts can show. A character that they lack is spelt as its code, never as an empty box."""
    if text.isascii() and text.isprintable():
        return text
    return "".join(map(_shown, unicodedata.normalize("NFC", text)))


@lru_cache(4096)
def width(text: str, size: float = NORMAL, bold: bool = False) -> float:
    """In points, with no need of a renderer."""
    return size * sum(_advance(character, bold) for character in printable(text))


def shortened(text: str, room: float, size: float = NORMAL, bold: bool = False) -> str:
    """As much of the text as fits in `room` points, with an ellipsis if that is not all."""
    text = printable(text)
    if width(text, size, bold) <= room:
        return text
    used = _advance("…", bold)
    for count, character in enumerate(text):
        used += _advance(character, bold)
        if used * size > room:
            return text[:count].rstrip() + "…" if count else ""
    return text


def wrapped(text: str, room: float, size: float = NORMAL, bold: bool = False) -> list[str]:
    """Lines of at most `room` points, broken at spaces, or inside a word that is longer than a line."""
    lines = [""]
    for word in printable(text).split():
        if lines[-1] and width(f"{lines[-1]} {word}", size, bold) <= room:
            lines[-1] += f" {word}"
            continue
        if lines[-1]:
            lines.append("")
        for character in word:
            if lines[-1] and width(lines[-1] + character, size, bold) > room:
                lines.append("")
            lines[-1] += character
    return lines


@cache
def _faces(bold: bool) -> list[FT2Font]:
    latin = font_manager.findfont(FontProperties(family=[_LATIN], style="normal", weight="bold" if bold else "normal"))
    others = [
        font_manager.findfont(FontProperties(family=[family], style="normal", weight="normal"))
        for family in families()[1:]
    ]
    return [FT2Font(str(file)) for file in (latin, *others)]


@cache
def _shown(character: str) -> str:
    if character.isspace():
        return " "
    if character.isprintable() and any(face.get_char_index(ord(character)) for face in _faces(False)):
        return character
    return f"<U+{ord(character):04X}>"


@cache
def _advance(character: str, bold: bool) -> float:
    """In ems."""
    for face in _faces(bold):
        if face.get_char_index(ord(character)):
            face.set_size(100, 72)
            return face.load_char(ord(character)).linearHoriAdvance / 65536 / 100
    return 1.0
