"""From speeds to the table of pair errors.

    e_jk = sum over the stations l between j and k of  (m_{l+1} - m_{l-1}) / 2  *  r_jlk

The *residual* r_jlk is the mean of (v_l - the speed interpolated between j and k)^2 over the
times when j, l and k are all observed. Adjacent stations have e = 0: nothing sees between them.
"""

from collections.abc import Iterable, Iterator

import numpy as np

from .._support.arrays import Array
from .._support.progress import progress_bar

OTHER_CLOCKS = "If the stations only keep different clocks, read the files with interval=5."
_STEPS_AT_ONCE = 256  # Keeps the work arrays in the processor's cache.


def residuals(mileposts: Array, speeds: Array) -> Iterator[Array]:
    """For each interior station l, yield r_jlk: a row for each j < l, a column for each k > l.

    ``speeds`` has a row for each time step, with NaN where a station is not observed. A residual
    is NaN when its three stations were never observed together.

    With d_j = v_j - v_l and t the place of l between j and k, the miss is (1 - t) d_j + t d_k.
    Expanding its square turns the sums over time into matrix products.
    """
    count = len(mileposts)
    for mid in range(1, count - 1):
        before, after = slice(0, mid), slice(mid + 1, count)
        left, cross, right, together = np.zeros((4, mid, count - mid - 1))
        for first in range(0, len(speeds), _STEPS_AT_ONCE):
            block = speeds[first : first + _STEPS_AT_ONCE]
            d = block - block[:, [mid]]
            unseen = np.isnan(d)
            d[unseen] = 0.0
            seen, squared = 1.0 - unseen, d * d
            left += squared[:, before].T @ seen[:, after]
            cross += d[:, before].T @ d[:, after]
            right += seen[:, before].T @ squared[:, after]
            together += seen[:, before].T @ seen[:, after]
        start = mileposts[before, None]
        t = (mileposts[mid] - start) / (mileposts[after] - start)
        total = (1 - t) ** 2 * left + 2 * t * (1 - t) * cross + t**2 * right
        if (total <= 1e-14 * (left + right)).all():  # A straight line leaves only rounding.
            total[:] = 0
        yield np.maximum(total, 0.0) / np.where(together > 0, together, np.nan)


def known_residuals(x: Array, speeds: Array) -> Iterator[Array]:
    """The residuals, with a refusal at the end if any could not be measured."""
    unknown = []
    for mid, block in enumerate(residuals(x, speeds), start=1):
        unknown += [(j, mid, mid + 1 + k) for j, k in np.argwhere(np.isnan(block)).tolist()]
        yield block
    if unknown:
        outages, (first, between, last) = np.isnan(speeds).sum(axis=0), x[list(unknown[0])]
        blamed = sorted({max(three, key=lambda j: outages[j]) for three in unknown})
        raise ValueError(
            f"The stations at {first:g}, {between:g} and {last:g} were never observed together, so "
            f"the pair error from {first:g} to {last:g} cannot be measured. Add "
            f"{x[blamed].tolist()} to exclude= to leave out the least observed. {OTHER_CLOCKS}"
        )


def pair_errors(mileposts: Array, blocks: Iterable[Array]) -> Array:
    """Add up the blocks that ``residuals`` yields into the table e_jk, above the diagonal."""
    e = np.zeros((len(mileposts), len(mileposts)))
    with progress_bar(len(mileposts) - 2, "Pair errors", " stations") as advance:
        for mid, block in enumerate(blocks, start=1):
            e[:mid, mid + 1 :] += (mileposts[mid + 1] - mileposts[mid - 1]) / 2 * block
            advance()
    return e
