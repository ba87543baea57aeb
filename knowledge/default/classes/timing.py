"""Timing, edges and pauses: what holds for every phone."""

from spexpert.engine import KnowledgeEngine
from spexpert.knowledge.default.phones import ANY_VOWEL, PAUSE, PHONES, VOICELESS
from spexpert.knowledge.default.vocabulary import cue_rule


class TimingRules(KnowledgeEngine):
    pause_before_vowel = cue_rule(
        "pause-before-vowel",
        "The cues of pause-before-vowel.",
        ("sil",),
        ["past 0-250", "later 4000-7600/1000-4000", "slope 1200-1700"],
        right=ANY_VOWEL,
        group="timing",
    )
    phone_itself = cue_rule(
        "phone",
        "The cues of phone.",
        PHONES,
        [
            "relative-duration", "least 250-500", "least absolute-0-500", "most 1200-1700", "first 0-7600",
            "least voicing", "tail buzz", "most jitter", "first 0-250",
        ],
        group="timing",
    )  # fmt: skip
    phone_after_voiceless = cue_rule(
        "phone-after-voiceless",
        "The cues of phone-after-voiceless.",
        PHONES,
        ["duration"],
        left=VOICELESS,
        group="timing",
    )
    phone_after_pause = cue_rule(
        "phone-after-pause",
        "The cues of phone-after-pause.",
        PHONES,
        ["after H1"],
        left=PAUSE,
        group="timing",
    )
    phone_before_voiceless = cue_rule(
        "phone-before-voiceless",
        "The cues of phone-before-voiceless.",
        PHONES,
        [
            "duration", "last 500-3200", "relative-duration", "later murmur", "last slow-change",
        ],
        right=VOICELESS,
        group="timing",
    )  # fmt: skip
