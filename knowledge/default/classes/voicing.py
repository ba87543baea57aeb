"""Voicing and manner: the broad classes that cut across the others."""

from spexpert.engine import KnowledgeEngine
from spexpert.knowledge.default.phones import (
    ANY_VOWEL,
    BACK_VOWEL,
    FRONT_VOWEL,
    NO_VOICE,
    PAUSE,
    SONORANT,
    UNVOICED_CONSONANT,
    VOICED_CONSTRICTION,
    VOICED_OBSTRUENT,
    VOICED_ORAL,
    VOICELESS,
    WITHOUT_VOICE,
    A,
)
from spexpert.knowledge.default.vocabulary import cue_rule


class VoicingRules(KnowledgeEngine):
    sonorant_after_vowel = cue_rule(
        "sonorant-after-vowel",
        "The cues of sonorant-after-vowel.",
        SONORANT,
        [
            "contrast shape-change", "range shape-change", "over-next-vowel 500-3200", "slope onset-4000-7600",
            "exit H1", "mean slow-change", "slope centre",
        ],
        left=ANY_VOWEL,
        group="voicing",
    )  # fmt: skip
    sonorant_before_vowel = cue_rule(
        "sonorant-before-vowel",
        "The cues of sonorant-before-vowel.",
        SONORANT,
        ["mean slow-change", "over-right snr-0-500"],
        right=ANY_VOWEL,
        group="voicing",
    )
    sonorant_before_front_vowel = cue_rule(
        "sonorant-before-front-vowel",
        "The cues of sonorant-before-front-vowel.",
        SONORANT,
        ["over-right 3200-4400", "over-right snr-0-7600"],
        right=FRONT_VOWEL,
        group="voicing",
    )
    sonorant_before_no_voice = cue_rule(
        "sonorant-before-no-voice",
        "The cues of sonorant-before-no-voice.",
        SONORANT,
        ["over-right 250-500", "slope change"],
        right=NO_VOICE,
        group="voicing",
    )
    sonorant_before_back_vowel = cue_rule(
        "sonorant-before-back-vowel",
        "The cues of sonorant-before-back-vowel.",
        SONORANT,
        ["most absolute-0-500", "dip 500-800", "earlier 4000-7600"],
        right=BACK_VOWEL,
        group="voicing",
    )
    unvoiced_consonant_after_vowel = cue_rule(
        "unvoiced-consonant-after-vowel",
        "The cues of unvoiced-consonant-after-vowel.",
        UNVOICED_CONSONANT,
        ["first H1", "over-left onset-0-500", "duration"],
        left=ANY_VOWEL,
        group="voicing",
    )
    unvoiced_consonant_before_back_vowel = cue_rule(
        "unvoiced-consonant-before-back-vowel",
        "The cues of unvoiced-consonant-before-back-vowel.",
        UNVOICED_CONSONANT,
        ["later 800-1200/1700-2400"],
        right=BACK_VOWEL,
        group="voicing",
    )
    voiced_constriction_after_pause = cue_rule(
        "voiced-constriction-after-pause",
        "The cues of voiced-constriction-after-pause.",
        VOICED_CONSTRICTION,
        ["head 0-7600"],
        left=PAUSE,
        group="voicing",
    )
    voiced_constriction_after_no_voice = cue_rule(
        "voiced-constriction-after-no-voice",
        "The cues of voiced-constriction-after-no-voice.",
        VOICED_CONSTRICTION,
        ["head 0-7600"],
        left=NO_VOICE,
        group="voicing",
    )
    voiced_obstruent_itself = cue_rule(
        "voiced-obstruent",
        "The cues of voiced-obstruent.",
        VOICED_OBSTRUENT,
        [
            "tail prominence-1480", "before shape-change", "exit 800-1200", "later 800-1200/1700-2400", "after H1",
            "contrast periodicity", "tail noise-centre", "exit periodicity", "past onset-0-500", "later shape-change",
        ],
        group="voicing",
    )  # fmt: skip
    voiced_obstruent_after_vowel = cue_rule(
        "voiced-obstruent-after-vowel",
        "The cues of voiced-obstruent-after-vowel.",
        VOICED_OBSTRUENT,
        [
            "earlier 2000-7600", "entry snr-0-7600", "first absolute-low/F1", "first gravity", "least 0-500/1000-4000",
            "entry buzz", "before prominence-1800", "first 800-1200/1700-2400",
        ],
        left=ANY_VOWEL,
        group="voicing",
    )  # fmt: skip
    voiced_oral_itself = cue_rule(
        "voiced-oral",
        "The cues of voiced-oral.",
        VOICED_ORAL,
        [
            "over-left pitch", "after 0-250/250-500", "least H2/330-700", "over-right F1-centre", "dip absolute-0-500",
            "slope 400-1200", "least absolute-4000-7600", "peak 0-250/250-500", "most H2/330-700", "least 0-250",
            "over-left onset-1000-4000",
        ],
        group="voicing",
    )  # fmt: skip
    voiced_oral_before_vowel = cue_rule(
        "voiced-oral-before-vowel",
        "The cues of voiced-oral-before-vowel.",
        VOICED_ORAL,
        ["over-last-vowel voicing", "before 800-1200"],
        right=ANY_VOWEL,
        group="voicing",
    )
    without_voice_itself = cue_rule(
        "without-voice",
        "The cues of without-voice.",
        WITHOUT_VOICE,
        ["least 0-500", "least 0-250"],
        group="voicing",
    )
    without_voice_after_voiceless = cue_rule(
        "without-voice-after-voiceless",
        "The cues of without-voice-after-voiceless.",
        WITHOUT_VOICE,
        [
            "before 4000-7600/0-500", "earlier 400-1200", "recovery shape-change", "fall loudness",
            "contrast 500-800/800-1200", "before prominence-760",
        ],
        left=VOICELESS,
        group="voicing",
    )  # fmt: skip
    without_voice_before_a = cue_rule(
        "without-voice-before-a",
        "The cues of without-voice-before-a.",
        WITHOUT_VOICE,
        ["range 1000-4000"],
        right=A,
        group="voicing",
    )
    without_voice_before_voiceless = cue_rule(
        "without-voice-before-voiceless",
        "The cues of without-voice-before-voiceless.",
        WITHOUT_VOICE,
        [
            "after 4000-7600/0-500", "exit 0-500/1000-4000", "tail change", "earlier hollowness", "after 0-7600",
            "middle 0-7600",
        ],
        right=VOICELESS,
        group="voicing",
    )  # fmt: skip
