"""HTML in which every string is text, unless it was made here."""

from __future__ import annotations

import base64
import json
from collections.abc import Iterable
from html import escape


class Markup(str):
    pass


Content = str | Iterable["Content"]


def tag(name: str, /, *content: Content, **attributes: object) -> Markup:
    """In an attribute's name, `_` stands for a hyphen, and is dropped at the end. None leaves the attribute out."""
    given = {key.rstrip("_").replace("_", "-"): value for key, value in attributes.items() if value is not None}
    opening = name + "".join(f' {key}="{escape(str(value))}"' for key, value in given.items())
    return Markup(f"<{opening}>" if name in ("img", "meta") else f"<{opening}>{_joined(content)}</{name}>")


def data_block(value: object, **attributes: object) -> Markup:
    """JSON that no string inside it can break out of."""
    text = json.dumps(value, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")
    return tag("script", Markup(text), type="application/json", **attributes)


def in_base64(data: bytes) -> str:
    return base64.b64encode(data).decode()


def _joined(content: Content) -> str:
    if isinstance(content, str):
        return content if isinstance(content, Markup) else escape(content)
    return "".join(map(_joined, content))
