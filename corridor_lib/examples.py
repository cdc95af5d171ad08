"""The made-up corridor that runs through the course."""

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from ._support.arrays import Array
from .model.corridor import Corridor
from .model.error_functions import PowerLaw, Profile


def bottlenecks(x: ArrayLike) -> Array:
    """The error scale c(x): 1 on the open road, 5 at milepost 12 and 3 at milepost 29."""
    x = np.asarray(x, dtype=float)
    scale: Array = 1 + 4 * np.exp(-(((x - 12) / 4) ** 2)) + 2 * np.exp(-(((x - 29) / 3) ** 2))
    return scale


def two_bottlenecks(
    q: Profile = 0.3, charge: Literal["midpoint", "average"] = "midpoint"
) -> Corridor:
    """Forty miles with e = c(x) a^2, where c is high at two bottlenecks.

    ``charge`` is that of ``Corridor``: the midpoint's e, or the average of e along a gap.
    """
    return Corridor(length=40, q=q, e=PowerLaw(scale=bottlenecks, exponent=2), charge=charge)
