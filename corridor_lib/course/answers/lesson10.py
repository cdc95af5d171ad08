"""Your own corridor."""

from functools import cache, partial

import numpy as np

from ... import example_file, optimize, read_detectors
from ..._support.arrays import Array
from ..exercises import Exercise


def _two_sensors(both: float = 0.15, out: float = 0.2) -> float:
    """The 6-mile road with e = a^2, given the chances that a named sensor is out, and both are."""
    alone = out - both
    return (1 - 2 * alone - both) * 3 * 2**2 + 2 * alone * (2**2 + 4**2) + both * 6**2


def _outages(speed: Array, percent: Array, code: float = 0, least: float = 50) -> Array:
    """Speeds up to ``code`` are outages, as are those with a percent observed below ``least``."""
    return np.asarray(np.mean((speed <= code) | (percent < least), axis=0))


@cache
def _fewest() -> int:
    sites = read_detectors(example_file("simulated_readings.csv")).sites(exclude=[28])
    budgets = range(2, len(sites.mileposts))
    return next(n for n in budgets if optimize(sites, n, [26.9, 29.2]).expected_error < 300)


_SPEED = np.array([[60.0, 55, -1], [62, 50, 40], [61, 58, 45], [0, 52, 41]])
_PERCENT = np.array([[100.0, 0, 100], [100, 50, 100], [100, 25, 75], [100, 100, 100]])

EXERCISES = {
    "10.1": Exercise(
        _two_sensors,
        {
            "That assumes independence. Use the log's 15%, not q^2.": lambda: _two_sensors(0.2**2),
            "They do not always fail together: each is also out alone.": lambda: _two_sensors(0.2),
            "Subtract from the 20% the times when both are out.": lambda: _two_sensors(out=0.35),
        },
    ),
    "10.2": Exercise(
        _outages,
        {
            "A filled-in guess is an outage too: use the percent.": partial(_outages, least=0),
            "A speed of 0 or less is a code, even at 100% observed.": partial(_outages, code=-99),
            "Exactly 50% counts as observed.": partial(_outages, least=51),
            "A speed of exactly 0 is a code too.": partial(_outages, code=-1),
            "That is the share observed. Take the complement.": lambda v, p: 1 - _outages(v, p),
            "That is a share for each time. Average with axis=0.": lambda v, p: _outages(v.T, p.T),
        },
        cases=[(_SPEED, _PERCENT), (_SPEED[1:, ::-1], _PERCENT[1:, ::-1])],
    ),
    "10.3": Exercise(
        _fewest,
        {
            "Both kept sensors count towards N. Are both in the box?": lambda: _fewest() - 2,
            "The ends do not count towards N.": lambda: _fewest() + 2,
        },
    ),
}
