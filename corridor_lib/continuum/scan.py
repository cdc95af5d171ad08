"""A search that trusts no slope, for an e with dents, kinks or flat stretches.

It tabulates the cost of many spacings at each node, takes the cheapest at each price, and zooms
in on those taken. Where the best spacing jumps, no single price meets the budget. The optimum
then uses the spacing from one side of the jump on part of the road, and the other on the rest.
"""

from functools import cache
from typing import NamedTuple

import numpy as np

from .._support.arrays import Array
from .assumptions import RUNGS
from .bisection import bisect
from .grid import Grid, Optimum
from .ihc import error_per_sensor
from .series import DIVERGES

ROUGHLY = 1e-4  # The series' tolerance while spacings are compared. The chosen ones get it in full.
FIRST_STEP = 2 ** (1 / (2 * RUNGS))  # The ratio of neighbouring spacings in the first table: 9%.
# Zooming halves the step, down to 0.002%. It also moves the price, and then a node's best spacing
# may lie far from the one being followed. So the zoom starts again once, from a wider step.
HALVINGS = [*range(1, 6), *range(-2, 13)]
STEPS = FIRST_STEP ** (0.5 ** np.array(HALVINGS))
DIPS = 3  # How many dips of C + w / A are followed at each node.
STEEPEST = 2  # A dip is followed while, at this slope in log A, its bottom could be the lowest.
PRICES = 1e-250, 1e250
TRIO = 3  # A spacing that is followed is tried with its two neighbours: itself, below, above.


class Spacings(NamedTuple):
    """Spacings to choose from, with a row for each node, and the cost C of each."""

    spacing: Array
    cost: Array

    def priced(self, multiplier: float) -> Array:
        with np.errstate(over="ignore"):
            return self.cost + multiplier / self.spacing

    def beside(self, other: "Spacings") -> "Spacings":
        return Spacings(*map(np.hstack, zip(self, other, strict=True)))

    def take(self, columns: np.ndarray) -> "Spacings":
        node = np.arange(len(columns))[:, None]
        return Spacings(self.spacing[node, columns], self.cost[node, columns])


def scan(grid: Grid, gaps: Array, errors: Array) -> Optimum:
    """Meet the budget for any e, given its ``errors`` on a ladder of ``gaps``.

    The spacings followed at a node are its deepest dips, then one on either side of the budget.
    """
    followed, price = _first_table(grid, gaps, errors)
    earlier = followed  # These stay in the table, in case the price moves their way.
    for step in STEPS:
        trios = _with_neighbours(grid, followed, price, step)
        table = trios.beside(earlier)
        tolerance = (step - 1) / 20 if step > STEPS[-1] else 1e-11
        around_budget, price = _either_side_of_budget(grid, table, price, step, tolerance)
        priced = trios.priced(price).reshape(len(grid.x), -1, TRIO)
        first_column = TRIO * np.arange(priced.shape[1])
        best_of_trio = first_column + priced.argmin(axis=2)
        followed = table.take(np.hstack([best_of_trio[:, :DIPS], around_budget]))
        cheapest_trio = priced.min(axis=2).argmin(axis=1)
        its_neighbours = first_column[cheapest_trio, None] + [1, 2]
        earlier = earlier.beside(trios.take(its_neighbours))
    dense, sparse = (grid.at(spacing, price) for spacing in followed.spacing.T[DIPS:])
    if grid.count(dense.spacing) < grid.budget:
        return _with_sensors_to_spare(grid, dense)
    return _mix(grid, dense, sparse)


def _with_neighbours(grid: Grid, table: Spacings, price: float, step: float) -> Spacings:
    """Each column, followed by the spacings one ``step`` below and above it."""
    priced = table.priced(price)
    promising = priced <= priced.min(axis=1, keepdims=True) * step ** (2 * STEEPEST)
    promising[:, DIPS:] = True
    same_as_earlier = np.tril(table.spacing[:, :, None] == table.spacing[:, None, :], -1)
    repeated = (same_as_earlier & promising[:, None, :]).any(axis=2)
    spacing = table.spacing[:, :, None] * [1, 1 / step, step]
    cost = table.cost[:, :, None] + [0, np.inf, np.inf]
    unknown = np.array([False, True, True])
    _work_out(grid, Spacings(spacing, cost), (promising & ~repeated)[:, :, None] & unknown)
    return Spacings(spacing.reshape(len(grid.x), -1), cost.reshape(len(grid.x), -1))


