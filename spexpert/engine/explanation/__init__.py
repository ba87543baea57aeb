"""Asks a finished run why and why not. Works for any rule program."""

from spexpert.engine.explanation.obstacles import Absence, Obstacle, why_not
from spexpert.engine.explanation.reasons import Reason
from spexpert.engine.explanation.tree import WorldNode
from spexpert.engine.explanation.verdict import Verdict, why

__all__ = ["Absence", "Obstacle", "Reason", "Verdict", "WorldNode", "why", "why_not"]
