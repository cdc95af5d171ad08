"""Lower bounds."""

from collections.abc import Callable

from ...continuum.ihc import failure_factor
from ...views.lesson07_lower_bounds import optimum_and_bounds
from ..exercises import Exercise


def _equal_gaps(gaps: int, length: float = 12, p: float = 3) -> float:
    return float(gaps * (length / gaps) ** p)


def _level(
    length: float, q: float, n: int, chains: Callable[[int, int], list[int]], levels: int = 200
) -> float:
    """``chains(n, r)`` lists the number of sensors in each chain of level r."""
    return sum(
        q**r * (1 - q) ** 2 * _equal_gaps(u + 1, length, 2)
        for r in range(levels)
        for u in chains(n, r)
    )


def _dealt(n: int, r: int) -> list[int]:
    return [len(range(first, n, r + 1)) for first in range(r + 1)]


def _first_close_n(charge: str = "midpoint") -> int:
    """The explorer's first N with an optimality gap of under 6%."""
    frames = {n: optimum_and_bounds(0.3, n, 0, charge) for n in range(2, 21)}
    return next(n for n, (best, bounds) in frames.items() if best < 1.06 * max(bounds))


EXERCISES = {
    "7.1": Exercise(
        lambda: _equal_gaps(4),
        {
            "N sensors make N + 1 gaps, not N.": lambda: _equal_gaps(3),
            "That is the CA's estimate for q = 0.2, which is not a bound. Use q = 0.": lambda: (
                _equal_gaps(4) * failure_factor(0.2, 3)
            ),
            "That is the error of one gap. Add up all of them.": lambda: _equal_gaps(4) / 4,
            "The exponent is 3 here, not 2.": lambda: _equal_gaps(4, p=2),
        },
    ),
    "7.2": Exercise(
        lambda length, q, n: _level(length, q, n, _dealt),
        {
            "A factor r + 1 is missing: level r has r + 1 chains.": lambda length, q, n: _level(
                length, q, n, lambda n, r: [n // (r + 1)]
            ),
            "The remainder is missing: b of the chains have one sensor more.": (
                lambda length, q, n: _level(length, q, n, lambda n, r: [n // (r + 1)] * (r + 1))
            ),
            "That is the CA's estimate, which is not a bound. Sum over the chains.": (
                lambda length, q, n: _equal_gaps(n + 1, length, 2) * failure_factor(q, 2)
            ),
            "The chains share N sensors, not N + 1.": lambda length, q, n: _level(
                length, q, n + 1, _dealt
            ),
        },
        cases=[(6.0, 0.0, 2), (10.0, 0.2, 9), (40.0, 0.5, 7), (20.0, 0.9, 12)],
    ),
    "7.3": Exercise(
        lambda: 200 / 1.25,
        {
            "This e is too high, so the bound must be lower than 200.": lambda: 200 * 1.25,
            "That is a bound, but not the highest. Divide by 1.25.": lambda: 200 * 0.75,
            "200 is not a bound: this e breaks the condition.": lambda: 200,
        },
    ),
    "7.4": Exercise(
        _first_close_n,
        {
            "There the optimality gap is still just over 6%.": lambda: _first_close_n() - 1,
            "A smaller N already gets there.": lambda: _first_close_n() + 1,
            "That is for the average charge. Choose midpoint.": lambda: _first_close_n("average"),
        },
    ),
}
