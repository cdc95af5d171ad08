"""Summing the IHC's series over levels to a tolerance, and noticing when it diverges."""

from collections.abc import Callable
from contextlib import suppress

import numpy as np
from numpy.typing import ArrayLike

from .._support.arrays import Array
from ..model.corridor import Corridor

TOLERANCE = 1e-12  # The share of the series that may be left unsummed.
MAX_Q = 0.999  # The series takes about 30 / (1 - q) terms.
AT_ONCE = 15_000  # Terms. Larger arrays make the allocator fetch fresh pages, which is slow.
FAR_LEVELS = np.geomspace(2, 50, 12)  # As multiples of the level where the sum usually ends.

DIVERGES = (
    "the series for the IHC cost diverges, or is too close to diverging to sum: e grows about as "
    "fast as the chance q^r of r failures in a row shrinks. Use an e that grows more slowly than "
    "an exponential, a smaller q or closer sensors."
)


def sum_over_levels(
    term: Callable[..., Array], q: ArrayLike, *arguments: ArrayLike, tolerance: float
) -> Array:
    """The sum over r >= 0 of q^r term(r, *arguments), for each element; inf where it diverges.

    Levels are added in blocks, so that ``term`` is called on few, large arrays.
    """
    arrays = np.broadcast_arrays(q, *arguments)
    q, *columns = (array.reshape(-1, 1).astype(float) for array in arrays)
    if (q > MAX_Q).any():
        raise ValueError(f"q is {q.max():.9g}; the IHC's series is summed for q up to {MAX_Q}.")
    total = np.array(term(0, *columns)[:, 0])  # Level 0.
    rows = np.flatnonzero(q > 0)
    level = 1
    with np.errstate(all="ignore"):
        log_q = np.log(q)
        enough = np.log(tolerance) / log_q[:, 0]  # The level at which q^r is below the tolerance.
        while len(rows):
            # The rows share one block of levels, so aim near what the quickest of them needs.
            aim = 1.3 * min(enough[rows].max(), 2 * enough[rows].min())
            r = level + np.arange(int(max(4, level // 2, aim - level)))
            level = r[-1] + 1
            unfinished = []
            for i in np.array_split(rows, min(len(rows), 1 + len(rows) * len(r) // AT_ONCE)):
                # Logarithms, because q^r may underflow while its term still matters.
                terms = np.exp(r * log_q[i] + np.log(term(r, *(c[i] for c in columns))))
                total[i] += terms.sum(axis=1)
                last, ratio = terms[:, -1], terms[:, -1] / terms[:, -2]
                tail_is_small = (last == 0) | (last * ratio <= tolerance * total[i] * (1 - ratio))
                done = (tail_is_small & (level >= enough[i])) | np.isinf(total[i])
                given_up = ~done & (level > 100 * enough[i] + 100)
                total[i[given_up]] = np.inf
                unfinished.append(i[~done & ~given_up])
            rows = np.concatenate(unfinished)
    return total.reshape(arrays[0].shape)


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
