"""Parameter sweeps."""

import numpy as np
from numpy.typing import ArrayLike

from ... import failure_factor
from ...views.lesson09_parameter_sweeps import error_of
from ..exercises import Exercise


def _worsening(before: float = 0.1, p: float = 3) -> float:
    return float(failure_factor(0.4, p) / failure_factor(before, p))


def _slope(n: ArrayLike, error: ArrayLike, ends: int = 1) -> float:
    return float(np.polyfit(np.log(np.add(n, ends)), np.log(error), 1)[0])


def _highest_price(p: float) -> float:
    ordinary = error_of(30, 0.3, p)
    return max(dimes / 10 for dimes in range(10, 31) if error_of(300 // dimes, 0.05, p) < ordinary)


_N = np.array([2, 5, 10, 20])

EXERCISES = {
    "9.1": Exercise(
        lambda: _worsening() ** (1 / 2),
        {
            "That is the growth of the error. Raise it to the power 1 / (p - 1).": _worsening,
            "The power is 1 / (p - 1), not 1 / p.": lambda: _worsening() ** (1 / 3),
            "That compares with perfect sensors. Start from q = 0.1.": lambda: (
                _worsening(before=0) ** (1 / 2)
            ),
            "K = (1 + q) / (1 - q) holds only for p = 2, and here p = 3.": lambda: (
                _worsening(p=2) ** (1 / 2)
            ),
            "Invert the ratio: worse sensors need more gaps.": lambda: _worsening() ** -0.5,
        },
    ),
    "9.2": Exercise(
        lambda n, error: 1 - _slope(n, error),
        {
            "N sensors make N + 1 gaps: fit against ln(N + 1).": lambda n, error: (
                1 - _slope(n, error, ends=0)
            ),
            "That is the slope, which is 1 - p. Solve for p.": _slope,
            "That is p - 1. Add 1.": lambda n, error: -_slope(n, error),
        },
        cases=[
            (_N, 1600 / (_N + 1)),
            (_N, 70 / (_N + 1) ** 2.5),
            (3 * _N, 9 / (3 * _N + 1) ** 0.4),
        ],
    ),
    "9.3": Exercise(
        lambda: _highest_price(3),
        {
            "That is the answer for p = 2. Set the exponent to 3.": lambda: _highest_price(2),
            "That is the estimate. Give the setting of the slider.": lambda: (
                float(failure_factor(0.3, 3) / failure_factor(0.05, 3)) ** (1 / 2)
            ),
            "At that price the ordinary sensors win. Go back one step.": lambda: (
                _highest_price(3) + 0.1
            ),
        },
    ),
}
