"""Even spacing, the design to beat, and the move from any mileposts to candidate sites."""

from collections.abc import Sequence

import numpy as np

from .._support.arrays import Array
from .._support.validate import instance, whole_number
from .corridor import Corridor, Sites

MAX_SENSORS = 1_000_000


def even_spacing(road: Corridor | Sites, n: int) -> Array:
    """The n mileposts that cut the road into n + 1 equal gaps.

    On ``Sites`` they move to the nearest distinct sites, passing over any with q = 1. This is the
    even spacing that a plan's summary and ``replay`` score, if the plan keeps and forbids nothing.
    """
    instance(road, "road", Corridor, Sites)
    if isinstance(road, Sites):
        x = road.mileposts
        return even_sites(x, whole_number(n, "n", most=len(x) - 2), forbid=x[road.q == 1].tolist())
    n = whole_number(n, "n", most=MAX_SENSORS)
    return np.linspace(road.start, road.end, n + 2)[1:-1]


def even_sites(x: Array, n: int, keep: Sequence[float] = (), forbid: Sequence[float] = ()) -> Array:
    """Up to n of the sites ``x``: those to ``keep``, and others that divide the longest gaps."""
    allowed = np.setdiff1d(x[1:-1], [*forbid, *keep])
    fixed = np.r_[x[0], keep, x[-1]]
    parts = np.ones(len(fixed) - 1, dtype=int)
    for _ in range(min(n - len(keep), len(allowed))):
        parts[np.argmax(np.diff(fixed) / parts)] += 1
    cuts = [np.linspace(fixed[i], fixed[i + 1], m + 1)[1:-1] for i, m in enumerate(parts)]
    return np.union1d(keep, assign(np.concatenate(cuts), allowed))


def assign(positions: Array, candidates: Array) -> Array:
    """Distinct candidates, in order, with the least total squared distance from the positions."""
    # totals[i][j]: the least total for sensors 0 to i, when sensor i takes candidate i + j.
    choices = len(candidates) - len(positions) + 1
    totals = [np.zeros(choices)]
    for i, position in enumerate(positions):
        distance = candidates[i : i + choices] - position
        totals.append(np.minimum.accumulate(totals[-1]) + distance**2)
    chosen, j = [], choices - 1
    for i in reversed(range(len(positions))):
        j = int(np.argmin(totals[i + 1][: j + 1]))
        chosen.append(i + j)
    return candidates[chosen[::-1]]
