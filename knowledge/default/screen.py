"""What the screen looks at: for each natural class, the few measurements that give it away at first glance."""

from spexpert.knowledge.default.phones import (
    BACK,
    DEVOICED,
    FRICATIVE,
    FRONT,
    GLIDE,
    HIGH_VOWEL,
    MURMUR,
    NASAL,
    OBSTRUENT,
    OPEN_VOWEL,
    PALATAL,
    PHONES,
    PLOSIVE,
    ROUNDED,
    SIBILANT,
    SONORANT,
    STOP,
    STRIDENT,
    UNVOICED_CONSONANT,
    UNVOICED_STOP,
    VELAR,
    VOICED_CONSTRICTION,
    VOICED_OBSTRUENT,
    VOICED_ORAL,
    VOWEL,
    WITHOUT_VOICE,
    Phones,
)
from spexpert.knowledge.default.vocabulary import table_name

_GLANCES: dict[str, tuple[Phones, list[str]]] = {
    "glide": (GLIDE, ["contrast 1000-4000"]),
    "r": (("r",), [
        "least breath", "entry 400-1200", "tail 1000-4000", "relative-duration", "over-left change",
    ]),
    "fricative": (FRICATIVE, ["mean change"]),
    "h": (("h",), ["exit slow-change", "least breath", "dip onset-0-500"]),
    "s": (("s",), ["tail 1200-1700/2400-3200", "middle 1000-4000", "burst-centre"]),
    "sibilant": (SIBILANT, ["entry 4000-7600"]),
    "strident": (STRIDENT, ["tail tilt", "most tilt", "entry 4000-7600"]),
    "z": (("z",), ["contrast hollowness", "tail voicing"]),
    "m": (("m",), ["burst-centre", "over-left onset-1000-4000", "contrast 4000-7600/0-500"]),
    "moraic-nasal": (("N",), ["right-distance"]),
    "murmur": (MURMUR, [
        "middle periodicity", "over-left 250-500/500-800", "mean 0-250/250-500", "mean 800-1200/1700-2400",
    ]),
    "nasal": (NASAL, ["exit spread", "most periodicity"]),
    "b": (("b",), ["most change", "over-left F1-centre"]),
    "g": (("g",), ["exit 4000-7600/1000-4000"]),
    "k": (("k",), ["burst-F2", "tail 0-500/1000-4000"]),
    "plosive": (PLOSIVE, ["contrast absolute-high/low", "exit tilt", "most onset-1000-4000"]),
    "stop": (STOP, ["slope 4000-7600", "left-shape", "right-distance"]),
    "t": (("t",), ["burst-height", "release"]),
    "unvoiced-stop": (UNVOICED_STOP, ["entry loudness"]),
    "velar": (VELAR, ["exit 1200-1700/2400-3200", "exit slow-change", "over-right 0-500"]),
    "pause": (("sil",), ["mean 0-7600"]),
    "phone": (PHONES, [
        "least 0-7600", "right-distance", "relative-duration", "left-shape", "duration",
    ]),
    "obstruent": (OBSTRUENT, ["contrast 0-500", "middle buzz", "dip 0-250"]),
    "sonorant": (SONORANT, [
        "contrast 1000-4000", "least noise-centre", "exit slow-change", "relative-duration",
    ]),
    "unvoiced-consonant": (UNVOICED_CONSONANT, ["duration", "contrast voicing", "least 0-500"]),
    "voiced-constriction": (VOICED_CONSTRICTION, ["duration", "contrast 1000-4000", "dip 0-250"]),
    "voiced-obstruent": (VOICED_OBSTRUENT, ["over-left 4000-7600/0-500"]),
    "voiced-oral": (VOICED_ORAL, [
        "exit 0-500", "least 0-500", "contrast 1000-4000", "most 0-500/1000-4000", "tail change",
    ]),
    "without-voice": (WITHOUT_VOICE, [
        "middle 0-500", "middle buzz", "least 0-500", "entry H1", "least buzz",
    ]),
    "a": (("a",), [
        "mean 250-500/500-800", "middle prominence-1480", "middle prominence-970", "middle tilt",
    ]),
    "back": (BACK, ["middle 0-500/1000-4000", "least 800-1200/1700-2400", "middle prominence-1210"]),
    "devoiced-vowel": (DEVOICED, ["over-left buzz"]),
    "front": (FRONT, ["middle prominence-1210"]),
    "high-vowel": (HIGH_VOWEL, ["least 0-500/400-1200"]),
    "i": (("i",), ["middle prominence-1800", "over-left snr-0-7600"]),
    "open-vowel": (OPEN_VOWEL, [
        "tail 250-500/500-800", "head change", "slope 0-500/400-1200", "middle prominence-270",
        "least 0-500/400-1200",
    ]),
    "palatal": (PALATAL, ["contrast 250-500/500-800", "middle tilt", "dip F2-centre"]),
    "rounded": (ROUNDED, ["middle 800-1200/1700-2400", "least loudness", "tail spread"]),
    "u": (("u",), [
        "middle prominence-1480", "dip noise-centre", "middle prominence-3580", "tail 0-500/400-1200",
    ]),
    "vowel": (VOWEL, ["duration", "middle 500-3200"]),
}  # fmt: skip

SCREEN_CUES: dict[str, Phones] = {
    table_name(f"screen-{name}", measurement): phones
    for name, (phones, measurements) in _GLANCES.items()
    for measurement in measurements
}
