"""The price of a sensor. Any price gives a true bound; a fair one gives a tight one.

As in the continuum's relaxation, the fair price is the error that one more sensor saves. A planner
who pays it for each sensor, and has no budget, buys just as many as the budget allows.
"""

from collections.abc import Callable
from dataclasses import replace

from ..model.problem import Design, Problem
from .labels import label
from .local_search import shifted, spread

NEARBY = 1 / 16  # The first price compares budgets that are this share, and one sensor, away.
GREATEST_CHANGE = 2  # A correction is by at most this factor.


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


def corrected(price: float, bought: int, problem: Problem) -> float:
    """A fairer price than this one, at which the planner ``bought`` so much.

    For e = a^2, the square of this factor would land on the budget. But on real tables what is
    bought jumps, and so long a step would swing to and fro.
    """
    factor = (bought + problem.usual_cost) / (problem.budget + problem.usual_cost)
    return price * min(max(factor, 1 / GREATEST_CHANGE), GREATEST_CHANGE)
