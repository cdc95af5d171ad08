"""Your own corridor."""

from functools import cache

import numpy as np

from ... import example_file, optimize, read_detectors
from ..._support.validate import Array
from ..exercises import Exercise


def _two_sensors(only_one: float, both: float) -> float:
    """The 6-mile road with e = a^2, given the chance that a named sensor is out alone."""
    return (1 - 2 * only_one - both) * 3 * 2**2 + 2 * only_one * (2**2 + 4**2) + both * 6**2


def _shares(out: Array, axis: int = 0) -> Array:
    return np.asarray(np.mean(out, axis=axis))


@cache
def _fewest(keep: tuple[float, ...], target: float = 300) -> int:
    sites = read_detectors(example_file("simulated_readings.csv")).sites(exclude=[28])
    budgets = range(len(keep), len(sites.mileposts))
    return next(n for n in budgets if optimize(sites, n, keep).expected_error < target)


_SPEED = np.array([[60.0, 55, -1], [62, 50, 40], [61, 58, 45], [0, 52, 41]])
_PERCENT = np.array([[100.0, 0, 100], [100, 50, 100], [100, 25, 75], [100, 100, 100]])

EXERCISES = {
    "10.1": Exercise(
        lambda: _two_sensors(0.2 - 0.15, 0.15),
        {
            "That assumes independence. Use the 15% from the log, not q squared.": lambda: (
                _two_sensors(0.2 * 0.8, 0.2**2)
            ),
            "That has them always fail together, but each is sometimes out alone.": lambda: (
                _two_sensors(0, 0.2)
            ),
            "The 20% includes the times when both are out. Subtract those.": lambda: _two_sensors(
                0.2, 0.15
            ),
        },
    ),
    "10.2": Exercise(
        lambda v, p: _shares((v <= 0) | (p < 50)),
        {
            "A filled-in guess is an outage too: use the percent observed.": lambda v, p: _shares(
                v <= 0
            ),
            "A speed of 0 or less is a code, even at 100% observed.": lambda v, p: _shares(p < 50),
            "Exactly 50% counts as observed.": lambda v, p: _shares((v <= 0) | (p <= 50)),
            "A speed of exactly 0 is a code too.": lambda v, p: _shares((v < 0) | (p < 50)),
            "That is the share observed. Take the complement.": lambda v, p: _shares(
                (v > 0) & (p >= 50)
            ),
            "That is one share for each time step. Average over time: axis=0.": lambda v, p: (
                _shares((v <= 0) | (p < 50), axis=1)
            ),
        },
        cases=[(_SPEED, _PERCENT), (_SPEED[1:, ::-1], _PERCENT[1:, ::-1])],
    ),
    "10.3": Exercise(
        lambda: _fewest((26.9, 29.2)),
        {
            "The two kept sensors count towards N. Check that both are in the box.": lambda: (
                _fewest((26.9, 29.2)) - 2
            ),
            "The ends do not count towards N.": lambda: _fewest((26.9, 29.2)) + 2,
        },
    ),
}
