"""A rule engine that speaks experta's language, and adds goals, worlds and certainty. Knows nothing of speech."""

from spexpert.engine.conditions import AND, COLLECT, EXISTS, FIND, FORALL, GOAL, LET, NOT, OR, PROVE, TEST
from spexpert.engine.constraints import AS, MATCH, L, P, W
from spexpert.engine.cues import BELIEF, CUE, GATE, GREATEST, LEAST, PLAIN, STRONG, WEAK
from spexpert.engine.engine import KnowledgeEngine
from spexpert.engine.errors import ContradictionError, RuleError, RunawayError
from spexpert.engine.evidence import Evidence, Found
from spexpert.engine.expressions import PARAM, deferred
from spexpert.engine.fact import Fact, InitialFact
from spexpert.engine.fields import Field
from spexpert.engine.frozen import freeze, unfreeze
from spexpert.engine.operator import (
    BETWEEN,
    CALL,
    CONTAINS,
    EQ,
    GE,
    GT,
    ILIKE,
    IS,
    IS_NOT,
    LE,
    LIKE,
    LT,
    NE,
    REGEX,
    TRUTH,
)
from spexpert.engine.rule import DefFacts, Rule
from spexpert.engine.watchers import unwatch, watch
from spexpert.engine.worlds import World

__all__ = [
    # experta's
    "AND", "AS", "BETWEEN", "CALL", "CONTAINS", "EQ", "EXISTS", "FORALL", "GE", "GT", "ILIKE", "IS", "IS_NOT", "L",
    "LE", "LIKE", "LT", "MATCH", "NE", "NOT", "OR", "P", "REGEX", "TEST", "TRUTH", "W",
    "DefFacts", "Fact", "Field", "InitialFact", "KnowledgeEngine", "Rule", "freeze", "unfreeze", "unwatch", "watch",
    # Ours
    "BELIEF", "COLLECT", "CUE", "FIND", "GATE", "GOAL", "GREATEST", "LEAST", "LET", "PARAM", "PLAIN", "PROVE",
    "STRONG", "WEAK", "ContradictionError", "Evidence", "Found", "RuleError", "RunawayError", "World", "deferred",
]  # fmt: skip