def _first_table(grid: Grid, gaps: Array, errors: Array) -> tuple[Spacings, float]:
    """The deepest dips, then the spacings on either side of the budget; and the price.

    Summing the series is slow. So each cost starts as a floor, and is worked out only if that
    floor is low enough to compete.
    """
    spacings = np.outer(gaps, [1, FIRST_STEP]).ravel()
    floor = np.repeat(_floor(grid.q, errors), 2, axis=1) / spacings
    table = Spacings(np.broadcast_to(spacings, floor.shape), floor)
    known = np.zeros(floor.shape, dtype=bool)
    node = np.arange(len(grid.x))[:, None]
    errors_when_even = errors[:, np.searchsorted(gaps, grid.even)]
    price = float(np.clip(np.median(errors_when_even), *PRICES))
    while True:
        columns, price = _either_side_of_budget(grid, table, price, doubt=1.5, tolerance=0.02)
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
    return table.take(np.hstack([_deepest_dips(table.priced(price)), columns])), price


def _deepest_dips(priced: Array) -> np.ndarray:
    """In each row, the columns of the lowest values that have no lower neighbour."""
    left, middle, right = priced[:, :-2], priced[:, 1:-1], priced[:, 2:]
    on_a_slope = np.pad(middle > np.minimum(left, right), ((0, 0), (1, 1)))
    return np.argpartition(np.where(on_a_slope, np.inf, priced), DIPS, axis=1)[:, :DIPS]


def _floor(q: Array, errors: Array) -> Array:
    """At most g, from the ladder alone: round each level's gap down to 1, 2, 4, ... spacings."""
    least = np.minimum.accumulate(errors[:, ::-1], axis=1)[:, ::-1]  # From this gap on.
    floor = np.zeros_like(errors)
    for doubling in range(errors.shape[1] // RUNGS):
        times, shift = 2**doubling, RUNGS * doubling
        # The weight in g of the gaps that hold from `times` spacings to just under twice as many.
        chance = (1 - q) * (q ** (times - 1) - q ** (2 * times - 1))
        if chance.max() < 1e-3 * (1 - q.max()):
            break
        longer = least[:, shift:].clip(max=PRICES[1])
        floor[:, : longer.shape[1]] += chance[:, None] * longer
    return np.maximum.accumulate(floor, axis=1)


def _work_out(grid: Grid, table: Spacings, wanted: np.ndarray) -> None:
    """Fill in the ``wanted`` costs."""
    if wanted.any():
        node, spacing = np.nonzero(wanted)[0], table.spacing[wanted]
        errors = error_per_sensor(grid.road.e_at, grid.x[node], grid.q[node], spacing, ROUGHLY)
        table.cost[wanted] = errors / spacing


def _either_side_of_budget(
    grid: Grid, table: Spacings, guess: float, doubt: float, tolerance: float
) -> tuple[np.ndarray, float]:
    """The cheapest columns at two almost equal prices, one over the budget and one within it.

    The search starts a factor of ``doubt`` from the ``guess``, and squares that factor as it goes.
    """
    node = np.arange(len(grid.x))

    @cache
    def cheapest(price: float) -> np.ndarray:
        return np.asarray(table.priced(price).argmin(axis=1))

    def too_dear(price: Array | float) -> bool:
        return grid.count(table.spacing[node, cheapest(float(price))]) <= grid.budget

    low = high = guess
    while too_dear(low) and low > PRICES[0]:
        low, high = max(low / doubt, PRICES[0]), low
        doubt = min(doubt**2, 1e20)
    while not too_dear(high):
        if high == PRICES[1]:
            raise ValueError(f"With {grid.n} sensors, {DIVERGES}")
        low, high = high, min(high * doubt, PRICES[1])
        doubt = min(doubt**2, 1e20)
    *_, last = bisect(too_dear, low, high, tolerance)
    return np.column_stack([cheapest(float(price)) for price in last]), float(last[1])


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
        blend = grid.at(between, sparse.multiplier)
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
    spread = grid.at(free.spacing * grid.count(free.spacing) / grid.budget, 0.0)
    if grid.weights @ spread.cost > grid.weights @ free.cost * (1 + 1e-6):
        useful = max(0, grid.count(free.spacing) - grid.budget + grid.n)
        raise ValueError(
            f"e is not super-linear on short gaps: beyond about {useful:.3g} sensors, more of "
            f"them raise the error, and n is {grid.n}. Lower n, or make e(x, a) / a rise with a."
        )
    return spread
