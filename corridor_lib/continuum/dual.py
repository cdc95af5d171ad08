"""A floor under the failure-free continuum optimum, for an e of any shape.

A search returns a spacing that it has found, and if e has dents or stairs it may miss a better
one. Its error is then too high, which a lower bound must never be. Weak duality errs on the safe
side. For *any* price w >= 0, the optimum with n sensors is at least

    the integral over x of [the least (e(x, a) + w) / a among all gaps a]  -  w (n + 1).

That least value needs a floor too. While e does not fall as a grows, no gap from a1 to a2 can
cost less than (e(x, a1) + w) / a2. Ranges of gaps whose floor is low are split, to tighten it.
Where e is seen to fall, the floor is lowered by as much, in case e dips between the samples.
The floor gives away about 0.1% on a smooth e, and 2% on a straight line.
"""

import numpy as np

from .._support.arrays import Array, Indexes
from ..model.corridor import Corridor
from .bisection import bisect
from .grid import Grid

RANGES = 32  # For each doubling of the gap. Each is 2% wide.
PIECES, SPLITS = 4, 3  # After so many splits into so many pieces, a range is 0.03% wide.
PRICES = 1e-150, 1e150
PRICE_NODES = 2001  # Any price is valid, so a road with many steps gets one from an even grid.
NODES_AT_ONCE = 128
MOST_RANGES = 300  # To split at a node. Along a straight piece of e, all ranges are equally low.


def dual_values(coarse: Grid, fine: Grid, counts: Indexes, shortest: float) -> tuple[Array, Array]:
    """That bound for each of the ``counts``, integrated on each grid.

    Gaps below ``shortest`` are taken to cost nothing, so e need not be defined for them.
    """
    road = fine.road
    gaps = np.geomspace(shortest, road.length, 2 + int(RANGES * np.log2(road.length / shortest)))
    prices = _prices(coarse, gaps, counts)
    batches = []
    for x in np.array_split(fine.x, 1 + len(fine.x) // NODES_AT_ONCE):
        errors = road.e_at(x[:, None], gaps)
        batches.append([_floor(road, x, gaps, errors, price) for price in prices])
    floors, paid = np.hstack(batches), prices * (counts + 1) * (1 + 1e-12)  # Rounded up.
    every = (len(fine.x) - 1) // (len(coarse.x) - 1)  # The coarse nodes are among the fine ones.
    return floors[:, ::every] @ coarse.weights - paid, floors @ fine.weights - paid


def _prices(grid: Grid, gaps: Array, counts: Indexes) -> Array:
    """For each count, the price at which the cheapest of the ``gaps`` just meet the budget."""
    if len(grid.x) > PRICE_NODES:
        grid = Grid.along(grid.road, 0, PRICE_NODES)
    rates = grid.road.e_at(grid.x[:, None], gaps) / gaps
    rates[:, 0] = 0

    def price_for(n: int) -> float:
        def too_dear(price: Array) -> bool:
            cheapest = gaps[(rates + price / gaps).argmin(axis=1)]
            return grid.count(cheapest) <= (n + 1) * (1 + 1e-9)

        if not too_dear(np.asarray(PRICES[1])):
            raise ValueError(f"e is infinite, or overflows, on the gaps that {n} sensors leave.")
        *_, (_, high) = bisect(too_dear, *PRICES, 1e-4)
        return float(high)

    return np.array([price_for(n) for n in counts])


def _floor(road: Corridor, x: Array, gaps: Array, errors: Array, price: float) -> Array:
    """At each x, at most the least (e + price) / a. ``errors`` has e at each x and gap."""
    found = np.full(len(x), price / gaps[0])  # The least value so far. This one is for e = 0.
    node, a = np.arange(len(x)), np.broadcast_to(gaps, errors.shape)
    for split in range(SPLITS + 1):
        # Each row of a and errors holds the ends of some adjacent ranges, at one node.
        np.minimum.at(found, node, ((errors + price) / a).min(axis=1))
        lower_end = np.minimum(errors[:, :-1], errors[:, 1:])
        with np.errstate(invalid="ignore"):  # e may be infinite.
            floors = (np.fmax(lower_end - _dips(errors), 0) + price) / a[:, 1:]
        hopeful = floors < found[node, None]
        if split == SPLITS or not 0 < hopeful.sum() <= MOST_RANGES * len(x):
            break
        row, column = np.nonzero(hopeful)
        node, low, high = node[row], a[row, column], a[row, column + 1]
        inner = low[:, None] + (high - low)[:, None] * np.arange(1, PIECES) / PIECES
        inner_errors = road.e_at(x[node, None], inner)
        a = np.column_stack([low, inner, high])
        errors = np.column_stack([errors[row, column], inner_errors, errors[row, column + 1]])
    np.minimum.at(found, node, floors.min(axis=1))
    return found


def _dips(errors: Array) -> Array:
    """How far e might dip inside each range: as far as it falls there, or in the range before."""
    falls = np.pad(np.fmax(-np.diff(errors), 0), ((0, 0), (1, 0)))
    return np.asarray(np.maximum(falls[:, 1:], falls[:, :-1]))
