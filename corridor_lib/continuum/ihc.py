"""The infinite homogeneous corridor (IHC): the error per mile that a spacing costs.

On an endless road with spacing A, failure probability q and error function e,

    C(x, A) = g(x, A) / A,    g(x, A) = sum over r >= 0 of q^r (1 - q)^2 e(x, (r + 1) A).

The level r counts the failed sensors inside a gap, and g is the expected error per sensor.
"""

import numpy as np
from numpy.typing import ArrayLike

from .._support.arrays import Array
from .._support.validate import finite, instance, number, probabilities
from ..model.corridor import Corridor
from ..model.error_functions import ErrorFunction
from .series import TOLERANCE, require_convergence, sum_over_levels


def error_per_sensor(
    e: ErrorFunction, x: ArrayLike, q: ArrayLike, spacing: ArrayLike, tolerance: float = TOLERANCE
) -> Array:
    """g(x, A); inf where the series diverges."""

    def error_at_level(r: Array, x: Array, spacing: Array) -> Array:
        return np.asarray(e(x, (r + 1) * spacing))

    total = sum_over_levels(error_at_level, q, x, spacing, tolerance=tolerance)
    return np.asarray((1 - np.asarray(q, dtype=float)) ** 2 * total)


def ihc_cost(road: Corridor, x: ArrayLike, spacing: ArrayLike) -> Array:
    """C(x, A): the expected error per unit length near milepost ``x``, at the given ``spacing``."""
    instance(road, "road", Corridor, advice="For Sites, pass sites.corridor().")
    x, spacing = np.broadcast_arrays(finite(x, "x"), finite(spacing, "spacing"))
    if (spacing <= 0).any():
        raise ValueError(f"spacing must be greater than 0, not {spacing.min():g}.")
    q = road.q_at(x)
    error = error_per_sensor(road.e_at, x, q, spacing)
    require_convergence(road, x, q, spacing, error)
    return np.asarray(error / spacing)[()]


def failure_factor(q: ArrayLike, exponent: float) -> Array:
    """K = (1 - q)^2 sum of q^r (r + 1)^p. For e = c a^p the IHC cost is c K A^(p - 1)."""
    p = number(exponent, "exponent")
    q = probabilities(q)
    distinct, where = np.unique(q, return_inverse=True)
    factor = error_per_sensor(lambda x, a: a**p, 0.0, distinct, 1.0)
    if np.isinf(factor).any():
        raise ValueError(f"exponent {p:g} is so large that the IHC cost overflows.")
    return factor[where.reshape(q.shape)]
