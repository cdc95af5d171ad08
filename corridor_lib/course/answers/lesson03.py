"""Lagrangian relaxation."""

from math import sqrt

from ... import discretize, expected_error, solve_continuum, two_bottlenecks
from ..exercises import Exercise


def _price(q: float = 0.2, n: int = 9) -> float:
    return (1 + q) / (1 - q) * (10 / (n + 1)) ** 2


def _dual(w: float, length: float, q: float, n: int, terms: int = 2) -> float:
    return terms * length * sqrt(w * (1 + q) / (1 - q)) - w * (n + 1)


def _worth_buying(exactly: bool = False) -> int:
    road = two_bottlenecks()

    def error(n: int) -> float:
        solution = solve_continuum(road, n)
        return expected_error(road, discretize(solution)) if exactly else solution.predicted_error

    return min(range(60), key=lambda n: error(n) + 8 * n)


def _spend(ratio: float) -> list[float]:
    """The quiet and the busy stretch's gaps that use all the money, at ``ratio`` busy to quiet."""
    quiet = 96_000 / (4_000 + 9_000 * ratio)
    return [quiet, ratio * quiet]


def _least_totals(scales: list[float], per_gap: float, per_error: float) -> float:
    """The sum over the stretches, when each makes its charges for gaps and for error least."""
    return sum(min(per_gap * g + per_error * 100 * c / g for g in range(1, 100)) for c in scales)


def _fewest_gaps(scales: list[float], target: float, price: float) -> float:
    return _least_totals(scales, 1, price) - price * target


def _price_on_gaps(scales: list[float], target: float, price: float) -> float:
    return _least_totals(scales, price, 1) - price * target


def _gaps_bought(scales: list[float], target: float, price: float) -> float:
    return sum(min(range(1, 100), key=lambda g: g + price * 100 * c / g) for c in scales)


def _parts_of_gaps(scales: list[float], target: float, price: float) -> float:
    return sum(2 * sqrt(price * 100 * c) for c in scales) - price * target


EXERCISES = {
    "3.1": Exercise(
        _price,
        {
            "N sensors make N + 1 gaps, not N.": lambda: _price(n=8),
            "The failure factor K is missing.": lambda: _price(q=0),
            "That is the least error Z, not the price.": lambda: _dual(_price(), 10, 0.2, 9),
        },
    ),
    "3.2": Exercise(
        _dual,
        {
            "The budget is N + 1 gaps, not N.": lambda w, m, q, n: _dual(w, m, q, n - 1),
            "The last term, -ω(N + 1), is missing.": lambda w, m, q, n: _dual(w, m, q, -1),
            "Include both terms, C and ω/A.": lambda w, m, q, n: _dual(w, m, q, n, terms=1),
            "The failure factor K is missing.": lambda w, m, q, n: _dual(w, m, 0, n),
        },
        cases=[(1.5, 10, 0.2, 9), (4.0, 30, 0.5, 12), (0.3, 7, 0.0, 2)],
    ),
    "3.3": Exercise(
        _worth_buying,
        {"That is the number of gaps. N + 1 gaps take N sensors.": lambda: _worth_buying() + 1},
        also_right={"That is best under the midpoint charge.": lambda: _worth_buying(exactly=True)},
    ),
    "3.4": Exercise(
        lambda: _spend(sqrt(4 * 4_000 / 9_000)),
        {
            "That ratio is best for equal costs. Put the price on each dollar.": lambda: _spend(2),
            "A square root is missing: G is proportional to √(c/b).": lambda: _spend(16 / 9),
            "A higher cost b should give fewer gaps, not more.": lambda: _spend(3),
            "Those are the dollars. Give the numbers of gaps.": lambda: [24_000, 72_000],
        },
    ),
    "3.5": Exercise(
        _fewest_gaps,
        {
            "The price belongs on the constraint, which is now the error.": _price_on_gaps,
            "The last term, -price * target, is missing.": lambda scales, target, price: (
                _fewest_gaps(scales, 0, price)
            ),
            "Subtract price * target; do not add it.": lambda scales, target, price: _fewest_gaps(
                scales, -target, price
            ),
            "Subtract price * target once, not for each stretch.": lambda scales, target, price: (
                _fewest_gaps(scales, len(scales) * target, price)
            ),
            "The target must be multiplied by the price.": lambda scales, target, price: (
                _fewest_gaps(scales, target / price, price)
            ),
            "That is the gaps bought. Return the least value of the Lagrangian.": _gaps_bought,
            "Each G must be a whole number. Try them all, from 1 to 99.": _parts_of_gaps,
        },
        cases=[([1, 4], 75, 0.1), ([2, 0.5, 9], 300, 0.02), ([3], 20, 0.7)],
    ),
}
