"""Lower bounds."""

from functools import partial

import numpy as np

from ... import failure_factor
from ..._support.arrays import Array
from ...views.lesson07_lower_bounds import optimum_and_bounds
from ..exercises import Exercise


def _estimate(length: float = 12, q: float = 0, n: int = 3, p: float = 2) -> float:
    """The CA's optimum on a uniform road."""
    return float(failure_factor(q, p) * length**p / (n + 1) ** (p - 1))


def _level(length: float, q: float, n: int, levels: int = 200) -> float:
    r = np.arange(levels)
    u, b = np.divmod(n, r + 1)
    return _over_levels(length, q, b / (u + 2) + (r + 1 - b) / (u + 1))


def _equal_chains(length: float, q: float, n: int, only_one: bool = False) -> float:
    """The sum that forgets the remainder, and perhaps all of a level's chains but one."""
    r = np.arange(200)
    chains = 1 if only_one else r + 1
    return _over_levels(length, q, chains / (n // (r + 1) + 1))


def _over_levels(length: float, q: float, errors: Array) -> float:
    """The expected error, from each level's ``errors`` on a road of length 1."""
    return float(length**2 * np.sum(q ** np.arange(len(errors)) * (1 - q) ** 2 * errors))


_SUM_ON = "When q is high the later levels still matter, so sum a thousand."
_TOO_FEW_LEVELS = {
    f"Too few levels: the sum stops at r = N - 1. {_SUM_ON}": lambda m, q, n: _level(m, q, n, n),
    f"Too few levels: the sum stops at r = N. {_SUM_ON}": lambda m, q, n: _level(m, q, n, n + 1),
} | {
    f"Too few levels: the sum has about {count}. {_SUM_ON}": partial(_level, levels=count)
    # Late levels add so little that one count stands for its neighbours, within the tolerance.
    for count in [*range(1, 59), 60, 62, 64, 66, 70, 75, 82]
}


def _first_close_n(charge: str = "midpoint") -> int:
    """The explorer's first N with an optimality gap of under 6%."""
    frames = {n: optimum_and_bounds(0.3, n, 0, charge) for n in range(2, 21)}
    return next(n for n, (best, bounds) in frames.items() if best < 1.06 * max(bounds))


EXERCISES = {
    "7.1": Exercise(
        lambda: _estimate(p=3),
        {
            "N sensors make N + 1 gaps, not N.": lambda: _estimate(n=2, p=3),
            "The CA's estimate for q = 0.2 is no bound. Use q = 0.": lambda: _estimate(q=0.2, p=3),
            "That is the error of one gap. Add up all of them.": lambda: _estimate(p=3) / 4,
            "The exponent is 3 here, not 2.": _estimate,
        },
    ),
    "7.2": Exercise(
        _level,
        {
            "Level r has r + 1 chains.": partial(_equal_chains, only_one=True),
            "Remember that b chains have one sensor more.": _equal_chains,
            "That is the CA's estimate, which is not a bound. Sum over the chains.": _estimate,
            "The chains share N sensors, not N + 1.": lambda m, q, n: _level(m, q, n + 1),
            **_TOO_FEW_LEVELS,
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
        {"That is for the average charge. Choose midpoint.": lambda: _first_close_n("average")},
    ),
}
