"""How often a consonant that was changed in the transcript is among its file's three least certain phonemes.

    python benchmarks/align_mistakes.py [FOLDER] [--seed N]

In each transcript one consonant, drawn at random, becomes one of another class. Pauses count as phonemes.
"""

import argparse
import random
from dataclasses import replace
from pathlib import Path

from segment_speed import SHARED

from spexpert import Aligner
from spexpert.labels import class_of
from spexpert.labels.transcript import read_transcript

PLAIN_CONSONANTS = ["k", "t", "p", "ch", "ts", "b", "d", "g", "s", "sh", "h", "z", "j", "m", "n", "r"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path, nargs="?", default=SHARED / "speech/test/sentences")
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    chance, aligner = random.Random(options.seed), Aligner()
    ranks, warned = [], 0
    for audio in sorted(options.folder.glob("*.flac")):
        transcript = read_transcript(audio.with_suffix(".txt"))
        morae = list(transcript)
        if not (places := [number for number, mora in enumerate(morae) if class_of(mora.phonemes[0])]):
            continue
        changed = chance.choice(places)
        old, *vowel = morae[changed].phonemes
        new = chance.choice([symbol for symbol in PLAIN_CONSONANTS if class_of(symbol) != class_of(old)])
        morae[changed] = morae[changed]._replace(phonemes=(new, *vowel), alternatives=())
        alignment = aligner.alignment(audio, replace(transcript, morae=tuple(morae)))
        wrong = alignment.phonemes[alignment.mora_numbers.index(changed)]
        ranks.append(sum((one.certainty or 0) <= (wrong.certainty or 0) for one in alignment.phonemes))
        warned += any(one.start < wrong.end and wrong.start < one.end for one in alignment.disagreements)
    if not ranks:
        parser.error(f"{options.folder} has no .flac file with a consonant in its transcript")
    print(f"{len(ranks)} files")
    print(f"among the three least certain  {sum(rank <= 3 for rank in ranks) / len(ranks):.3f}")
    print(f"the least certain              {ranks.count(1) / len(ranks):.3f}")
    print(f"named in a warning             {warned / len(ranks):.3f}")


if __name__ == "__main__":
    main()
