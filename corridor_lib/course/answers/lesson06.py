"""From sites to functions."""

from dataclasses import replace
from functools import cache
from itertools import count
from typing import Any

import numpy as np

from ... import Corridor, PowerLaw, Sites, discretize, expected_error, load_example, solve_continuum
from ..._support.arrays import Array
from ..exercises import Exercise

_MISSES = np.array([50, 40]) - np.interp([1, 3], [0, 4], [60, 68])

# The station at milepost 1 misses most, but the one at 3 covers more road.
_UNEVEN = Sites([0, 1, 2, 3, 9], 0.1, np.diag([5.0, 1.0, 7.0], 2))


def _oddest(sites: Sites, per_mile: bool = True, first: int = 1) -> float:
    m = sites.mileposts
    misses = np.diag(sites.e, 2) / (m[2:] - m[:-2] if per_mile else 1)
    return float(m[first + np.argmax(misses)])


@cache
def _fewest() -> int:
    sites = load_example("utah_i15", q=0.25, exclude=[291.15])
    road = sites.corridor()
    designs = (discretize(solve_continuum(road, n), sites) for n in range(1, 15))
    return next(len(design) for design in designs if expected_error(sites, design) < 150)


# The closing problem.
_ERROR = PowerLaw(lambda x: 1 + x / 2, 2.5)
_VALLEY = Corridor(24, lambda x: np.interp(x, [0, 8, 24], [0.1, 0.5, 0.1]), _ERROR)
_POLES = _VALLEY.sites(np.linspace(0, 24, 49))
_LIMIT = 745


def _design(n: int, **belief: Any) -> Array:
    """The CA's design on the poles, if it has this ``belief`` about the road."""
    return discretize(solve_continuum(replace(_VALLEY, **belief), n), _POLES)


@cache
def _smallest(**belief: Any) -> Array:
    designs = (_design(n, **belief) for n in count(1))
    return next(design for design in designs if expected_error(_POLES, design) <= _LIMIT)


def _is_as_good(design: Any) -> bool:
    return expected_error(_POLES, design) <= _LIMIT and len(design) <= len(_smallest())


def _by_prediction() -> Array:
    n = next(n for n in count(1) if solve_continuum(_VALLEY, n).predicted_error <= _LIMIT)
    return _design(n)


EXERCISES = {
    "6.1": Exercise(
        lambda: 1.5 * np.sum(_MISSES**2),
        {
            "Weigh each by the road that its station covers.": lambda: np.sum(_MISSES**2),
            "A station covers only halfway to each neighbour.": lambda: 3 * np.sum(_MISSES**2),
            "Square each miss.": lambda: 1.5 * np.sum(np.abs(_MISSES)),
        },
    ),
    "6.2": Exercise(
        _oddest,
        {
            "Divide by the length that each station covers.": lambda s: _oddest(s, False),
            "That is the station before the odd one.": lambda s: _oddest(s, first=0),
            "Return a milepost, not a site's number.": lambda s: s.index([_oddest(s)])[0],
        },
        cases=[(load_example("utah_i15", q=0.25),), (_UNEVEN,)],
        tolerance=1e-9,
    ),
    "6.3": Exercise(_fewest, {"There the error is still above 150.": lambda: _fewest() - 1}),
    "6.4": Exercise(
        _smallest,
        {
            "Fewer will do. Judge by the exact error, not by the prediction.": _by_prediction,
            "That is even spacing. Fewer will do.": lambda: _smallest(q=0, e=PowerLaw()),
            "Fewer will do. Let q(x) change the spacing too.": lambda: _smallest(q=0),
            "Fewer will do. The exponent is not 2.": lambda: _smallest(e=PowerLaw(_ERROR.scale)),
            "The exact error is still above the limit.": lambda: _design(len(_smallest()) - 1),
            "Each sensor must stand on a pole.": lambda: discretize(solve_continuum(_VALLEY, 16)),
        },
        accepts=_is_as_good,
        goal="Give a list of poles whose exact error meets the limit, with the fewest sensors.",
        ends=(0, 24),
    ),
}
