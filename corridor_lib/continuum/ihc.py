"""The infinite homogeneous corridor (IHC): the error per mile that a spacing costs.

On an endless road with spacing A, failure probability q and error function e,

    C(x, A) = g(x, A) / A,    g(x, A) = sum over r >= 0 of q^r (1 - q)^2 e(x, (r + 1) A).

The level r counts the failed sensors inside a gap, and g is the expected error per sensor.
"""

from collections.abc import Callable
from contextlib import suppress

import numpy as np
from numpy.typing import ArrayLike

from .._support.validate import Array, finite, number, probabilities
from ..model.corridor import Corridor

TOLERANCE = 1e-12  # The share of the series that may be left unsummed.
MAX_Q = 0.999  # The series takes about 30 / (1 - q) terms.
FAR_LEVELS = np.geomspace(2, 50, 12)  # As multiples of the level where the sum usually ends.

DIVERGES = (
    "the series for the IHC cost diverges, or is too close to diverging to sum: e grows about as "
    "fast as the chance q^r of r failures in a row shrinks. Use an e that grows more slowly than "
    "an exponential, a smaller q or closer sensors."
)


def ihc_cost(road: Corridor, x: ArrayLike, spacing: ArrayLike) -> Array:
    """C(x, A): the expected error per unit length near milepost ``x``, at the given ``spacing``."""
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


def error_per_sensor(
    e: Callable[[Array, Array], Array], x: ArrayLike, q: ArrayLike, spacing: ArrayLike
) -> Array:
    """g(x, A), summed to ``TOLERANCE``; inf where the series diverges."""
    arrays = np.broadcast_arrays(x, q, spacing)
    x, q, spacing = (array.reshape(-1, 1).astype(float) for array in arrays)
    if (q > MAX_Q).any():
        raise ValueError(f"q is {q.max():.9g}; the IHC's series is summed for q up to {MAX_Q}.")
    total = np.array(e(x, spacing)[:, 0])  # Level 0.
    rows = np.flatnonzero(q > 0)
    level = 1
    with np.errstate(all="ignore"):
        log_q = np.log(q)
        enough = np.log(TOLERANCE) / log_q[:, 0]  # The level at which q^r is below the tolerance.
        while len(rows):
            # The rows share one block of levels, so aim near what the quickest of them needs.
            aim = 1.3 * min(enough[rows].max(), 2 * enough[rows].min())
            r = level + np.arange(int(max(4, level // 2, aim - level)))
            level = r[-1] + 1
            unfinished = []
            for i in np.array_split(rows, min(len(rows), 1 + len(rows) * len(r) // 30_000)):
                # Logarithms, because q^r may underflow while its term still matters.
                terms = np.exp(r * log_q[i] + np.log(e(x[i], (r + 1) * spacing[i])))
                total[i] += terms.sum(axis=1)
                last, ratio = terms[:, -1], terms[:, -1] / terms[:, -2]
                tail_is_small = (last == 0) | (last * ratio <= TOLERANCE * total[i] * (1 - ratio))
                done = (tail_is_small & (level >= enough[i])) | np.isinf(total[i])
                given_up = ~done & (level > 100 * enough[i] + 100)
                total[i[given_up]] = np.inf
                unfinished.append(i[~done & ~given_up])
            rows = np.concatenate(unfinished)
    return np.asarray((1 - q[:, 0]) ** 2 * total).reshape(arrays[0].shape)


def require_convergence(road: Corridor, x: Array, q: Array, spacing: Array, total: Array) -> None:
    """Refuse a ``total`` that is infinite, or whose terms rise again far out, as for exp(a^2)."""
    wrong = np.isinf(total)
    # An e that is undefined this far out says nothing either way.
    with np.errstate(all="ignore"), suppress(ValueError):
        log_q = np.log(q[..., None])
        r = np.ceil(FAR_LEVELS * np.log(TOLERANCE) / log_q)
        log_terms = r * log_q + np.log(road.e_at(x[..., None], (r + 1) * spacing[..., None]))
        rise = np.diff(log_terms)
        wrong |= (np.isfinite(rise) & (rise > 0)).any(axis=-1)
    if wrong.any():
        raise ValueError(f"At milepost {x[wrong][0]:g}, spacing {spacing[wrong][0]:g}, {DIVERGES}")
