"""A search that trusts no slope, for an e with dents, kinks or flat stretches.

It tabulates the cost of many spacings at each node, takes the cheapest at each price, and zooms
in on those taken. Where the best spacing jumps, no single price meets the budget. The optimum
then uses the spacing from one side of the jump on part of the road, and the other on the rest.
"""

import warnings

import numpy as np

from .._support.validate import Array
from .bisection import bisect
from .grid import Grid, Optimum
from .ihc import DIVERGES


def scan(grid: Grid, lengths: Array) -> Optimum:
    """Meet the budget for any e, trying spacings across the range of ``lengths``."""
    step = np.log(2) / 8
    first = np.exp(np.arange(np.log(lengths[0]), np.log(lengths[-1]), step))
    spacings = np.tile(first, (len(grid.x), 1))
    errors = grid.error_per_sensor(spacings)
    for _ in range(10):
        dense, sparse = _either_side_of_budget(grid, spacings, errors)
        step /= 3
        zoom = np.exp(step * np.array([-4, -2, -1, 1, 2, 4]))
        closer = np.hstack([np.outer(side.spacing, zoom) for side in (dense, sparse)])
        spacings = np.hstack([spacings, closer])
        errors = np.hstack([errors, grid.error_per_sensor(closer)])
    dense, sparse = _either_side_of_budget(grid, spacings, errors)
    if grid.count(dense.spacing) < grid.budget:
        return _with_sensors_to_spare(grid, dense)
    return _mix(grid, dense, sparse)


def _either_side_of_budget(grid: Grid, spacings: Array, errors: Array) -> tuple[Optimum, Optimum]:
    """The cheapest spacings at two almost equal prices: one over the budget, one within it."""
    node = np.arange(len(grid.x))

    def cheapest(multiplier: Array) -> Optimum:
        with np.errstate(over="ignore"):
            best = node, np.argmin((errors + multiplier) / spacings, axis=1)
        return Optimum(spacings[best], errors[best] / spacings[best], float(multiplier))

    def too_dear(multiplier: Array) -> bool:
        return grid.count(cheapest(multiplier).spacing) <= grid.budget

    sizes = errors[np.isfinite(errors) & (errors > 0)]
    size = np.median(sizes) if len(sizes) else 1.0
    *_, (low, high) = bisect(too_dear, size * 1e-60, size * 1e60, 1e-11)
    if not too_dear(high):
        raise ValueError(f"With {grid.budget - 1} sensors, {DIVERGES}")
    return cheapest(low), cheapest(high)


def _mix(grid: Grid, dense: Optimum, sparse: Optimum) -> Optimum:
    """Switch nodes from the sparse spacing to the dense one, in order, until the budget is met."""
    extra = grid.weights * (1 / dense.spacing - 1 / sparse.spacing)
    wanted = grid.budget - grid.count(sparse.spacing) - (np.cumsum(extra) - extra)
    share = np.divide(wanted, extra, out=np.zeros_like(extra), where=extra > 0).clip(0, 1)
    if extra.sum() > 0.02 * grid.budget:
        warnings.warn(
            f"e is not strictly convex in a, and at the multiplier {sparse.multiplier:.4g} the "
            f"count jumps from {grid.count(dense.spacing):.4g} to "
            f"{grid.count(sparse.spacing):.4g}, past N + 1 = {grid.budget}. The budget is met by "
            "using each of two equally good spacings on a part of the road.",
            stacklevel=5,
        )
    spacing = 1 / (share / dense.spacing + (1 - share) / sparse.spacing)
    return Optimum(spacing, share * dense.cost + (1 - share) * sparse.cost, sparse.multiplier)


def _with_sensors_to_spare(grid: Grid, free: Optimum) -> Optimum:
    """Even free sensors go unused. Spread the spare ones out, provided that they do no harm."""
    spacing = free.spacing * grid.count(free.spacing) / grid.budget
    cost = grid.error_per_sensor(spacing[:, None])[:, 0] / spacing
    if grid.weights @ cost > grid.weights @ free.cost * (1 + 1e-6):
        raise ValueError(
            f"e is not super-linear on short gaps: beyond about {grid.count(free.spacing) - 1:.3g}"
            f" sensors, more of them raise the error, and n is {grid.budget - 1}. Lower n, or use "
            "an e for which e(x, a) / a rises with a."
        )
    return Optimum(spacing, cost, 0.0)
