"""The exact error of a design on a Corridor, with its slope in each sensor's position.

    E = sum over j < k of P_jk e_jk,    P_jk = (1 - q_j) (1 - q_k) q_{j+1} ... q_{k-1}

Moving a sensor changes the e of the pairs that begin or end at it. Where q varies, it also changes
the chance P of those pairs and of the pairs that pass over it. So one more pass over the pairs
gives every slope, where finite differences of E would take a pass for each sensor.
"""

import numpy as np

from .._support.arrays import Array, Indexes
from ..model.charges import Charge
from ..model.corridor import Corridor

NUDGE = 1e-6  # The step for the slopes of e and q, as a share of the mean gap.
TOLERANCE = 1e-10  # The share of the error that the last level summed may carry.
LEAST_Q = 1e-9  # The slope in q divides by q.
MAX_PAIRS = 2_000_000


def error_and_slopes(road: Corridor, charge: Charge, x: Array) -> tuple[float, Array]:
    """E, and dE/dx for each sensor. The mileposts ``x`` ascend, and include both ends."""
    size = len(x)
    nudge = min(NUDGE * road.length / size, np.diff(x).min() / 4)
    nudge = max(nudge, np.spacing(np.abs(x).max()))
    # Nudging a pair's ends inward keeps it on the road.
    ahead, behind = np.minimum(x + nudge, x[-1]), np.maximum(x - nudge, x[0])
    # Point i + size is point i nudged ahead, and point i + 2 size is point i nudged back.
    pair_error = charge(np.concatenate([x, ahead, behind]))
    q = np.zeros(size)
    q[1:-1] = road.q_at(x[1:-1]).clip(min=LEAST_Q if callable(road.q) else 0)

    # A first guess at the levels that matter, allowing e to grow a thousandfold over them.
    levels = int(np.log(TOLERANCE / 1e3) / np.log(q.max())) + 2 if q.any() else 1
    while True:
        j, k, chance = _pairs(q, min(levels, size - 1))
        errors = pair_error(np.concatenate([j, j + size, j]), np.concatenate([k, k, k + 2 * size]))
        if np.isinf(errors).any():
            return np.inf, np.zeros(size - 2)
        terms, j_ahead, k_behind = chance * errors.reshape(3, -1)
        total = float(terms.sum())
        if levels >= size - 1 or not q.any() or terms[k - j == levels].sum() <= TOLERANCE * total:
            break
        levels *= 2

    def at_sensors(index: Indexes, values: Array) -> Array:
        return np.asarray(np.bincount(index, values, size)[1:-1], dtype=float)

    inner = slice(1, -1)
    slopes = at_sensors(j, j_ahead - terms) / (ahead - x)[inner]
    slopes += at_sensors(k, terms - k_behind) / (x - behind)[inner]
    if callable(road.q):
        # A term has the factor 1 - q for the sensor at each end, and q for each one that it passes.
        begin, end = at_sensors(j, terms), at_sensors(k, terms)
        over = terms * (k - j > 1)
        passing = np.cumsum(at_sensors(j + 1, over) - at_sensors(k, over))
        by_q = passing / q[inner] - (begin + end) / (1 - q[inner])
        slopes += by_q * (road.q_at(ahead[inner]) - road.q_at(x[inner])) / (ahead - x)[inner]
    return total, slopes


def _pairs(q: Array, levels: int) -> tuple[Indexes, Indexes, Array]:
    """The pairs j, k that are up to ``levels`` apart, and the chance P of each."""
    size = len(q)
    if size * levels > MAX_PAIRS:
        raise ValueError(
            f"{size - 2:,} sensors with this q are too many to refine: the sensors times the "
            f"failures in a row that matter ({levels:,}) may be up to {MAX_PAIRS:,}."
        )
    failing = np.arange(size - 1)[:, None] + np.arange(levels)
    exists = failing + 1 < size
    j, k = np.nonzero(exists)[0], failing[exists] + 1
    reaches = np.append(q, np.zeros(levels))[failing]
    reaches[:, 0] = 1 - q[:-1]
    return j, k, reaches.cumprod(axis=1)[exists] * (1 - q[k])
