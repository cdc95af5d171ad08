"""Discretization."""

import numpy as np
from scipy.integrate import cumulative_trapezoid

from ... import Sites, discretize, expected_error, solve_continuum, two_bottlenecks
from ..._support.arrays import Array
from ..exercises import Exercise

_X = np.linspace(0, 10, 201)


def _place(x: Array, weight: Array, n: int, spare: int | None = 1) -> Array:
    count = cumulative_trapezoid(weight, x, initial=0)
    scale = 1 if spare is None else (n + spare) / count[-1]
    return np.asarray(np.interp(np.arange(1, n + 1), count * scale, x))


def _flood(milepost: int) -> Exercise:
    """Where the sensor on a flooded site should move to."""
    road, x = two_bottlenecks(), np.linspace(0, 40, 21)
    sites = Sites(x, np.where(x == milepost, 0.9, 0.3), road.sites(x).e)
    others = [m for m in discretize(solve_continuum(road, 8), sites) if m != milepost]
    best = min(np.setdiff1d(x[1:-1], others), key=lambda m: expected_error(sites, [*others, m]))
    mistakes = {
        "That is the flooded site itself. Score each site on the flooded table.": lambda: milepost,
        "That is the site's number. Give its milepost.": lambda: best / 2,
    }
    return Exercise(lambda: best, mistakes)


EXERCISES = {
    "5.1": Exercise(
        lambda: 12 * np.sqrt(np.arange(1, 4) / 4),
        {
            "F must reach N + 1 at the end, not N.": lambda: 12 * np.sqrt(np.arange(1, 3) / 3),
            "That is even spacing. Integrate the density first.": lambda: 12 * np.arange(1, 4) / 4,
        },
        ends=(0, 12),
    ),
    "5.2": Exercise(
        _place,
        {
            "The count must end at N + 1, not N.": lambda x, w, n: _place(x, w, n, spare=0),
            "Rescale the count to end at N + 1.": lambda x, w, n: _place(x, w, n, spare=None),
            "The weight is a density, not a spacing.": lambda x, w, n: _place(x, 1 / w, n),
        },
        cases=[(_X, 1 + _X, 3), (_X + 100, 2 + np.sin(_X), 6)],
    ),
    "5.3": _flood(20),
    "5.4": _flood(30),
}
