"""The true optimum."""

from functools import partial

import numpy as np

from ... import Corridor, PowerLaw, Sites, expected_error, optimize, two_bottlenecks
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
}
