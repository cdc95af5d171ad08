"""Sensors that fail."""

from itertools import pairwise
from math import prod

from ... import Corridor, PowerLaw, expected_error
from ..exercises import Exercise


def _two_sensors(q: float = 0.2, d: float = 2) -> float:
    return expected_error(Corridor(6, q, PowerLaw()), [d, 6 - d])


def _intact(q: list[float]) -> list[float]:
    return [(1 - left) * (1 - right) for left, right in pairwise(q)]


def _best_place(q: float) -> float:
    return min((d / 10 for d in range(1, 30)), key=lambda d: _two_sensors(q, d))


EXERCISES = {
    "1.1": Exercise(
        _two_sensors,
        {
            "That is the error when nothing fails. Include all four scenarios.": lambda: 3 * 2**2,
            "q is the probability of failing, not of working.": lambda: _two_sensors(0.8),
            "One failure can happen in two ways: the first sensor or the second.": lambda: (
                _two_sensors() - 0.2 * 0.8 * (2**2 + 4**2)
            ),
            "The scenario in which both fail is missing.": lambda: _two_sensors() - 0.2**2 * 6**2,
        },
    ),
    "1.2": Exercise(
        lambda q: sum(_intact(q)),
        {
            "A stretch needs both of its sensors to work.": lambda q: sum(1 - p for p in q[1:]),
            "The last stretch of the road is missing.": lambda q: sum(_intact(q)[:-1]),
            "Add the stretches' probabilities; do not multiply them.": lambda q: prod(_intact(q)),
        },
        cases=[([0.0, 0.1, 0.5, 0.2, 0.3, 0.0],), ([0.0, 0.4, 0.0],), ([0.0, 0.0],)],
    ),
    "1.3": Exercise(
        lambda: _best_place(0.5),
        {
            "That is best when nothing fails. Check that q is 0.5.": lambda: _best_place(0),
            "That is the second sensor's milepost. Give the first.": lambda: 6 - _best_place(0.5),
        },
    ),
}
