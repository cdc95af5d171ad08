"""A search that trusts no slope, for an e with dents, kinks or flat stretches.

It tabulates the cost of many spacings at each node, takes the cheapest at each price, and zooms
in on those taken. Where the best spacing jumps, no single price meets the budget. The optimum
then uses the spacing from one side of the jump on part of the road, and the other on the rest.
"""

from functools import cache
from typing import NamedTuple

import numpy as np

from .._support.validate import Array
from .assumptions import RUNGS
from .bisection import bisect
from .grid import Grid, Optimum
from .ihc import error_per_sensor
from .series import DIVERGES

ROUGHLY = 1e-4  # The series' tolerance while spacings are compared. The chosen ones get it in full.
FIRST_STEP = 2 ** (1 / (2 * RUNGS))  # The ratio of neighbouring spacings in the first table: 9%.
# Zooming halves the step, down to 0.002%. It also moves the price, and then a node's best spacing
# may lie far from the one being followed. So the zoom starts again once, from a wider step.
STEPS = FIRST_STEP ** (0.5 ** np.r_[1:6, -2:13])
DIPS = 3  # How many dips of C + w / A are followed at each node.
STEEPEST = 2  # A dip is followed while, at this slope in log A, its bottom could be the lowest.
PRICES = 1e-250, 1e250


class Offers(NamedTuple):
    """The spacings on offer, with a row for each node, and the cost C of each."""

    spacing: Array
    cost: Array

    def priced(self, multiplier: float) -> Array:
        with np.errstate(over="ignore"):
            return self.cost + multiplier / self.spacing

    def beside(self, other: "Offers") -> "Offers":
        return Offers(np.hstack([self.spacing, other.spacing]), np.hstack([self.cost, other.cost]))

    def take(self, columns: np.ndarray) -> "Offers":
        node = np.arange(len(columns))[:, None]
        return Offers(self.spacing[node, columns], self.cost[node, columns])


def scan(grid: Grid, gaps: Array, errors: Array) -> Optimum:
    """Meet the budget for any e, given its ``errors`` on a ladder of ``gaps``."""
    followed, price = _first_table(grid, gaps, errors)
    reserve = followed  # Spacings tried earlier stay on offer, in case the price moves their way.
    for step in STEPS:
        near = _with_neighbours(grid, followed, price, step)
        table = near.beside(reserve)
        tolerance = (step - 1) / 20 if step > STEPS[-1] else 1e-11
        taken, price = _either_side_of_budget(grid, table, price, step, tolerance)
        priced = near.priced(price)
        dips = priced.reshape(len(grid.x), -1, 3)[:, :DIPS].argmin(axis=2) + 3 * np.arange(DIPS)
        followed = table.take(np.hstack([dips, taken]))
        best = priced.argmin(axis=1, keepdims=True)
        reserve = reserve.beside(near.take(best - best % 3 + np.array([1, 2])))
    dense, sparse = (_in_full(grid, spacing, price) for spacing in followed.spacing.T[DIPS:])
    if grid.count(dense.spacing) < grid.budget:
        return _with_sensors_to_spare(grid, dense)
    return _mix(grid, dense, sparse)


def _with_neighbours(grid: Grid, table: Offers, price: float, step: float) -> Offers:
    """Each column, followed by the spacings one ``step`` below and above it."""
    priced = table.priced(price)
    promising = priced <= priced.min(axis=1, keepdims=True) * step ** (2 * STEEPEST)
    promising[:, DIPS:] = True
    same = table.spacing[:, :, None] == table.spacing[:, None, :]
    promising &= ~(np.tril(same, -1) & promising[:, None, :]).any(axis=2)
    spacing = table.spacing[:, :, None] * [1, 1 / step, step]
    cost = table.cost[:, :, None] + [0, np.inf, np.inf]
    wanted = promising[:, :, None] & np.array([False, True, True])
    _work_out(grid, Offers(spacing, cost), wanted)
    return Offers(spacing.reshape(len(grid.x), -1), cost.reshape(len(grid.x), -1))


def _first_table(grid: Grid, gaps: Array, errors: Array) -> tuple[Offers, float]:
    """The deepest dips, then the spacings on either side of the budget; and the price.

    Summing the series is slow. So each cost starts as a floor, and is worked out only if that
    floor is low enough to compete.
    """
    spacings = np.outer(gaps, [1, FIRST_STEP]).ravel()
    floor = np.repeat(_floor(grid.q, errors), 2, axis=1) / spacings
    table = Offers(np.broadcast_to(spacings, floor.shape), floor)
    known = np.zeros(floor.shape, dtype=bool)
    node = np.arange(len(grid.x))[:, None]
    price = float(np.median(errors[:, np.searchsorted(gaps, grid.even)]).clip(*PRICES))
    while True:
        columns, price = _either_side_of_budget(grid, table, price, 1.5, 0.02)
        wanted = np.zeros_like(known)
        wanted[node, columns] = ~known[node, columns]
        if not wanted.any():
            break
        _work_out(grid, table, wanted)
        known |= wanted
        priced = table.priced(price)
        ceiling = priced.min(axis=1, where=known, initial=np.inf) * FIRST_STEP
        wanted = ~known & (priced < ceiling[:, None])
        _work_out(grid, table, wanted)
        known |= wanted
    table.cost[~known] = np.inf
    priced = table.priced(price)
    priced[:, 1:-1][priced[:, 1:-1] > np.minimum(priced[:, :-2], priced[:, 2:])] = np.inf
    dips = np.argpartition(priced, DIPS, axis=1)[:, :DIPS]
    return table.take(np.hstack([dips, columns])), price


