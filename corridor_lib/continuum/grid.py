"""The continuum problem on a grid of mileposts, as every search sees it."""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from .._support.validate import Array
from ..model.corridor import Corridor
from .ihc import error_per_sensor


class Step(NamedTuple):
    """One step of the search for the multiplier: the bracket, the value tried, and its count."""

    low: float
    high: float
    multiplier: float
    gaps: float  # The integral of 1/A, which should come to N + 1.


class Optimum(NamedTuple):
    """What a search finds: A and C at each node, and the multiplier."""

    spacing: Array
    cost: Array
    multiplier: float
    history: tuple[Step, ...] = ()


@dataclass(frozen=True)
class Grid:
    """Nodes ``x`` with their q and their weights in an integral, and the ``budget`` N + 1."""

    road: Corridor
    x: Array
    q: Array
    weights: Array
    budget: int

    @classmethod
    def along(cls, road: Corridor, n: int, nodes: int) -> Self:
        x = np.linspace(road.start, road.end, nodes)
        return cls(road, x, road.q_at(x), integration_weights(road.length, nodes), n + 1)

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


def integration_weights(length: float, nodes: int) -> Array:
    """The trapezoid rule with Gregory's end corrections, which make it exact for cubics."""
    weights = np.ones(nodes)
    ends = [3 / 8, 7 / 6, 23 / 24] if nodes >= 6 else [1 / 2]
    weights[: len(ends)], weights[-len(ends) :] = ends, ends[::-1]
    return weights * length / (nodes - 1)
