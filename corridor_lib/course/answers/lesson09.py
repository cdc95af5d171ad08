"""Parameter sweeps."""

import numpy as np
from numpy.typing import ArrayLike

from ... import failure_factor
from ...views.lesson09_parameter_sweeps import error_of
from ..exercises import Exercise


def _growth(before: float = 0.1, after: float = 0.4, p: float = 3, power: float = 1 / 2) -> float:
    """The factor by which the gaps must multiply, when q goes from ``before`` to ``after``."""
    return float((failure_factor(after, p) / failure_factor(before, p)) ** power)


def _slope(n: ArrayLike, error: ArrayLike, ends: int = 1) -> float:
    return float(np.polyfit(np.log(np.add(n, ends)), np.log(error), 1)[0])


def _highest_price(p: float) -> float:
    ordinary = error_of(30, 0.3, p)
    winning = [d for d in range(10, 31) if error_of(300 // d, 0.05, p) < ordinary]
    return max(winning) / 10  # The slider moves in tenths.


_N = np.array([2, 5, 10, 20])
_LAWS = (_N, 1600, 1), (_N, 70, 2.5), (3 * _N, 9, 0.4)

EXERCISES = {
    "9.1": Exercise(
        _growth,
        {
            "That is the error's growth. Raise it to 1 / (p - 1).": lambda: _growth(power=1),
            "The power is 1 / (p - 1), not 1 / p.": lambda: _growth(power=1 / 3),
            "That compares with perfect sensors. Start from q = 0.1.": lambda: _growth(before=0),
            "K = (1 + q) / (1 - q) holds only for p = 2, and here p = 3.": lambda: _growth(p=2),
            "Invert the ratio: worse sensors need more gaps.": lambda: 1 / _growth(),
        },
    ),
    "9.2": Exercise(
        lambda n, error: 1 - _slope(n, error),
        {
            "N sensors make N + 1 gaps: fit against ln(N + 1).": lambda n, e: 1 - _slope(n, e, 0),
            "That is the slope, which is 1 - p. Solve for p.": _slope,
            "That is p - 1. Add 1.": lambda n, error: -_slope(n, error),
        },
        cases=[(n, c / (n + 1) ** a) for n, c, a in _LAWS],
    ),
    "9.3": Exercise(
        lambda: _highest_price(3),
        {
            "That is the answer for p = 2. Set the exponent to 3.": lambda: _highest_price(2),
            "That is the estimate. Give the setting of the slider.": lambda: _growth(0.05, 0.3),
        },
    ),
}