def _floor(q: Array, errors: Array) -> Array:
    """At most g, from the ladder alone: round each level's gap down to 1, 2, 4, ... spacings."""
    least = np.minimum.accumulate(errors[:, ::-1], axis=1)[:, ::-1]  # From this gap on.
    floor = np.zeros_like(errors)
    for doubling in range(errors.shape[1] // RUNGS):
        times, shift = 2**doubling, RUNGS * doubling
        chance = ((1 - q) * (q ** (times - 1) - q ** (2 * times - 1)))[:, None]
        if chance.max() < 1e-3 * (1 - q.max()):
            break
        floor[:, : errors.shape[1] - shift] += chance * least[:, shift:].clip(max=PRICES[1])
    return np.maximum.accumulate(floor, axis=1)


def _work_out(grid: Grid, table: Offers, wanted: np.ndarray) -> None:
    """Fill in the ``wanted`` costs."""
    if wanted.any():
        node, spacing = np.flatnonzero(wanted) // wanted[0].size, table.spacing[wanted]
        errors = error_per_sensor(grid.road.e_at, grid.x[node], grid.q[node], spacing, ROUGHLY)
        table.cost[wanted] = errors / spacing


def _either_side_of_budget(
    grid: Grid, table: Offers, guess: float, doubt: float, tolerance: float
) -> tuple[np.ndarray, float]:
    """The cheapest columns at two almost equal prices, one over the budget and one within it."""
    node = np.arange(len(grid.x))

    @cache
    def cheapest(price: float) -> np.ndarray:
        return np.asarray(table.priced(price).argmin(axis=1))

    def too_dear(price: Array | float) -> bool:
        return grid.count(table.spacing[node, cheapest(float(price))]) <= grid.budget

    low = high = guess
    while too_dear(low) and low > PRICES[0]:
        high, low, doubt = low, max(low / doubt, PRICES[0]), min(doubt**2, 1e20)
    while not too_dear(high):
        if high == PRICES[1]:
            raise ValueError(f"With {grid.n} sensors, {DIVERGES}")
        low, high, doubt = high, min(high * doubt, PRICES[1]), min(doubt**2, 1e20)
    *_, last = bisect(too_dear, low, high, tolerance)
    return np.column_stack([cheapest(float(price)) for price in last]), float(last[1])


def _in_full(grid: Grid, spacing: Array, multiplier: float) -> Optimum:
    return Optimum(spacing, grid.error_per_sensor(spacing[:, None])[:, 0] / spacing, multiplier)


def _mix(grid: Grid, dense: Optimum, sparse: Optimum) -> Optimum:
    """Switch nodes from the sparse spacing to the dense one, in order, until the budget is met."""
    extra = grid.weights * (1 / dense.spacing - 1 / sparse.spacing)
    unused = grid.budget - grid.count(sparse.spacing)
    wanted = unused - (np.cumsum(extra) - extra)
    share = np.divide(wanted, extra, out=np.zeros_like(extra), where=extra > 0).clip(0, 1)
    spacing = 1 / (share / dense.spacing + (1 - share) / sparse.spacing)
    cost = share * dense.cost + (1 - share) * sparse.cost
    if extra.sum() > 1e-3 * grid.budget:
        # Along a straight piece of e, the spacings between the two are as good as they are.
        part = unused / extra.sum()
        between = 1 / (part / dense.spacing + (1 - part) / sparse.spacing)
        blend = _in_full(grid, between, sparse.multiplier)
        if grid.weights @ blend.cost <= grid.weights @ cost * (1 + 1e-7):
            return blend
    if extra.sum() > 0.02 * grid.budget:
        budget = f"N + 1 = {grid.n + 1}" if grid.budget == grid.n + 1 else f"{grid.budget:.4g}"
        caveat = (
            f"e is not strictly convex in a, and at the multiplier {sparse.multiplier:.4g} the "
            f"count jumps from {grid.count(dense.spacing):.4g} to "
            f"{grid.count(sparse.spacing):.4g}, past {budget}. The budget is met by "
            "using each of two equally good spacings on a part of the road."
        )
        return Optimum(spacing, cost, sparse.multiplier, caveat=caveat)
    return Optimum(spacing, cost, sparse.multiplier)


def _with_sensors_to_spare(grid: Grid, free: Optimum) -> Optimum:
    """Even free sensors go unused. Spread the spare ones out, provided that they do no harm."""
    spread = _in_full(grid, free.spacing * grid.count(free.spacing) / grid.budget, 0.0)
    if grid.weights @ spread.cost > grid.weights @ free.cost * (1 + 1e-6):
        useful = max(0, grid.count(free.spacing) - grid.budget + grid.n)
        raise ValueError(
            f"e is not super-linear on short gaps: beyond about {useful:.3g} sensors, more of "
            f"them raise the error, and n is {grid.n}. Lower n, or use "
            "an e for which e(x, a) / a rises with a."
        )
    return spread
