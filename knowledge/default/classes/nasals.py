"""Nasals: the murmur, and its abrupt edges."""

from spexpert.engine import KnowledgeEngine
from spexpert.knowledge.default.phones import ANY_VOWEL, NASAL, A
from spexpert.knowledge.default.vocabulary import cue_rule


class NasalRules(KnowledgeEngine):
    m_after_vowel = cue_rule(
        "m-after-vowel",
        "The cues of m-after-vowel.",
        ("m",),
        [
            "fall 500-800/800-1200", "least F2", "duration", "entry onset-4000-7600", "before onset-4000-7600",
        ],
        left=ANY_VOWEL,
        group="nasals",
    )  # fmt: skip
    m_before_a = cue_rule(
        "m-before-a",
        "The cues of m-before-a.",
        ("m",),
        ["after F2-centre", "exit gravity"],
        right=A,
        group="nasals",
    )
    moraic_nasal_itself = cue_rule(
        "moraic-nasal",
        "The cues of moraic-nasal.",
        ("N",),
        ["earlier loudness", "slope 500-800/800-1200", "entry 2400-3200/3200-4400"],
        group="nasals",
    )
    n_itself = cue_rule(
        "n",
        "The cues of n.",
        ("n",),
        [
            "duration", "after prominence-760", "middle prominence-1210", "last 2400-3200/3200-4400",
            "slope absolute-low/F1", "middle prominence-3580", "range 4400-6000",
        ],
        group="nasals",
    )  # fmt: skip
    n_after_a = cue_rule(
        "n-after-a",
        "The cues of n-after-a.",
        ("n",),
        ["fall onset-0-500", "least 400-1200"],
        left=A,
        group="nasals",
    )
    n_after_vowel = cue_rule(
        "n-after-vowel",
        "The cues of n-after-vowel.",
        ("n",),
        ["middle breath", "before 250-500"],
        left=ANY_VOWEL,
        group="nasals",
    )
    n_before_a = cue_rule(
        "n-before-a",
        "The cues of n-before-a.",
        ("n",),
        ["after prominence-1800"],
        right=A,
        group="nasals",
    )
    nasal_itself = cue_rule(
        "nasal",
        "The cues of nasal.",
        NASAL,
        [
            "slope absolute-0-500", "exit 500-3200", "contrast H2", "contrast 0-250/250-500", "tail murmur-centre",
            "middle 0-250/250-500",
        ],
        group="nasals",
    )  # fmt: skip
