"""Lets the package run straight from a checkout.

An install moves knowledge/, cftables/ and viewer/ inside the package. Python started in a checkout finds the bare
spexpert/ folder first, whatever is installed, and there the three lie beside it.
"""

import os
import sys
from importlib.machinery import ModuleSpec, PathFinder

_SIBLINGS = ("spexpert.knowledge", "spexpert.cftables", "spexpert.viewer")
_PACKAGE = os.path.dirname(os.path.abspath(__file__))


class _SiblingFinder:
    @staticmethod
    def find_spec(name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        return PathFinder.find_spec(name, [os.path.dirname(_PACKAGE)]) if name in _SIBLINGS else None


def find_sibling_folders() -> None:
    if not os.path.isdir(os.path.join(_PACKAGE, "cftables")):
        sys.meta_path.insert(0, _SiblingFinder())
