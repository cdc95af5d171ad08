"""The price of a sensor. Any price gives a true bound; a fair one gives a tight one.

As in the continuum's relaxation, the fair price is the error that one more sensor saves. A planner
who pays it for each sensor, and has no budget, buys just as many as the budget allows.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

from ..model.problem import Design, Problem
from .labels import label
from .local_search import shifted, spread

NEARBY = 1 / 16  # The first price compares budgets that are this share, and one sensor, away.
# The count bought can jump, so one correction changes the price by at most a factor, the leap.
LEAST_LEAP, FIRST_LEAP, LONGEST_LEAP = 1.04, 1.5, 16
LONGEST_STRIDE = 32


def saving_per_sensor(problem: Problem, design: Design, tick: Callable[[], None]) -> float:
    """A first price, from designs like this one with a few sensors fewer and a few more."""

    def error(budget: int) -> float:
        other = replace(problem, budget=budget)
        return float(label(other.q_of(shifted(other, spread(other, design), tick)), other.e)[-1])

    usual = problem.usual_cost
    step = usual + int(NEARBY * problem.budget)
    fewer = max(problem.budget - step, 0)
    more = max(problem.budget, min(problem.budget + step, usual * int(problem.open.sum())))
    saving = (error(fewer) - error(more)) / max(more - fewer, 1)
    # On a rough table these quick designs may show no saving. Then guess as if e were a^2.
    return saving if saving > 0 else error(problem.budget) / (problem.sensors + 1) / usual


@dataclass
class Price:
    """A ``value`` that is corrected each time that it buys too many sensors or too few."""

    value: float
    _stride: float = 2  # For e = a^2 the count goes as price^(-1/2), so 2 would land on the budget.
    _leap: float = FIRST_LEAP
    _excess: float = 0

    def correct(self, bought: float, budget: float) -> None:
        """Steps shrink after a hit or a long overshoot, and grow after changing nothing."""
        excess = bought - budget
        if not excess:
            self._leap = LEAST_LEAP
        elif excess * self._excess < 0 and 2 * abs(excess) >= abs(self._excess):
            self._stride = max(self._stride / 2, 1)
            self._leap = max(self._leap**0.5, LEAST_LEAP)
        elif excess == self._excess:
            self._stride = min(2 * self._stride, LONGEST_STRIDE)
            self._leap = min(self._leap**2, LONGEST_LEAP)
        self._excess = excess
        factor = ((bought + 1) / (budget + 1)) ** self._stride
        self.value *= min(max(factor, 1 / self._leap), self._leap)
