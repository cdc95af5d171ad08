"""Sensors anywhere."""

from functools import partial
from typing import Any

import numpy as np

from ... import expected_error, refine, two_bottlenecks
from ..._support.arrays import Array
from ...views.lesson12_sensors_anywhere import RIVALS, rivals
from ..exercises import Exercise

_ROAD = two_bottlenecks(0.4)


def _first_two(end_gap: float, gaps: float) -> list[float]:
    """On 36 miles that hold so many ``gaps``. The ``end_gap`` too is counted in spacings."""
    return [36 / gaps * end_gap, 36 / gaps * (end_gap + 1)]


def _rival(name: str) -> Any:
    return rivals(0.4, "midpoint")[1][RIVALS.index(name)]


def _beats_refined(positions: Any) -> bool:
    x = np.sort(positions) + 1e-9 * np.arange(len(positions))  # Two may share a milepost.
    refined = expected_error(_ROAD, _rival("refined"))
    return len(x) == 4 and expected_error(_ROAD, x) < 0.99 * refined


def _fewest(length: float, q: float, target: float, *, ends: float | None = None) -> int:
    """The least N for which K M^2 / (N + ``ends``) meets the target. The ends are worth K."""
    k = (1 + q) / (1 - q)
    return max(0, int(np.ceil(k * length**2 / target - (k if ends is None else ends))))


def _laid_out(x: Array, count: Array, gaps: list[float]) -> Array:
    """The mileposts between ``gaps``, which are counted in spacings and fill the road."""
    reached = np.cumsum(gaps)
    return np.asarray(np.interp(reached[:-1] / reached[-1] * count[-1], count, x))


def _gaps(left: int, right: int, at_ends: float, at_sturdy: float) -> list[float]:
    return [at_ends, *np.ones(left - 1), at_sturdy, at_sturdy, *np.ones(right - 1), at_ends]


def _with_sturdy(x: Array, count: Array, q: float, left: int, right: int) -> Array:
    d = 1 / (1 - q)
    return _laid_out(x, count, _gaps(left, right, at_ends=d, at_sturdy=d))


def _sturdy_as_ordinary(x: Array, count: Array, q: float, left: int, right: int) -> Array:
    return _laid_out(x, count, _gaps(left, right, at_ends=1 / (1 - q), at_sturdy=1))


def _ends_as_ordinary(x: Array, count: Array, q: float, left: int, right: int) -> Array:
    return _laid_out(x, count, _gaps(left, right, at_ends=1, at_sturdy=1 / (1 - q)))


def _without_sturdy(x: Array, count: Array, q: float, left: int, right: int) -> Array:
    return np.delete(_with_sturdy(x, count, q, left, right), left)


def _count_not_scaled(x: Array, count: Array, q: float, left: int, right: int) -> Array:
    d = 1 / (1 - q)
    return np.asarray(np.interp(np.cumsum(_gaps(left, right, d, d))[:-1], count, x))


EXERCISES = {
    "12.1": Exercise(
        lambda: _first_two(4, 4 + 2 * 4),
        {
            "That is even spacing. The end gaps are longer.": lambda: _first_two(1, 6),
            "With longer end gaps, the road holds over N + 1 spacings.": lambda: _first_two(4, 6),
            "The spacing is right, but the first gap is longer than it.": lambda: _first_two(1, 12),
            "d = 4 counts spacings, not miles, and an inner gap is 1. Find A.": lambda: [4, 8],
            "Those are counts. Multiply them by the spacing A.": lambda: [4, 5],
            "Only the end gaps are d spacings long. An inner gap is 1.": lambda: [12, 24],
            "Divide by 1 - q, not by q.": lambda: _first_two(4 / 3, 4 + 2 * 4 / 3),
        },
    ),
    "12.2": Exercise(
        lambda: refine(_ROAD, [7, 9, 10, 32]),
        {
            'That is "refined" itself. Try three sensors near mile 9.': lambda: _rival("refined"),
            'That is "CA with ends". Move the sensors.': lambda: _rival("CA with ends"),
        },
        accepts=_beats_refined,
        ends=(0, 40),
        goal='Give four mileposts whose error is at least 1% below that of "refined".',
    ),
    "12.3": Exercise(
        _fewest,
        {
            "That is the CA's answer, which ignores the reliable ends.": partial(_fewest, ends=1),
            "That is one too few. Round up.": lambda *case: max(0, _fewest(*case) - 1),
        },
        cases=[(40, 0.8, 950), (30, 0.5, 110), (10, 0, 12), (10, 0.5, 500)],
    ),
    "12.4": Exercise(
        _with_sturdy,
        {
            "The sturdy sensor never fails, so its two gaps are long too.": _sturdy_as_ordinary,
            "The road's own ends never fail either. Lengthen their gaps.": _ends_as_ordinary,
            "Return the sturdy sensor's milepost too.": _without_sturdy,
            "Scale the count, so that it ends at the sum of all the gaps.": _count_not_scaled,
            "That is the plain CA. A gap beside a sensor that never fails is longer.": (
                lambda x, count, q, left, right: _with_sturdy(x, count, 0, left, right)
            ),
            "Divide by 1 - q, not by q.": (
                lambda x, count, q, left, right: _with_sturdy(x, count, 1 - q, left, right)
            ),
            "That suits a uniform road. Find where the count reaches each sensor.": (
                lambda x, count, *rest: _with_sturdy(x, x - x[0], *rest)
            ),
            "That is one gap too many on each side: two sensors have one between them.": (
                lambda x, count, q, left, right: _with_sturdy(x, count, q, left + 1, right + 1)
            ),
            "The last of those is the end of the road. Leave it out.": (
                lambda x, *rest: [*_with_sturdy(x, *rest), x[-1]]
            ),
        },
        cases=[
            (np.array([0.0, 18]), np.array([0.0, 1]), 0.5, 2, 1),
            (np.array([0.0, 10, 30]), np.array([0.0, 20, 30]), 0.75, 1, 3),
            (np.array([5.0, 15, 20, 45]), np.array([0.0, 1, 4, 6]), 0.2, 4, 2),
        ],
    ),
}
