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
from spexpert.engine.rule import DefFacts, Rule
from spexpert.engine.worlds import World

__all__ = [
    "AND", "AS", "BELIEF", "COLLECT", "CUE", "EXISTS", "FIND", "FORALL", "GATE", "GOAL", "GREATEST", "LEAST", "LET",
    "MATCH", "NOT", "OR", "PARAM", "PLAIN", "PROVE", "STRONG", "TEST", "WEAK",
    "ContradictionError", "DefFacts", "Evidence", "Fact", "Field", "Found", "InitialFact", "KnowledgeEngine",
    "L", "P", "Rule", "RuleError", "RunawayError", "W", "World", "deferred",
]  # fmt: skip
