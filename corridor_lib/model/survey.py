"""Where q and e change sharply along a road, so that integrals can follow them.

Cut the road into panels, and look at five evenly spaced points of each. Their fourth difference
is 0 for any cubic, and large across a step or a corner. Cut such a panel into four, and look
again, until it is smooth or too narrow to matter.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike

from .._support.arrays import Array
from .._support.warning import warn
from .error_functions import ErrorFunction, Profile, is_product

FIRST_PANELS = 400  # Their points are 1/1,600 of the road apart. A narrower feature can be missed.
MAX_PANELS = 50_000
TOLERANCE = 1e-8  # On a panel's relative fourth difference, times its share of the road.
LEAST_STEP = 1e-3  # A smaller relative jump is not listed as a step.

FIVE_POINTS = np.linspace(0, 1, 5)
FOURTH_DIFFERENCE = np.array([1.0, -4, 6, -4, 1])
BOOLE = np.array([7, 32, 12, 32, 7]) / 90  # The weights of the five points in an average.
_FIRST_POINTS = 4 * np.arange(FIRST_PANELS)[:, None] + np.arange(5)


class Road(Protocol):
    """What is needed here of a Corridor, whose own module depends on this one."""

    @property
    def start(self) -> float: ...
    @property
    def length(self) -> float: ...
    @property
    def q(self) -> Profile: ...
    @property
    def e(self) -> ErrorFunction: ...
    def q_at(self, x: ArrayLike) -> Array: ...
    def e_at(self, x: ArrayLike, a: ArrayLike) -> Array: ...


@dataclass(frozen=True)
class Survey:
    """Panels between ``edges``, on each of which the road's profiles are smooth.

    The profiles are e(x, a) for each of the ``gaps`` a, then 1 / (1 - q(x)) if q is a function.
    """

    gaps: Array
    x: Array  # The evenly spaced points that were looked at first.
    profiles: Array  # A row for each profile, at those points.
    edges: Array
    areas: Array  # The integral of each profile over each panel.
    corners: Array  # The edges of the narrow panels that hold a step, a corner or a sharp bend.
    steps: Array  # A row for each step: the mileposts just before and just after it.


def survey(road: Road, n: int | None = None) -> Survey:
    """Find a road's panels, for the gaps that ``n`` sensors can leave, or for any gap."""
    gaps, profiles_at = _profiles(road, n)
    x = np.linspace(road.start, road.start + road.length, 4 * FIRST_PANELS + 1)
    profiles = profiles_at(x)
    rounding = 256 * np.spacing(max(abs(x[0]), abs(x[-1])))
    points, values, share = x[_FIRST_POINTS], profiles[:, _FIRST_POINTS], 1 / FIRST_PANELS
    starts, areas, corners, steps = [], [], [], []
    panels = FIRST_PANELS
    with np.errstate(all="ignore"):  # e may be 0 or infinite.
        typical = profiles.mean(axis=1, keepdims=True)
        while True:
            average = values @ BOOLE
            bend = np.fmax.reduce(np.abs(values @ FOURTH_DIFFERENCE) / (average + typical))
            rough = (bend * share > TOLERANCE) & (share * road.length > rounding)
            panels += 3 * int(rough.sum())
            done = ~rough | (panels > MAX_PANELS)
            starts.append(points[done, 0])
            areas.append(average[:, done] * (share * road.length))
            sharp = done & (bend * share > TOLERANCE / 100) & (share < 0.1 / FIRST_PANELS)
            corners.append(points[sharp, ::4].ravel())
            steps.append(points[done & (bend > LEAST_STEP), ::4])
            if done.all():
                break
            low, high = points[~done, :-1].reshape(-1, 1), points[~done, 1:].reshape(-1, 1)
            points, share = between(low, high, FIVE_POINTS), share / 4
            values = profiles_at(points)
    if panels > MAX_PANELS:
        warn(
            "q or e changes too often along the road to be followed, so the result is only "
            "approximate. Smooth it."
        )
    edges = np.concatenate(starts)
    order = np.argsort(edges)
    return Survey(
        gaps,
        x,
        profiles,
        edges=np.append(edges[order], x[-1]),
        areas=np.hstack(areas)[:, order],
        corners=np.concatenate(corners),
        steps=np.sort(np.vstack(steps), axis=0),
    )


def between(low: Array, high: Array, shares: Array) -> Array:
    """The points at ``shares`` of the way from low to high. Rounding never moves the two ends."""
    return np.where(shares == 1, high, low + (high - low) * shares)


def _profiles(road: Road, n: int | None) -> tuple[Array, Callable[[Array], Array]]:
    usable = []
    if not is_product(road.e):  # Otherwise any one gap shows c(x).
        parts = np.array([20, 4, 1, 100, 500] if n is None else [n + 1, max(1, (n + 1) / 4), 1])
        for gap in road.length / parts:
            with suppress(ValueError):  # A measured curve may not reach this gap.
                road.e_at(road.start + road.length * FIVE_POINTS, gap)
                usable.append(gap)
    gaps = np.array(usable or [road.length / 20])

    def profiles_at(x: Array) -> Array:
        errors = road.e_at(x, gaps.reshape(-1, *[1] * x.ndim))
        return np.vstack([errors, [1 / (1 - road.q_at(x))]]) if callable(road.q) else errors

    return gaps, profiles_at
