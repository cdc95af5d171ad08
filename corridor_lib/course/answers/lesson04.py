"""Bisection."""

from collections.abc import Callable
from math import ceil, log, log2
from typing import Any

from ... import solve_continuum, two_bottlenecks
from ..exercises import Exercise

_STEPS = log2(log(1e6) / 1e-6)


def _bracket(too_high: Callable[[float], bool], guess: float, most: int = 99) -> list[float]:
    low = high = guess
    for _ in range(most):
        low, high = low / 2 if too_high(low) else low, high if too_high(high) else high * 2
    return [low, high]


def _holds_the_answer(bracket: Any, too_high: Callable[[float], bool], guess: float) -> bool:
    """Any bracket will do that is no wider than halving and doubling make it."""
    (low, high), (lowest, highest) = bracket, _bracket(too_high, guess)
    return bool(lowest <= low and high <= highest and too_high(high) and not too_high(low))


def above_100(guess: float) -> bool:
    return guess > 100


def _first_close_step() -> int:
    history = solve_continuum(two_bottlenecks(), 20, nodes=41, method="bisection").history
    return next(i for i, step in enumerate(history, start=1) if abs(step.gaps - 21) < 0.1)


EXERCISES = {
    "4.1": Exercise(
        lambda: ceil(_STEPS) ** 2,
        {
            "That is one search. Every outer step runs a whole inner one.": lambda: ceil(_STEPS),
            "One search is inside the other, so multiply their counts.": lambda: 2 * ceil(_STEPS),
            "Round each search's steps up before you multiply.": lambda: _STEPS**2,
            "The starting width W is missing.": lambda: ceil(log2(1e6)) ** 2,
            "The middles are geometric, so W is ln(high / low).": lambda: ceil(log2(1e9)) ** 2,
        },
        tolerance=1e-3,
    ),
    "4.2": Exercise(
        _bracket,
        {"Once may not be enough: use while, not if.": lambda test, x: _bracket(test, x, most=1)},
        cases=[(above_100, 3.0), (above_100, 5000.0), (above_100, 70.0)],
        accepts=_holds_the_answer,
    ),
    "4.3": Exercise(
        _first_close_step,
        {"The explorer counts its steps from 1, not from 0.": lambda: _first_close_step() - 1},
    ),
}
