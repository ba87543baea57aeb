"""Fits one class's supplied tables and priors by logistic regression on its right and wrong intervals."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from typing import NamedTuple

import numpy as np
from scipy.linalg import block_diag
from scipy.optimize import minimize

from calibration.lattice import Example, Row
from spexpert.acoustics.spectrogram import Floats
from spexpert.certainty import TableSet

QUANTILES = (0.03, 0.27, 0.5, 0.73, 0.97)
RIGHT_WEIGHT = 4.0  # certainty 0 is put at one chance in five, since a miss costs a labeller more than a wrong guess
RIDGE, BEND, PRIOR_RIDGE = 0.5, 4.0, 0.1
WRONG_WAY = 200.0  # the price of a slope against a table's `hold`
DIRECTIONS = {"rising": 1.0, "falling": -1.0}
LARGEST_SHARE = math.atanh(0.98)
FEWEST_RIGHT = 8  # with fewer right examples a table's knots go by all its measurements


class Fit(NamedTuple):
    knots: dict[str, list[tuple[float, float]]]
    priors: dict[str, float]
    shares: Floats
    """Each row's total."""


def place_knots(right: list[float], everything: list[float]) -> Floats:
    """Whole numbers among the right examples' measurements, and one beyond them on either side."""
    inner = np.quantile(right if len(right) >= FEWEST_RIGHT else everything, QUANTILES)
    margin = max(0.4 * (inner[-1] - inner[0]), 2)
    lowest = inner[0] - margin if min(everything) < 0 else max(inner[0] - margin, 0)
    return np.unique(np.round([lowest, *inner, inner[-1] + margin]))


def tilted(knots: list[tuple[float, float]], hold: str) -> list[tuple[float, float]]:
    """A held table to which its few examples give no slope gets a gentle one, the way that its paragraph says."""
    if hold not in DIRECTIONS or abs(knots[-1][1] - knots[0][1]) > 0.08:
        return knots
    middle = (len(knots) - 1) / 2
    return [(x, round(y + 0.1 * DIRECTIONS[hold] * (i - middle), 2) + 0.0) for i, (x, y) in enumerate(knots)]


def fit(rows: list[Row], examples: list[Example], tables: TableSet) -> Fit:
    refute_below = tables.parameters["refute-below"]
    seen = defaultdict(list)
    for number, row in enumerate(rows):
        for table, value, weight in row.measurements:
            seen[table].append((number, value, weight))
    priors = sorted({name for row in rows for name in row.priors})
    columns = [np.array([[name in row.priors for name in priors] for row in rows], float).reshape(len(rows), -1)]
    penalties, lower, places = [PRIOR_RIDGE * np.eye(len(priors))], [-LARGEST_SHARE] * len(priors), {}
    directions = [0.0] * len(priors)
    for table, readings in seen.items():
        numbers, values, weights = map(np.array, zip(*readings, strict=True))
        xs = places[table] = place_knots([x for n, x, _ in readings if rows[n].right], list(values))
        block = np.zeros((len(rows), len(xs)))
        np.add.at(block, numbers, np.stack([weights * np.interp(values, xs, one) for one in np.eye(len(xs))], axis=1))
        columns.append(block)
        bends = np.diff(np.diff(np.eye(len(xs)), axis=0) / (np.diff(xs) / np.diff(xs).mean())[:, None], axis=0)
        penalties.append(weights.mean() ** 2 * (RIDGE * np.eye(len(xs)) + BEND * bends.T @ bends))
        directions += [0.0, *[DIRECTIONS.get(tables.tables[table].hold, 0.0)] * (len(xs) - 1)]
        # Only beyond the right examples may a table refute.
        lower += [-LARGEST_SHARE, *[math.atanh(refute_below + 0.05)] * (len(xs) - 2), -LARGEST_SHARE]

    design, fixed = np.hstack(columns), np.array([row.fixed for row in rows])
    shares = _solve(design, fixed, rows, examples, block_diag(*penalties), lower, np.array(directions))
    for i in np.flatnonzero(directions):  # the price leaves a trace of the wrong slope
        shares[i] = (max if directions[i] > 0 else min)(shares[i - 1], shares[i])
    certainties = iter(np.round(np.tanh(shares), 2).tolist())
    fitted_priors = {name: next(certainties) for name in priors}
    knots = {table: [(x + 0.0, next(certainties) + 0.0) for x in xs.tolist()] for table, xs in places.items()}
    knots = {table: tilted(points, tables.tables[table].hold) for table, points in knots.items()}
    return Fit(knots, fitted_priors, design @ shares + fixed)


def _solve(
    design: Floats,
    fixed: Floats,
    rows: list[Row],
    examples: list[Example],
    penalty: Floats,
    lower: list[float],
    directions: Floats,
) -> Floats:
    # A candidate counts once, however many worlds it is read in.
    copies = Counter((row.example, row.segment, row.right) for row in rows)
    worth = {True: RIGHT_WEIGHT, False: 1.0, None: 0.0}
    weight = np.array(
        [examples[r.example].weight * worth[r.right] / copies[r.example, r.segment, r.right] for r in rows]
    )
    sign = np.array([2.0 if row.right else -2.0 for row in rows])  # a share is half a log-odds

    def loss(shares: Floats) -> tuple[float, Floats]:
        margin = sign * (design @ shares + fixed)
        slope = -weight * sign * (1 - np.tanh(margin / 2)) / 2
        wrong = np.minimum(directions * np.diff(shares, prepend=0), 0)
        push = 2 * WRONG_WAY * wrong * directions
        value = weight @ np.logaddexp(0, -margin) + shares @ penalty @ shares + WRONG_WAY * wrong @ wrong
        return value, design.T @ slope + 2 * penalty @ shares - np.diff(push, append=0)

    bounds = [(least, LARGEST_SHARE) for least in lower]
    return minimize(loss, np.zeros(len(lower)), jac=True, bounds=bounds, method="L-BFGS-B", tol=1e-8).x
