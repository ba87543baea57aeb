"""Vowels, voiced and devoiced: which they are, and how their neighbours colour them."""

from spexpert.engine import KnowledgeEngine
from spexpert.knowledge.default.phones import (
    A_NASAL,
    ANY_VOWEL,
    BACK,
    BACK_VOWEL,
    DEVOICED,
    FRONT,
    NO_VOICE,
    OPEN_VOWEL,
    PAUSE,
    ROUNDED,
    VOCOID,
    VOICELESS,
    VOWEL,
)
from spexpert.knowledge.default.vocabulary import cue_rule


class VowelRules(KnowledgeEngine):
    a_itself = cue_rule(
        "a",
        "The cues of a.",
        ("a",),
        [
            "duration", "least F2-centre", "contrast prominence-570", "most 1200-1700", "middle voicing",
            "contrast prominence-1210", "dip 250-500/500-800", "middle 2400-3200/3200-4400",
        ],
        group="vowels",
    )  # fmt: skip
    back_after_back_vowel = cue_rule(
        "back-after-back-vowel",
        "The cues of back-after-back-vowel.",
        BACK,
        ["past voicing"],
        left=BACK_VOWEL,
        group="vowels",
    )
    devoiced_vowel_before_voiceless = cue_rule(
        "devoiced-vowel-before-voiceless",
        "The cues of devoiced-vowel-before-voiceless.",
        DEVOICED,
        ["contrast 6000-7600/3200-4400", "over-next-vowel change", "entry 2000-7600/400-1200"],
        right=VOICELESS,
        group="vowels",
    )
    e_itself = cue_rule(
        "e",
        "The cues of e.",
        ("e",),
        [
            "fall F2-centre", "contrast prominence-2160", "middle peakiness", "over-last-vowel 250-500/1000-4000",
            "mean 3200-4400", "head breath", "head prominence-570", "over-next-vowel loudness", "middle tilt",
            "over-next-vowel 1200-1700/1700-2400", "last peakiness",
        ],
        group="vowels",
    )  # fmt: skip
    front_itself = cue_rule(
        "front",
        "The cues of front.",
        FRONT,
        ["middle F2", "middle prominence-1210"],
        group="vowels",
    )
    i_itself = cue_rule(
        "i",
        "The cues of i.",
        ("i",),
        ["slope H1/330-700", "before prominence-1800", "head 1200-1700/2400-3200"],
        group="vowels",
    )
    o_itself = cue_rule(
        "o",
        "The cues of o.",
        ("o",),
        [
            "mean 800-1200/1200-1700", "slope prominence-1210", "peak gravity", "contrast prominence-760",
        ],
        group="vowels",
    )  # fmt: skip
    o_before_vowel = cue_rule(
        "o-before-vowel",
        "The cues of o-before-vowel.",
        ("o",),
        ["over-last-vowel 800-1200/1200-1700"],
        right=ANY_VOWEL,
        group="vowels",
    )
    open_vowel_itself = cue_rule(
        "open-vowel",
        "The cues of open-vowel.",
        OPEN_VOWEL,
        [
            "middle F1", "contrast prominence-760", "head 800-1200/1700-2400", "last breath",
        ],
        group="vowels",
    )  # fmt: skip
    open_vowel_before_pause = cue_rule(
        "open-vowel-before-pause",
        "The cues of open-vowel-before-pause.",
        OPEN_VOWEL,
        ["tail prominence-760", "after H2"],
        right=PAUSE,
        group="vowels",
    )
    rounded_after_nasal = cue_rule(
        "rounded-after-nasal",
        "The cues of rounded-after-nasal.",
        ROUNDED,
        ["left-distance", "head prominence-410"],
        left=A_NASAL,
        group="vowels",
    )
    rounded_before_back_vowel = cue_rule(
        "rounded-before-back-vowel",
        "The cues of rounded-before-back-vowel.",
        ROUNDED,
        ["over-vowels 800-1200", "middle prominence-760"],
        right=BACK_VOWEL,
        group="vowels",
    )
    u_after_voiceless = cue_rule(
        "u-after-voiceless",
        "The cues of u-after-voiceless.",
        ("u",),
        ["before F1-centre", "slope murmur-centre", "slope buzz"],
        left=VOICELESS,
        group="vowels",
    )
    vocoid_after_no_voice = cue_rule(
        "vocoid-after-no-voice",
        "The cues of vocoid-after-no-voice.",
        VOCOID,
        ["mean onset-0-500", "least jitter"],
        left=NO_VOICE,
        group="vowels",
    )
    vowel_after_nasal = cue_rule(
        "vowel-after-nasal",
        "The cues of vowel-after-nasal.",
        VOWEL,
        [
            "entry 500-3200", "peak 250-500", "first murmur-centre", "middle 250-500/500-800",
        ],
        left=A_NASAL,
        group="vowels",
    )  # fmt: skip
