"""The likeliest ways to say a string of phonemes, from the network's outputs for each of them."""

from __future__ import annotations

import heapq
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from spexpert.labels.morae import Phonemes

NOTHING = 0  # chosen in place of a phoneme's number: silence is never said, so its number is free
_TRIES_FOR_A_VARIANT = 20  # different changes can spell the same string


class Choice(NamedTuple):
    likelihood: float  # over that of the best choice
    phoneme: int
    probability: float


class Slot(NamedTuple):
    """A phoneme of the standard string, or the gap after it."""

    position: int
    is_gap: bool
    choices: list[Choice]  # best first


class Change(NamedTuple):
    position: int
    is_insertion: bool
    phoneme: int
    probability: float


class Variant(NamedTuple):
    phonemes: Phonemes
    likelihood: float
    changes: tuple[Change, ...] = ()


def choices_of(outputs: NDArray, threshold: float) -> list[tuple[list[Choice], list[Choice]]]:
    """For each row of outputs: what may be said for the phoneme, and what after it."""
    size = outputs.shape[1] // 2
    scores = outputs[:, :-1].reshape(-1, size).copy()
    scores[::2, NOTHING] = outputs[:, -1]
    scores[1::2, NOTHING] = np.maximum(1 - scores[1::2].sum(axis=1), 0)
    ratios = scores / scores.max(axis=1, keepdims=True)
    rows, columns = np.nonzero(ratios >= threshold)
    order = np.lexsort((-ratios[rows, columns], rows))
    rows, columns = rows[order], columns[order]
    found = list(map(Choice, ratios[rows, columns].tolist(), columns.tolist(), scores[rows, columns].tolist()))
    starts = np.searchsorted(rows, np.arange(len(scores) + 1)).tolist()
    return [(found[a:b], found[b:c]) for a, b, c in zip(starts[::2], starts[1::2], starts[2::2], strict=False)]


def best_variants(
    standard: Phonemes, numbers: Sequence[int], slots: Sequence[Slot], names: Sequence[str], threshold: float, most: int
) -> list[Variant]:
    """At most `most`, best first, each with its score over the best one's. The work grows with `most` alone.

    `numbers` are the standard phonemes' in the network, and `names` spell the others.
    """
    slots = [s for s in slots if len(s.choices) > 1 or s.choices[0].phoneme != _unchanged(s, numbers)]
    # With the cheapest change first, each set of choices is reached once, and from one that is no worse.
    open_ = sorted((i for i, s in enumerate(slots) if len(s.choices) > 1), key=lambda i: -slots[i].choices[1][0])
    found: dict[Phonemes, Variant] = {}
    heap: list[tuple[float, tuple[tuple[int, int], ...]]] = [(-1.0, ())]

    def push(picks: tuple[tuple[int, int], ...]) -> None:
        likelihood = math.prod(slots[open_[at]].choices[rank].likelihood for at, rank in picks)
        if likelihood >= threshold:
            heapq.heappush(heap, (-likelihood, picks))

    for _ in range(most * _TRIES_FOR_A_VARIANT):
        if not heap or len(found) == most:
            break
        negated, picks = heapq.heappop(heap)
        ranks = {open_[at]: rank for at, rank in picks}
        chosen = ((slot, slot.choices[ranks.get(index, 0)]) for index, slot in enumerate(slots))
        changes = tuple(
            Change(slot.position, slot.is_gap, choice.phoneme, choice.probability)
            for slot, choice in chosen
            if choice.phoneme != _unchanged(slot, numbers)
        )
        if phonemes := _changed(standard, changes, names):
            found.setdefault(phonemes, Variant(phonemes, -negated, changes))
        at, rank = picks[-1] if picks else (-1, 0)
        if picks and rank + 1 < len(slots[open_[at]].choices):
            push((*picks[:-1], (at, rank + 1)))
        if at + 1 < len(open_):
            push((*picks, (at + 1, 1)))
            if rank == 1:
                push((*picks[:-1], (at + 1, 1)))
    return list(found.values())


def best_score(slots: Sequence[Slot]) -> float:
    """What the likelihoods were divided by."""
    return math.prod(slot.choices[0].probability for slot in slots)


def _unchanged(slot: Slot, numbers: Sequence[int]) -> int:
    return NOTHING if slot.is_gap else numbers[slot.position]


def _changed(standard: Phonemes, changes: Sequence[Change], names: Sequence[str]) -> Phonemes:
    said = list(standard)
    for position, is_insertion, phoneme, _ in reversed(changes):
        said[position + is_insertion : position + 1] = [] if phoneme == NOTHING else [names[phoneme]]
    return tuple(said)
