"""Where errors come from."""

from functools import partial

import numpy as np

from ..._support.arrays import Array
from ..exercises import Exercise


def _speed_error(roughness: float = 48 / 0.5, gap: float = 0.25, gaps: int = 2) -> float:
    return gaps * roughness * gap**2 / 6


def _middle(mileposts: Array, speeds: Array, power: float = 1, share: float = 0.5) -> float:
    """A point in the link with the largest mean squared difference times length^power."""
    a = np.diff(mileposts)
    link = np.argmax(np.mean(np.diff(speeds) ** 2, axis=0) * a**power)
    return float(mileposts[link] + share * a[link])


# The roughest link, the most different, the costliest and the longest are four different links.
_MILEPOSTS = np.array([10, 10.1, 10.6, 12.1, 15.1])
_SPEEDS = np.array([[60.0, 52, 40, 49, 54], [50, 58, 70, 61, 56], [55, 47, 59, 50, 45]])

EXERCISES = {
    "11.1": Exercise(
        _speed_error,
        {
            "That is the error before the new sensor.": lambda: _speed_error(gap=0.5, gaps=1),
            "That is half. The roughness is 48 / 0.5, in two gaps.": lambda: _speed_error(gaps=1),
            "Divide by 6.": lambda: 6 * _speed_error(),
        },
    ),
    "11.2": Exercise(
        _middle,
        {
            "That is the roughest link. Its length matters too.": partial(_middle, power=-1),
            "Those stations differ most, but the error is s a^2 / 6.": partial(_middle, power=0),
            "Length counts too much. For s, divide by the length.": partial(_middle, power=2),
            "That is where the best link starts. Return its middle.": partial(_middle, share=0),
        },
        cases=[(_MILEPOSTS, _SPEEDS), (30 - _MILEPOSTS[::-1], _SPEEDS[:, ::-1])],
        tolerance=1e-9,
    ),
    "11.3": Exercise(
        lambda: 3 * 90 / 3**3,
        {
            "That uses a^2, as for speed. Travel time has a^3.": lambda: 3 * 90 / 3**2,
            "That is one of the three gaps.": lambda: 90 / 3**3,
        },
    ),
    "11.4": Exercise(
        lambda: 12 * 3**2 / 4,
        {
            "That is the straight line's error.": lambda: _speed_error(12, 3, 1),
            "That is one half of the gap.": lambda: 12 * 3**2 / 8,
            "Each sensor serves only the half that is nearer to it.": lambda: 12 * 3**2 / 2,
            "That is the mean squared miss. Add it up along the gap.": lambda: 12 * 3 / 4,
        },
    ),
}
