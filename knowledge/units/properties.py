"""The phonetic properties by which breaks are placed and contexts compared."""

from __future__ import annotations

from typing import NamedTuple

from spexpert.labels.phonemes import DEVOICED_VOWELS, VOWELS


class Properties(NamedTuple):
    kind: str  # vowel (with the moraic nasal), consonant or edge
    manner: str
    place: str  # of a vowel, its quality
    voiced: bool


# A palatalised consonant counts as palatal, since that is how it colours its neighbours.
_CONSONANTS = {
    ("stop", False): {"labial": "p", "alveolar": "t ts", "palatal": "py ty ky ch", "velar": "k kw", "none": "cl"},
    ("stop", True): {"labial": "b", "alveolar": "d", "palatal": "by dy gy", "velar": "g gw"},
    ("fricative", False): {"labial": "f", "alveolar": "s", "palatal": "sh hy", "glottal": "h"},
    ("fricative", True): {"labial": "v", "alveolar": "z", "palatal": "j"},
    ("nasal", True): {"labial": "m", "alveolar": "n", "palatal": "my ny"},
    ("flap", True): {"alveolar": "r", "palatal": "ry"},
    ("glide", True): {"labial": "w", "palatal": "y"},
}
EDGE = Properties("edge", "none", "none", False)
_PROPERTIES = {
    **{vowel: Properties("vowel", "vowel", vowel.lower(), vowel in VOWELS) for vowel in (*VOWELS, *DEVOICED_VOWELS)},
    **{
        symbol: Properties("consonant", manner, place, voiced)
        for (manner, voiced), places in _CONSONANTS.items()
        for place, symbols in places.items()
        for symbol in symbols.split()
    },
    "N": Properties("vowel", "nasal", "uvular", True),
}
# Where properties alone would choose badly: the phonemes that sound most like each, nearest first.
_SOUNDS_LIKE = {
    "v": "b", "ty": "ch t", "dy": "j d", "kw": "k", "gw": "g", "py": "p", "by": "b", "ky": "k", "gy": "g", "my": "m",
    "ny": "n", "ry": "r", "hy": "h", "f": "h", "ts": "ch s", "ch": "ts sh", "N": "n m", "w": "u", "y": "i", "r": "d",
    "a": "o e", "i": "e u", "u": "o i", "e": "i a", "o": "u a", "cl": "t k p",
}  # fmt: skip


def properties(symbol: str) -> Properties:
    """Silence, and any symbol that is no phoneme, is an edge."""
    return _PROPERTIES.get(symbol, EDGE)


def nearest(symbol: str, available: frozenset[str]) -> str:
    """The phoneme of `available` that can best stand for `symbol`."""
    for other in (symbol, *_SOUNDS_LIKE.get(symbol, "").split()):
        if other in available:
            return other
    own = properties(symbol)

    def unlikeness(other: str) -> tuple[bool, ...]:
        its = properties(other)
        return its.kind != own.kind, its.manner != own.manner, its.voiced != own.voiced, its.place != own.place

    return min(sorted(available), key=unlikeness)
