"""Knowledge bases: rules only. A base is a module whose `KNOWLEDGE` is a subclass of `Reader`."""

from spexpert.knowledge.facts import Beaten, Boundary, Candidate, Chosen, Context, Scored, Utterance
from spexpert.knowledge.reader import Reader

__all__ = ["Beaten", "Boundary", "Candidate", "Chosen", "Context", "Reader", "Scored", "Utterance"]
