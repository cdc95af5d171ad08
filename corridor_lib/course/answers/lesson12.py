"""Sensors anywhere."""

from functools import partial
from typing import Any

import numpy as np

from ... import expected_error, refine, two_bottlenecks
from ...views.lesson12_sensors_anywhere import RIVALS, rivals
from ..exercises import Exercise

_ROAD = two_bottlenecks(0.4)


def _first_two(end_gap: float, gaps: float) -> list[float]:
    """On 36 miles that hold so many ``gaps``. The ``end_gap`` too is counted in spacings."""
    return [36 / gaps * end_gap, 36 / gaps * (end_gap + 1)]


def _rival(name: str) -> Any:
    return rivals(0.4, "midpoint")[1][RIVALS.index(name)]


def _beats_refined(positions: Any) -> bool:
    x = np.sort(positions) + 1e-9 * np.arange(len(positions))  # Two may share a milepost.
    refined = expected_error(_ROAD, _rival("refined"))
    return len(x) == 4 and expected_error(_ROAD, x) < 0.99 * refined


def _fewest(length: float, q: float, target: float, *, ends: float | None = None) -> int:
    """The least N for which K M^2 / (N + ``ends``) meets the target. The ends are worth K."""
    k = (1 + q) / (1 - q)
    return max(0, int(np.ceil(k * length**2 / target - (k if ends is None else ends))))


EXERCISES = {
    "12.1": Exercise(
        lambda: _first_two(4, 4 + 2 * 4),
        {
            "That is even spacing. The end gaps are longer.": lambda: _first_two(1, 6),
            "With longer end gaps, the road holds over N + 1 spacings.": lambda: _first_two(4, 6),
            "The spacing is right, but the first gap is longer than it.": lambda: _first_two(1, 12),
            "Divide by 1 - q, not by q.": lambda: _first_two(4 / 3, 4 + 2 * 4 / 3),
        },
    ),
    "12.2": Exercise(
        lambda: refine(_ROAD, [7, 9, 10, 32]),
        {
            'That is "refined" itself. Try three sensors near mile 9.': lambda: _rival("refined"),
            'That is "CA with ends". Move the sensors.': lambda: _rival("CA with ends"),
        },
        accepts=_beats_refined,
        ends=(0, 40),
        goal='Give four mileposts whose error is at least 1% below that of "refined".',
    ),
    "12.3": Exercise(
        _fewest,
        {
            "That is the CA's answer, which ignores the reliable ends.": partial(_fewest, ends=1),
            "That is one too few. Round up.": lambda *case: max(0, _fewest(*case) - 1),
        },
        cases=[(40, 0.8, 950), (30, 0.5, 110), (10, 0, 12), (10, 0.5, 500)],
    ),
}
