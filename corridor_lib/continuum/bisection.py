"""Nested bisection: the method that the course teaches.

Inner search: at a price w, the best spacing at x is where one more sensor saves exactly w.
Outer search: the right w is where those spacings use exactly the budget.
"""

from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import ArrayLike

from .._support.arrays import Array
from .grid import Grid, Optimum, Step
from .series import DIVERGES

TOLERANCE = 1e-9


def bisect(
    too_high: Callable[[Array], ArrayLike], low: ArrayLike, high: ArrayLike, tolerance: float
) -> Iterator[tuple[Array, Array]]:
    """Yield ever smaller brackets (low, high), the given one first, for many searches at once.

    The midpoint is geometric, so ``tolerance`` is relative and the units do not matter.
    """
    low, high = np.asarray(low, dtype=float), np.asarray(high, dtype=float)
    yield low, high
    while np.max(high / low) > 1 + tolerance:
        middle = midpoint(low, high)
        above = too_high(middle)
        low, high = np.where(above, low, middle), np.where(above, middle, high)
        yield low, high


def midpoint(low: Array, high: Array) -> Array:
    """The geometric mean, without overflow."""
    return np.asarray(np.sqrt(low) * np.sqrt(high))


def saving(grid: Grid, spacing: Array) -> Array:
    """The error that one more sensor saves at each node: A^2 dC/dA, by a central difference."""
    h = 1e-5
    factors = np.array([1 - h, 1 + h])
    less, more = (grid.error_per_sensor(spacing[:, None] * factors) / factors).T
    with np.errstate(invalid="ignore"):
        return np.where(np.isinf(more), np.inf, (more - less) / (2 * h))


def inner_brackets(grid: Grid, multiplier: float) -> Iterator[tuple[Array, Array]]:
    """The brackets that close in on the best spacing at every node."""

    def too_wide(spacing: Array) -> ArrayLike:
        return saving(grid, spacing) > multiplier

    return bisect(too_wide, *_bracket(too_wide, np.full(len(grid.x), grid.even)), TOLERANCE)


def nested_bisection(grid: Grid) -> Optimum:
    """Meet the budget, for an e that is convex in a."""

    def best_spacing(multiplier: float) -> Array:
        *_, last = inner_brackets(grid, multiplier)
        return midpoint(*last)

    counts: dict[float, float] = {}

    def too_dear(multiplier: Array) -> bool:
        counts[float(multiplier)] = grid.count(best_spacing(float(multiplier)))
        return counts[float(multiplier)] < grid.budget

    # A first price: what one more sensor would save, were the sensors evenly spaced.
    savings = saving(grid, np.full(len(grid.x), grid.even))
    usable = savings[np.isfinite(savings) & (savings > 0)]
    if np.isinf(savings).all():
        raise ValueError(f"With {grid.n} sensors, {DIVERGES}")
    guess = np.median(usable) if len(usable) else 1.0
    *steps, last = bisect(too_dear, *_bracket(too_dear, np.asarray(guess)), TOLERANCE)
    multiplier = float(midpoint(*last))
    spacing = best_spacing(multiplier)
    if abs(grid.count(spacing) / grid.budget - 1) > 1e-6:
        raise ValueError(
            f"No multiplier meets the budget: near {multiplier:.4g} the count is "
            f"{grid.count(spacing):.6g}, not {grid.budget:g}. The default method handles such "
            "an e, or says why it cannot."
        )
    tried = ((float(low), float(high), float(midpoint(low, high))) for low, high in steps)
    history = tuple(Step(low, high, w, counts[w]) for low, high, w in tried)
    return grid.at(spacing, multiplier)._replace(history=history)


def _bracket(too_high: Callable[[Array], ArrayLike], guess: Array) -> tuple[Array, Array]:
    """Widen an interval round each guess until it holds the answer, or spans 24 powers of ten."""
    low, high = guess / 3, guess * 2  # Lopsided, so that no step lands on a lucky guess.
    for _ in range(20):
        lower, higher = np.asarray(too_high(low)), ~np.asarray(too_high(high))
        if not (lower | higher).any():
            break
        low, high = np.where(lower, low / 4, low), np.where(higher, high * 4, high)
    return low, high
