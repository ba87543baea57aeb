"""The smallest knowledge base: one rule, which calls any hiss a fricative.

spexpert segment spexpert/demo/demo.flac --knowledge examples/hiss
"""

from pathlib import Path

import numpy as np

from spexpert.acoustics.sound import Sound
from spexpert.engine import CUE, FIND, MATCH, PARAM, Rule, deferred
from spexpert.knowledge import Chosen, Reader, Utterance


@deferred
def hisses(sound: Sound, margin_db: float) -> list[tuple[float, float]]:
    """The (start, end), in ms, of each stretch whose high band is stronger than its low band by the margin."""
    hissing = sound.track((4000, 8000), 5) > sound.track((0, 1000), 5) + margin_db
    edges = np.flatnonzero(np.diff(hissing, prepend=False, append=False)).tolist()
    return [(sound.time(first), sound.time(last)) for first, last in zip(edges[::2], edges[1::2], strict=True)]


class Hiss(Reader):
    name = "hiss"
    table_file = Path(__file__).with_name("hiss.cft")

    @Rule(
        Utterance(sound=MATCH.sound),
        FIND((MATCH.start, MATCH.end), hisses(MATCH.sound, PARAM("hiss-margin"))),
        CUE("hiss duration", MATCH.end - MATCH.start, necessary=True),
        name="long-hiss",
        group="unvoiced-fricative",
    )
    def long_hiss(self, start: float, end: float) -> None:
        """A long stretch with its power above 4 kHz is a fricative."""
        fricative = Chosen(segment=start, label="unvoiced-fricative", start=start, end=end)
        if self.weigh(fricative):
            self.declare(fricative)


KNOWLEDGE = Hiss
