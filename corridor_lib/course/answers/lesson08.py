"""The true optimum."""

import numpy as np

from ...exact.optimum import optimize
from ...examples import two_bottlenecks
from ...model.corridor import Sites
from ...model.evaluation import expected_error
from ...views.lesson08_the_true_optimum import four_designs
from ..exercises import Exercise


def _label(works: float = 0.8, fails: float = 0.2, first_gap: float = 1) -> list[float]:
    return [works * (first_gap + (t - 1) ** 2) + fails * t**2 for t in (2, 3, 4)]


def _greedy(sites: Sites, n: int, judged_on: Sites | None = None) -> float:
    chosen: list[float] = []
    for _ in range(n):
        unused = [x for x in sites.mileposts[1:-1] if x not in chosen]
        chosen.append(min(unused, key=lambda x: expected_error(judged_on or sites, [*chosen, x])))
    return expected_error(sites, chosen)


def _bottlenecks(q: float, size: int) -> Sites:
    return two_bottlenecks(q).sites(np.linspace(0, 40, size))


def _first_gap(extra_gaps: float, spacings: float) -> float:
    """So many ``spacings``, of which 30 miles hold N + ``extra_gaps``. At q = 0.5, K is 3."""
    return spacings * 30 / (7 + extra_gaps)


def _first_poor_q() -> float:
    """The explorer's first q at which the CA is more than 10% above the optimum."""
    errors = {q: [e for _, e in four_designs(10, q, 0, 0, "midpoint")] for q in np.arange(13) / 20}
    return next(q for q, (_, _, ca, best) in errors.items() if ca > 1.1 * best)


EXERCISES = {
    "8.1": Exercise(
        _label,
        {
            "The weights are swapped: the sensor works with probability 1 - q.": lambda: _label(
                0.2, 0.8
            ),
            "When the sensor works, the gap to its left counts too: add h(k).": lambda: _label(
                first_gap=0
            ),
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
            "Choose each sensor by the expected error, with failures.": lambda sites, n: _greedy(
                sites, n, Sites(sites.mileposts, 0, sites.e)
            ),
        },
        cases=[(_bottlenecks(0.3, 17), 1), (_bottlenecks(0.1, 26), 3), (_bottlenecks(0.5, 21), 6)],
        tolerance=1e-4,
    ),
    "8.3": Exercise(
        lambda: _first_gap(3, 2),
        {
            "That is the CA's even spacing. The ends never fail.": lambda: _first_gap(1, 1),
            "That is the spacing A. The end gap is longer.": lambda: _first_gap(3, 1),
            "The spacing is M / (N + K), not M / (N + 1).": lambda: _first_gap(1, 2),
        },
    ),
    "8.4": Exercise(
        _first_poor_q,
        {
            "There the CA is still under 10% above the optimum.": lambda: _first_poor_q() - 0.05,
            "That is true of even spacing. Read the CA's bar, the third.": lambda: 0,
        },
    ),
}
