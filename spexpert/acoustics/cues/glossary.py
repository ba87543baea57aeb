"""What each track is: its unit, its frequencies, and its name in a phonetician's words."""

from __future__ import annotations

from typing import NamedTuple

from spexpert.acoustics.cues.bands import mel_corners
from spexpert.acoustics.sound import Band


class Track(NamedTuple):
    about: str
    unit: str
    band: Band


ALL: Band = (40, 7600)
BANDS: dict[str, Band] = {
    "0-250": (40, 250),
    "250-500": (250, 500),
    "500-800": (500, 800),
    "800-1200": (800, 1200),
    "1200-1700": (1200, 1700),
    "1700-2400": (1700, 2400),
    "2400-3200": (2400, 3200),
    "3200-4400": (3200, 4400),
    "4400-6000": (4400, 6000),
    "6000-7600": (6000, 7600),
    "0-500": (40, 500),
    "400-1200": (400, 1200),
    "1000-4000": (1000, 4000),
    "4000-7600": (4000, 7600),
    "2000-7600": (2000, 7600),
    "500-3200": (500, 3200),
    "0-7600": ALL,
}
LOW, F1_BAND, MIDDLE, HIGH, UPPER, FORMANTS, WHOLE = list(BANDS)[10:]

RATIOS = [
    *zip(list(BANDS)[:7], list(BANDS)[1:8], strict=True),
    ("800-1200", "1700-2400"),
    ("1200-1700", "2400-3200"),
    ("4400-6000", "2400-3200"),
    ("6000-7600", "3200-4400"),
    ("0-250", FORMANTS),
    ("250-500", MIDDLE),
    (LOW, F1_BAND),
    (LOW, MIDDLE),
    (HIGH, MIDDLE),
    (HIGH, LOW),
    (UPPER, F1_BAND),
]

# A centre of gravity weighs each frequency by its power raised to this.
CENTRES: dict[str, tuple[Band, float, str]] = {
    "murmur-centre": ((60, 600), 1.0, "centre of gravity below 600 Hz"),
    "F1-centre": ((150, 1200), 1.0, "centre of gravity around F1"),
    "F2-centre": ((800, 3000), 1.0, "centre of gravity around F2"),
    "noise-centre": ((1500, 7600), 0.5, "centre of gravity above 1500 Hz"),
    "centre": ((60, 7600), 0.5, "spectral centre of gravity"),
}

VOWEL_CORNERS = mel_corners(150, 4200, 12)
PROMINENCES = [f"prominence-{round(hertz, -1):.0f}" for hertz in VOWEL_CORNERS[1:-1]]


def _spanning(*names: str) -> Band:
    return min(BANDS[name][0] for name in names), max(BANDS[name][1] for name in names)


# Unless it says "absolute", a track is 0 for the speaker's average vowel.
TRACKS: dict[str, Track] = {
    **{name: Track(f"{name} Hz power", "dB", band) for name, band in BANDS.items()},
    **{f"{a}/{b}": Track(f"{a} Hz power over {b} Hz", "dB", _spanning(a, b)) for a, b in RATIOS},
    **{f"snr-{x}": Track(f"{x} Hz power over the noise", "dB", BANDS[x]) for x in (LOW, MIDDLE, HIGH, WHOLE)},
    **{f"absolute-{x}": Track(f"{x} Hz power against the speech level", "dB", BANDS[x]) for x in (LOW, MIDDLE, HIGH)},
    **{f"onset-{x}": Track(f"abruptness of rise in {x} Hz", "dB", BANDS[x]) for x in (LOW, MIDDLE, HIGH)},
    **{name: Track(about, "semitones", band) for name, (band, _, about) in CENTRES.items()},
    **{
        name: Track(f"prominence near {name.split('-')[1]} Hz", "SD", (float(low), float(high)))
        for name, low, high in zip(PROMINENCES, VOWEL_CORNERS, VOWEL_CORNERS[2:], strict=False)
    },
    "absolute-high/low": Track("absolute ratio of high to low band", "dB", ALL),
    "absolute-low/F1": Track("absolute ratio of low band to F1 band", "dB", (40, 1200)),
    "absolute-murmur-centre": Track("absolute centre of gravity below 600 Hz", "semitones", (60, 600)),
    "F1": Track("first formant", "semitones", (200, 1100)),
    "F2": Track("second formant", "semitones", (700, 2900)),
    "F3": Track("third formant", "semitones", (1800, 3800)),
    "H1": Track("first harmonic (voice bar)", "dB", (40, 350)),
    "H2": Track("second harmonic", "dB", (150, 600)),
    "H1/H2": Track("first harmonic over second", "dB", (40, 600)),
    "H1/330-700": Track("voice bar over 330-700 Hz", "dB", (40, 700)),
    "H2/330-700": Track("second harmonic over 330-700 Hz", "dB", (150, 700)),
    "periodicity": Track("periodicity", "correlation", (40, 2000)),
    "upper-periodicity": Track("periodicity of the formants", "correlation", (700, 4000)),
    "pitch": Track("pitch against the local melody", "semitones", (60, 500)),
    "jitter": Track("unsteadiness of pitch", "semitones", (60, 500)),
    "pulsing": Track("glottal pulsing above 2000 Hz", "dB", BANDS[UPPER]),
    "voicing": Track("voicing (both loud and periodic)", "dB", BANDS[LOW]),
    "buzz": Track("voiced frication (both voice and hiss)", "dB", ALL),
    "murmur": Track("murmur (low band alone)", "dB", (40, 1200)),
    "breath": Track("breath (aperiodic formants)", "dB", BANDS[FORMANTS]),
    "loudness": Track("loudness over all bands", "dB", ALL),
    "tilt": Track("spectral tilt", "dB", ALL),
    "hollowness": Track("both ends of the spectrum over its middle", "dB", ALL),
    "gravity": Track("low band and F3 over F1 and top band", "dB", ALL),
    "spread": Track("spread between F1 and F2", "dB", (200, 4000)),
    "peakiness": Track("sharpness of the formants", "dB", (250, 4000)),
    "change": Track("spectral change in 10 ms", "dB", ALL),
    "slow-change": Track("spectral change in 30 ms", "dB", ALL),
    "shape-change": Track("change of spectral shape in 30 ms", "dB", ALL),
    "rate": Track("speaking rate", "syllables/s", BANDS[FORMANTS]),
    "noise": Track("high-band noise floor against the vowels", "dB", BANDS[HIGH]),
}
COLUMN = {name: column for column, name in enumerate(TRACKS)}
