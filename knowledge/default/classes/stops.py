"""Stops: closure, burst, release and place."""

from spexpert.engine import KnowledgeEngine
from spexpert.knowledge.default.phones import (
    A_NASAL,
    ANY_VOWEL,
    BACK_VOWEL,
    FRONT_VOWEL,
    NO_VOICE,
    PAUSE,
    PLOSIVE,
    STOP,
    UNVOICED_STOP,
    VELAR,
    VOICED_STOP,
    A,
)
from spexpert.knowledge.default.vocabulary import cue_rule


class StopRules(KnowledgeEngine):
    b_after_vowel = cue_rule(
        "b-after-vowel",
        "The cues of b-after-vowel.",
        ("b",),
        ["least change"],
        left=ANY_VOWEL,
        group="stops",
    )
    g_itself = cue_rule(
        "g",
        "The cues of g.",
        ("g",),
        ["last slow-change", "dip 0-250/500-3200"],
        group="stops",
    )
    plosive_after_no_voice = cue_rule(
        "plosive-after-no-voice",
        "The cues of plosive-after-no-voice.",
        PLOSIVE,
        [
            "duration", "least 4000-7600/0-500", "slope 4400-6000/2400-3200", "over-vowels 4400-6000/2400-3200",
        ],
        left=NO_VOICE,
        group="stops",
    )  # fmt: skip
    stop_after_a = cue_rule(
        "stop-after-a",
        "The cues of stop-after-a.",
        STOP,
        ["contrast 2000-7600", "before 500-800"],
        left=A,
        group="stops",
    )
    stop_after_pause = cue_rule(
        "stop-after-pause",
        "The cues of stop-after-pause.",
        STOP,
        [
            "first 6000-7600", "over-last-vowel buzz", "after snr-0-7600", "future upper-periodicity",
        ],
        left=PAUSE,
        group="stops",
    )  # fmt: skip
    stop_before_back_vowel = cue_rule(
        "stop-before-back-vowel",
        "The cues of stop-before-back-vowel.",
        STOP,
        [
            "after onset-1000-4000", "peak H2", "middle murmur", "after prominence-410",
        ],
        right=BACK_VOWEL,
        group="stops",
    )  # fmt: skip
    t_before_vowel = cue_rule(
        "t-before-vowel",
        "The cues of t-before-vowel.",
        ("t",),
        [
            "burst-F2", "fall 2000-7600", "peak slow-change", "after F3",
        ],
        right=ANY_VOWEL,
        group="stops",
    )  # fmt: skip
    ts_after_vowel = cue_rule(
        "ts-after-vowel",
        "The cues of ts-after-vowel.",
        ("ts",),
        ["slope 4000-7600", "over-vowels 0-250/500-3200"],
        left=ANY_VOWEL,
        group="stops",
    )
    ts_before_vowel = cue_rule(
        "ts-before-vowel",
        "The cues of ts-before-vowel.",
        ("ts",),
        ["contrast prominence-3040", "over-last-vowel 2000-7600/400-1200"],
        right=ANY_VOWEL,
        group="stops",
    )
    unvoiced_stop_itself = cue_rule(
        "unvoiced-stop",
        "The cues of unvoiced-stop.",
        UNVOICED_STOP,
        [
            "mean pitch", "dip slow-change", "first 500-3200", "head change", "peak 4000-7600/0-500",
            "peak onset-4000-7600", "after jitter", "fall 0-250/250-500", "mean pulsing", "peak H1",
        ],
        group="stops",
    )  # fmt: skip
    unvoiced_stop_after_pause = cue_rule(
        "unvoiced-stop-after-pause",
        "The cues of unvoiced-stop-after-pause.",
        UNVOICED_STOP,
        [
            "past absolute-high/low", "slope snr-0-500", "after pulsing", "middle absolute-low/F1", "right-shape",
            "least onset-0-500",
        ],
        left=PAUSE,
        group="stops",
    )  # fmt: skip
    velar_itself = cue_rule(
        "velar",
        "The cues of velar.",
        VELAR,
        [
            "over-right F2", "release", "last 6000-7600/3200-4400", "dip tilt", "last 4000-7600",
            "tail 2400-3200/3200-4400", "tail prominence-3040",
        ],
        group="stops",
    )  # fmt: skip
    velar_after_a = cue_rule(
        "velar-after-a",
        "The cues of velar-after-a.",
        VELAR,
        ["before prominence-970"],
        left=A,
        group="stops",
    )
    velar_after_front_vowel = cue_rule(
        "velar-after-front-vowel",
        "The cues of velar-after-front-vowel.",
        VELAR,
        ["before prominence-2570"],
        left=FRONT_VOWEL,
        group="stops",
    )
    velar_before_a = cue_rule(
        "velar-before-a",
        "The cues of velar-before-a.",
        VELAR,
        [
            "after prominence-2160", "last 250-500/500-800", "last 500-3200", "contrast prominence-760",
            "range F2-centre",
        ],
        right=A,
        group="stops",
    )  # fmt: skip
    velar_before_front_vowel = cue_rule(
        "velar-before-front-vowel",
        "The cues of velar-before-front-vowel.",
        VELAR,
        ["burst-F2", "last 1700-2400/2400-3200", "recovery 6000-7600/3200-4400"],
        right=FRONT_VOWEL,
        group="stops",
    )
    voiced_stop_after_nasal = cue_rule(
        "voiced-stop-after-nasal",
        "The cues of voiced-stop-after-nasal.",
        VOICED_STOP,
        ["duration"],
        left=A_NASAL,
        group="stops",
    )
    voiced_stop_before_vowel = cue_rule(
        "voiced-stop-before-vowel",
        "The cues of voiced-stop-before-vowel.",
        VOICED_STOP,
        [
            "tail snr-4000-7600", "later 6000-7600", "later murmur-centre", "later pulsing", "fall gravity",
            "recovery shape-change", "middle 250-500",
        ],
        right=ANY_VOWEL,
        group="stops",
    )  # fmt: skip
