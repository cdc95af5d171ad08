"""The continuum problem on a grid of mileposts, as every search sees it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from .._support.arrays import Array, Mask
from .._support.warning import warn
from ..model.corridor import Corridor
from ..model.survey import Survey
from .ihc import error_per_sensor

EVEN_SIZES = (401, 1601, 6401)


class Step(NamedTuple):
    """One step of the search for the multiplier: the bracket, the value tried, and its count."""

    low: float
    high: float
    multiplier: float
    gaps: float  # The integral of 1/A, which should come to N + 1.


class Optimum(NamedTuple):
    """What a search finds: A and C at each node, the multiplier, and anything to warn of."""

    spacing: Array
    cost: Array
    multiplier: float
    history: tuple[Step, ...] = ()
    caveat: str = ""


@dataclass(frozen=True)
class Grid:
    """Nodes ``x`` with their q and their weights in an integral, for ``n`` sensors.

    ``end_gaps`` are the lengths of the first and the last gap, counted in spacings.
    """

    road: Corridor
    x: Array
    q: Array
    weights: Array
    n: int
    end_gaps: tuple[float, float] = (1.0, 1.0)

    @classmethod
    def along(cls, road: Corridor, n: int, nodes: int) -> Self:
        x = np.linspace(road.start, road.end, nodes)
        return cls(road, x, road.q_at(x), integration_weights(road.length, nodes), n)

    @classmethod
    def on_panels(cls, road: Corridor, n: int, edges: Array) -> Self:
        """Simpson's rule on each panel between ``edges``."""
        widths = np.diff(edges)
        x, weights = np.empty((2, 2 * len(widths) + 1))
        x[::2], x[1::2] = edges, edges[:-1] + widths / 2
        weights[::2], weights[1::2] = np.convolve(widths, [1 / 6, 1 / 6]), 4 / 6 * widths
        return cls(road, x, road.q_at(x), weights, n)

    def only(self, nodes: Mask) -> Self:
        return replace(self, x=self.x[nodes], q=self.q[nodes], weights=self.weights[nodes])

    @property
    def budget(self) -> float:
        """What the integral of 1/A should come to. In the thesis it is N + 1."""
        return self.n - 1 + sum(self.end_gaps)

    @property
    def even(self) -> float:
        """The spacing that spreads the budget evenly."""
        return float(self.weights.sum() / self.budget)

    def count(self, spacing: Array) -> float:
        """The integral of 1/A."""
        return float(self.weights @ (1 / spacing))

    def error_per_sensor(self, spacing: ArrayLike) -> Array:
        """g(x, A), for spacings that have a row for each node."""
        return error_per_sensor(self.road.e_at, self.x[:, None], self.q[:, None], spacing)

    def at(self, spacing: Array, multiplier: float) -> Optimum:
        """One spacing for each node, with its cost."""
        return Optimum(spacing, self.error_per_sensor(spacing[:, None])[:, 0] / spacing, multiplier)


def finer_and_finer(road: Corridor, n: int, found: Survey) -> Iterator[Grid]:
    """The grids to try in turn: even ones, or a single one that follows a road's sharp changes."""
    if len(found.steps) or not _sees_everything(found, EVEN_SIZES[1]):
        yield Grid.on_panels(road, n, found.edges)
    else:
        for size in EVEN_SIZES[0 if _sees_everything(found, EVEN_SIZES[0]) else 1 :]:
            yield Grid.along(road, n, size)


def _sees_everything(found: Survey, nodes: int) -> bool:
    """Whether an even grid gets the integrals of the road's profiles right."""
    if len(found.edges) == EVEN_SIZES[0]:  # No panel had to be cut.
        return True
    profiles = found.profiles[:, :: (len(found.x) - 1) // (nodes - 1)]
    integrals = profiles @ integration_weights(np.ptp(found.x), nodes)
    return np.allclose(integrals, found.areas.sum(axis=1), rtol=1e-4, atol=0)


def is_fine_enough(grid: Grid, best: Optimum, scanned: bool) -> bool:
    """Whether dropping every other node leaves the integrals alone."""
    if not is_even(grid.x):
        return True  # It was made to fit the road.
    density = 1 / best.spacing
    # A scan's spacing jumps from node to node, but only between choices of equal C + w / A.
    integrands = [best.cost + best.multiplier * density] if scanned else [density, best.cost]
    half = integration_weights(grid.road.length, len(grid.x[::2]))
    change = max(
        abs(half @ values[::2] / (grid.weights @ values) - 1) if values.any() else 0.0
        for values in integrands
    )
    finest = len(grid.x) >= EVEN_SIZES[1 if scanned else 2]
    if finest and change > 3e-3:
        warn(
            f"q or e changes so sharply along the road that {len(grid.x):,} nodes leave the result "
            f"uncertain by about {change:.1%}. Pass a larger nodes=."
        )
    return finest or bool(change < (1e-4 if scanned else 2e-6))


def is_even(x: Array) -> bool:
    """Whether these nodes are those of ``Grid.along``."""
    return np.array_equal(x, np.linspace(x[0], x[-1], len(x)))


def integration_weights(length: float, nodes: int) -> Array:
    """The trapezoid rule with Gregory's end corrections, which make it exact for cubics."""
    weights = np.ones(nodes)
    ends = [3 / 8, 7 / 6, 23 / 24] if nodes >= 6 else [1 / 2]
    weights[: len(ends)], weights[-len(ends) :] = ends, ends[::-1]
    return weights * length / (nodes - 1)
