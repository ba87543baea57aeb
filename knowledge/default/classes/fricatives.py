"""Fricatives, h and z: where the noise lies, and how it starts."""

from spexpert.engine import KnowledgeEngine
from spexpert.knowledge.default.phones import ANY_VOWEL, BACK_VOWEL, FRICATIVE, PAUSE, SIBILANT, STRIDENT
from spexpert.knowledge.default.vocabulary import cue_rule


class FricativeRules(KnowledgeEngine):
    fricative_itself = cue_rule(
        "fricative",
        "The cues of fricative.",
        FRICATIVE,
        [
            "middle centre", "most pulsing", "exit shape-change", "release", "last 250-500/500-800",
            "fall onset-1000-4000",
        ],
        group="fricatives",
    )  # fmt: skip
    fricative_after_pause = cue_rule(
        "fricative-after-pause",
        "The cues of fricative-after-pause.",
        FRICATIVE,
        ["fall change", "slope 6000-7600", "last absolute-murmur-centre"],
        left=PAUSE,
        group="fricatives",
    )
    h_itself = cue_rule(
        "h",
        "The cues of h.",
        ("h",),
        [
            "contrast 250-500/1000-4000", "after H1/330-700", "range 500-800", "most H1/330-700",
            "peak 800-1200/1200-1700", "mean pitch", "over-right 1200-1700/1700-2400", "last F1",
            "before 2400-3200/3200-4400", "last 1200-1700/2400-3200",
        ],
        group="fricatives",
    )  # fmt: skip
    s_before_vowel = cue_rule(
        "s-before-vowel",
        "The cues of s-before-vowel.",
        ("s",),
        ["over-left 0-500/1000-4000"],
        right=ANY_VOWEL,
        group="fricatives",
    )
    sibilant_before_vowel = cue_rule(
        "sibilant-before-vowel",
        "The cues of sibilant-before-vowel.",
        SIBILANT,
        ["over-vowels slow-change", "last onset-4000-7600", "head shape-change"],
        right=ANY_VOWEL,
        group="fricatives",
    )
    strident_itself = cue_rule(
        "strident",
        "The cues of strident.",
        STRIDENT,
        ["mean 6000-7600", "mean 6000-7600/3200-4400", "peak F2-centre"],
        group="fricatives",
    )
    z_after_back_vowel = cue_rule(
        "z-after-back-vowel",
        "The cues of z-after-back-vowel.",
        ("z",),
        ["middle 4400-6000/2400-3200", "future pitch"],
        left=BACK_VOWEL,
        group="fricatives",
    )
