"""r, y and w: a brief tap, or a glide of the formants."""

from spexpert.engine import KnowledgeEngine
from spexpert.knowledge.default.phones import ANY_VOWEL, BACK_VOWEL, GLIDE
from spexpert.knowledge.default.vocabulary import cue_rule


class ApproximantRules(KnowledgeEngine):
    glide_itself = cue_rule(
        "glide",
        "The cues of glide.",
        GLIDE,
        [
            "slope F2", "over-right gravity", "tail 4400-6000/2400-3200", "after 250-500", "range 4400-6000/2400-3200",
            "past 250-500/1000-4000",
        ],
        group="approximants",
    )  # fmt: skip
    r_itself = cue_rule(
        "r",
        "The cues of r.",
        ("r",),
        [
            "after 4400-6000/2400-3200", "least F2", "contrast voicing", "first 6000-7600/3200-4400",
            "last upper-periodicity", "future 250-500/1000-4000", "closure", "before onset-1000-4000",
            "over-vowels 250-500/500-800", "later breath", "past pitch", "head hollowness",
        ],
        group="approximants",
    )  # fmt: skip
    r_before_vowel = cue_rule(
        "r-before-vowel",
        "The cues of r-before-vowel.",
        ("r",),
        ["after prominence-2160", "most onset-0-500"],
        right=ANY_VOWEL,
        group="approximants",
    )
    r_before_back_vowel = cue_rule(
        "r-before-back-vowel",
        "The cues of r-before-back-vowel.",
        ("r",),
        ["past absolute-murmur-centre", "future H1"],
        right=BACK_VOWEL,
        group="approximants",
    )
