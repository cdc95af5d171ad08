"""The true optimum."""

from functools import partial

import numpy as np

from ... import Corridor, PowerLaw, Sites, expected_error, optimize, two_bottlenecks
from ..._support.arrays import Array
from ...views.lesson08_the_true_optimum import four_designs
from ..exercises import Exercise


def _label(works: float = 0.8, fails: float = 0.2, first_gap: float = 1) -> list[float]:
    return [works * (first_gap + (t - 1) ** 2) + fails * t**2 for t in (2, 3, 4)]


def _greedy(sites: Sites, n: int, failures: bool = True) -> float:
    judged_on = sites if failures else Sites(sites.mileposts, 0, sites.e)
    chosen: list[float] = []
    for _ in range(n):
        unused = [x for x in sites.mileposts[1:-1] if x not in chosen]
        chosen.append(min(unused, key=lambda x: expected_error(judged_on, [*chosen, x])))
    return expected_error(sites, chosen)


def _bottlenecks(q: float, size: int) -> Sites:
    return two_bottlenecks(q).sites(np.linspace(0, 40, size))


def _first_poor_q() -> float:
    """The explorer's first q at which the CA is more than 10% above the optimum."""
    errors = {q: [e for _, e in four_designs(10, q, 0, 0, "midpoint")] for q in np.arange(13) / 20}
    return float(next(q for q, (_, _, ca, best) in errors.items() if ca > 1.1 * best))


def _pair(e: Array, h: Array, j: int, k: int, q: float, t: int) -> float:
    """The label at t, after two sensors that fail together."""
    return float((1 - q) * (h[j] + e[j, k] + e[k, t]) + q * h[t])


def _pair_failing_apart(e: Array, h: Array, j: int, k: int, q: float, t: int) -> float:
    for site in j, k:
        h = (1 - q) * (h[site] + e[site]) + q * h
    return float(h[t])


def _pair_from_k(e: Array, h: Array, j: int, k: int, q: float, t: int) -> float:
    return float((1 - q) * (h[k] + e[k, t]) + q * h[t])


def _pair_with_j_and_k_mixed(e: Array, h: Array, j: int, k: int, q: float, t: int) -> float:
    return float((1 - q) * (h[k] + e[j, k] + e[k, t]) + q * h[t])


def _pair_without_its_gap(e: Array, h: Array, j: int, k: int, q: float, t: int) -> float:
    return float((1 - q) * (h[j] + e[k, t]) + q * h[t])


def _pair_after_no_sensor(e: Array, h: Array, j: int, k: int, q: float, t: int) -> float:
    return float((1 - q) * (e[0, j] + e[j, k] + e[k, t]) + q * h[t])


def _pair_without_failure(e: Array, h: Array, j: int, k: int, q: float, t: int) -> float:
    return float((1 - q) * (h[j] + e[j, k] + e[k, t]))


def _pair_with_swapped_weights(e: Array, h: Array, j: int, k: int, q: float, t: int) -> float:
    return _pair(e, h, j, k, 1 - q, t)


def _pair_with_squared_weights(e: Array, h: Array, j: int, k: int, q: float, t: int) -> float:
    return float((1 - q) ** 2 * (h[j] + e[j, k] + e[k, t]) + q**2 * h[t])


# A road with e = a^2, and the label of one sensor at site 1, which fails half of the time.
_SQUARES = Corridor(12, 0, PowerLaw()).sites([0, 1, 3, 4, 7, 12]).e
_AFTER_ONE = 0.5 * (_SQUARES[0, 1] + _SQUARES[1]) + 0.5 * _SQUARES[0]

EXERCISES = {
    "8.1": Exercise(
        _label,
        {
            "The weights are swapped: it fails with probability q.": lambda: _label(0.2, 0.8),
            "The gap to the sensor's left counts too: add h(k).": lambda: _label(first_gap=0),
            "The case in which the sensor fails is missing: add q h(t).": lambda: _label(fails=0),
            "That is the label of a sensor that never fails.": lambda: _label(1, 0),
        },
    ),
    "8.2": Exercise(
        _greedy,
        {
            "That is the optimum. A greedy planner never moves a sensor.": lambda sites, n: (
                optimize(sites, n).expected_error
            ),
            "That places one sensor too few.": lambda sites, n: _greedy(sites, n - 1),
            "Choose each sensor by its error with failures.": partial(_greedy, failures=False),
        },
        cases=[(_bottlenecks(0.3, 17), 1), (_bottlenecks(0.1, 26), 3), (_bottlenecks(0.5, 21), 6)],
        tolerance=1e-4,
    ),
    "8.3": Exercise(
        lambda: optimize(Corridor(30, 0.5, PowerLaw()).sites(np.arange(31)), 7).positions[0],
        {"That is even spacing, as the CA would have it. The ends never fail.": lambda: 30 / 8},
    ),
    "8.4": Exercise(
        _first_poor_q,
        {"That is true of even spacing. Read the CA's bar, the third.": lambda: 0},
    ),
    "8.5": Exercise(
        _pair,
        {
            "That takes the step twice, so one can fail without the other.": _pair_failing_apart,
            "That adds only the sensor at k. With power, j works too.": _pair_from_k,
            "The next working sensor is at j, so use h[j], not h[k].": _pair_with_j_and_k_mixed,
            "The gap between the two sensors counts too: add e[j, k].": _pair_without_its_gap,
            "There may be sensors before j, so use h[j], not e[0, j].": _pair_after_no_sensor,
            "The case in which the power fails is missing: add q h(t).": _pair_without_failure,
            "The weights are swapped: they fail with probability q.": _pair_with_swapped_weights,
            "One supply fails, not two, so do not square the weights.": _pair_with_squared_weights,
        },
        cases=[
            (_SQUARES, _SQUARES[0], 1, 2, 0.2, 4),
            (_SQUARES, _AFTER_ONE, 2, 4, 0.3, 5),
            (_SQUARES, _AFTER_ONE, 2, 3, 0.6, 4),
        ],
    ),
}
