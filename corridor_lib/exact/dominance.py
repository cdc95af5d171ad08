"""Finding dominated labels quickly.

Comparing every label with every other would take too long, so these are heuristics. They may miss
a dominated label, which costs time. They never drop one without comparing it in full.
"""

import numpy as np

from .._support.arrays import Array, Indexes, Mask
from ..model.problem import Units
from .stopping import Tick

RIVALS = 256  # A label is compared with at most this many, so that time grows linearly.
SAMPLES = 6  # The sites at which they are first compared, most of them near.
BANDS = 4  # Labels are compared within bands of money, with so many to the usual cost of a sensor.
BLOCK = 2048  # Labels handled at once.


def undominated(h: Array, left: Units, usual_cost: int, bound: Array, tick: Tick) -> Indexes:
    """The rows of ``h`` that were not found to be dominated by one with as much money ``left``.

    They come in order of promise: by ``bound``, but with the bands of money taking turns, so
    that the first few include every band that is near the best.
    """
    columns = np.unique((h.shape[1] ** np.linspace(0, 1, SAMPLES)).round().astype(np.intp)) - 1
    rows = bound.argsort(kind="stable")
    bands = left[rows] // max(1, usual_cost // BANDS)
    turn = np.full(len(rows), np.inf)
    for seniority, band in enumerate(dict.fromkeys(bands.tolist()), start=1):
        places = np.flatnonzero(bands == band)
        these = rows[places]
        places = places[~_dominated(h.take(these, axis=0), left[these], columns, tick)]
        turn[places] = seniority * np.arange(1, len(places) + 1)
    return rows[turn.argsort(kind="stable")[: np.isfinite(turn).sum()]]


def _dominated(h: Array, left: Units, columns: Indexes, tick: Tick) -> Mask:
    """Whether an earlier row has as much money left, and is nowhere higher.

    A few ``columns`` pick out a likely rival, which is then compared in full. That misses some
    dominated labels, which costs time but never the optimum.
    """
    samples = np.ascontiguousarray(h[:, columns].T)
    dominated = np.zeros(len(h), dtype=bool)
    for start in range(0, len(h), BLOCK):
        tick()
        block, rivals = samples[:, start : start + BLOCK], samples[:, :RIVALS]
        below = np.tri(block.shape[1], rivals.shape[1], k=start - 1, dtype=bool)
        if left.min() < left.max():
            below &= left[:RIVALS] >= left[start : start + BLOCK, None]
        for mine, theirs in zip(block, rivals, strict=True):
            below &= theirs <= mine[:, None]
        suspects = np.flatnonzero(below.any(axis=1))
        rival = below[suspects].argmax(axis=1)
        dominated[start + suspects] = (h[rival] <= h[start + suspects]).all(axis=1)
    return dominated
