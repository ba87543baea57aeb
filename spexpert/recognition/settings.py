"""The settings of the search. Scores are log10 likelihoods, as Julius prints them."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

from spexpert.errors import SpexpertError

GAUSSIAN_PRUNINGS = ("none", "safe", "heuristic", "beam")
WORD_END_SCORES = ("max", "avg", "best")


@dataclass(frozen=True, kw_only=True)
class Settings:
    """Each comment begins with the option of `spexpert recognize`. What is None depends on the acoustic model."""

    weights1: tuple[float, float] | None = None  # -lmp: the n-gram's weight, and what each word adds, in pass 1
    weights2: tuple[float, float] | None = None  # -lmp2: the same in pass 2
    beta: float = 1.0  # --beta: the weight of a pronunciation's likelihood
    beam: int | None = None  # -b: states kept in a frame; 0 keeps all, and makes pass 2 empty its stack
    factoring: int = 2  # --factoring: the order of the n-gram that looks ahead in the tree
    separate_words: int = 150  # -sepnum: the commonest words, which share no nodes of the tree
    word_end_score: str = "best"  # -iwcd1: how the triphones that could end a word are merged in pass 1
    word_end_best: int = 3  # -iwcd1 best N
    one_pass: bool = False  # -1pass
    expansions: int = 30  # -b2: hypotheses of one length that are expanded
    stack: int = 500  # -s
    most_pops: int = 2000  # -m
    sentences: int = 1  # -n: how many to find
    score_beam: float = 80.0  # -sb
    lookup_range: int = 5  # -lookuprange, in frames
    gaussian_pruning: str = "safe"  # -gprune, for tied mixtures
    gaussians: int = 2  # -tmix: how many of a codebook count
    in_context: bool | None = None  # -force_ccd, -no_ccd
    check_type: bool = True  # -notypecheck
    strip_zeros: bool = True  # -nostrip
    head: str = "<s>"  # -silhead
    tail: str = "</s>"  # -siltail
    unknown: str | None = None  # -mapunk

    def __post_init__(self) -> None:
        least = {
            "beam (-b)": 0, "separate_words (-sepnum)": 0, "word_end_best (-iwcd1)": 1, "expansions (-b2)": 1,
            "stack (-s)": 1, "most_pops (-m)": 1, "sentences (-n)": 1, "lookup_range (-lookuprange)": 0,
            "gaussians (-tmix)": 1, "score_beam (-sb)": 0, "beta (--beta)": 0,
        }  # fmt: skip
        for name, limit in least.items():
            if (value := getattr(self, name.split()[0])) is not None and not limit <= value < 2**31:
                raise SpexpertError(f"{name} must be from {limit} to {2**31 - 1}, not {value}")
        choices = {
            "factoring (--factoring)": (1, 2),
            "gaussian_pruning (-gprune)": GAUSSIAN_PRUNINGS,
            "word_end_score (-iwcd1)": WORD_END_SCORES,
        }
        for name, allowed in choices.items():
            if (value := getattr(self, name.split()[0])) not in allowed:
                raise SpexpertError(f"{name} must be one of {', '.join(map(str, allowed))}, not {value!r}")
        for name, pair in (("weights1 (-lmp)", self.weights1), ("weights2 (-lmp2)", self.weights2)):
            if pair and not (0 <= pair[0] <= 1e4 and math.fabs(pair[1]) <= 1e4):
                raise SpexpertError(f"{name} takes a weight from 0 to 10000 and a penalty within ±10000, not {pair}")

    def for_model(self, in_context: bool) -> Settings:
        """With the manual's defaults for monophones, or for triphones."""
        first, second, beam = ((8.0, -2.0), (8.0, -2.0), 800) if in_context else ((5.0, -1.0), (6.0, 0.0), 400)
        return replace(
            self,
            weights1=self.weights1 or first,
            weights2=self.weights2 or second,
            beam=beam if self.beam is None else self.beam,
        )
