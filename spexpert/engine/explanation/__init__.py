"""Asks a finished run why and why not, and keeps its trace as data. Works for any rule program."""

from spexpert.engine.explanation.obstacles import Absence, why_not
from spexpert.engine.explanation.trace import Trace
from spexpert.engine.explanation.verdict import Verdict, why

__all__ = ["Absence", "Trace", "Verdict", "why", "why_not"]
