"""The facts that every reading knowledge base shares, so that `explain` and the viewer work on any.

Times are milliseconds from the start of the recording. `segment` tells one candidate from another.
"""

from spexpert.engine import Fact


class Utterance(Fact):
    """`sound`: the window of audio to read."""


class Candidate(Fact):
    """`segment`, `label`, `start`, `end`: a phoneme may lie about here."""


class Context(Fact):
    """`segment`, `side` ("left" or "right"), `kind`: an assumption about a candidate's neighbour."""


class Boundary(Fact):
    """`segment`, `side`, `at`: an edge. An optional `by` names the rule that detected that time."""


class Scored(Fact):
    """`segment`, `label`, `start`, `end`: an interval of the lattice, which its candidate and edges support."""


class Chosen(Fact):
    """`segment`, `label`, `start`, `end`: an interval of the result, declared in the world of its Scored."""


class Beaten(Fact):
    """`loser`, `winner` (each a Scored's four values, as a tuple) and `why`."""
