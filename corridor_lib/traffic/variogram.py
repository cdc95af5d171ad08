"""Pair errors at any mileposts, from one table: the variogram.

    D(u, w) = the mean over time of (v(u) - v(w))^2

For weights that add to 0, the mean of (sum of w_l v_l)^2 is -1/2 the double sum of w_l w_m D_lm.
The miss of a straight line is such a sum. So across a gap of length a, where t runs from 0 to 1,

    speed:        e = integral of (1 - t) D(x_j, u) + t D(u, x_k)  -  a/6 D(x_j, x_k)
    travel time:  e = a/2 integral of D(x_j, u) + D(u, x_k)  -  1/2 double integral of D
                      -  a^2/4 D(x_j, x_k),   with the D of the pace

D is measured at the stations. Between two of them nothing is seen, so v is taken to be their
straight line, plus a random walk that is tied to 0 at both and has variance D(l, l+1) t (1 - t).
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from .._support.arrays import Array

_STEPS_AT_ONCE = 2048  # Stored sweeps know a table by its last digits, so keep this order of sums.


def variogram(values: Array) -> Array:
    """D for each two columns, over all the rows. For readings with gaps, see ``outages``."""
    total = np.zeros((values.shape[1], values.shape[1]))
    for first in range(0, len(values), _STEPS_AT_ONCE):
        block = values[first : first + _STEPS_AT_ONCE]
        # Only differences matter, and small numbers lose fewer digits when their squares cancel.
        v = block - block.max(axis=1, keepdims=True)
        total += (v * v).T @ np.ones_like(v) - v.T @ v
    d: Array = np.maximum(total + total.T, 0) / len(values)
    np.fill_diagonal(d, 0)
    return d


def gap_errors(x: Array, d: Array, at: Array, travel_time: bool, walk_share: float = 1.0) -> Array:
    """e_jk, above the diagonal, for the mileposts ``at``, from the D of stations at ``x``.

    ``walk_share`` multiplies the variance of the walks between stations.
    """
    grid = np.union1d(at, x[(at[0] < x) & (x < at[-1])])
    link = np.searchsorted(x[1:-1], grid, side="right")  # Link l runs from x[l] to x[l + 1].
    fine, h, a = _on_grid(x, d, grid, link, walk_share), np.diff(grid), grid - grid[:, None]
    if travel_time:
        e = a / 2 * _from_both_ends(_integrals, grid, fine) - _triangle_integrals(grid, fine)
        e -= a**2 / 4 * fine
    else:
        e = _from_both_ends(_fading_integrals, grid, fine) - a * fine / 6
    if walk_share != 1:  # Those sums give each cell of the grid a walk as large as its own D.
        walks = walk_share * h * (np.diag(d, 1) / np.diff(x))[link[:-1]]
        excess = (np.diag(fine, 1) - walks) * (h**2 / 12 if travel_time else h / 6)
        so_far = np.r_[0, np.cumsum(excess)]
        e -= so_far - so_far[:, None]
    sites = np.searchsorted(grid, at)
    errors: Array = np.triu(e[np.ix_(sites, sites)], 1)
    return np.maximum(errors, 0)  # Rounding can take a 0 just below it.


def measured_walk_share(d: Array) -> float:
    """The share of a random walk's miss that is left where D grows faster than the distance.

    If D = distance^g, a gap's speed error is 12 / ((g + 1)(g + 2)) - 1 times that of a random walk
    (g = 1) with the same D across it. g is fitted to how D grows from one link to two. A g below 1
    counts as 1: it comes from detector noise, or from stations further apart than waves are long,
    and says nothing about shorter distances.
    """
    from scipy.optimize import brentq  # Slow to import, and reading a file does not need it.

    one, two = np.diag(d, 1), np.diag(d, 2)

    def surplus(g: float) -> float:
        return float(np.sum((one[:-1] ** (1 / g) + one[1:] ** (1 / g)) ** g - two))

    if surplus(1) >= 0:
        return 1.0
    g = brentq(surplus, 1, 2) if surplus(2) > 0 else 2.0
    return 12 / ((g + 1) * (g + 2)) - 1


def _on_grid(x: Array, d: Array, grid: Array, link: NDArray[np.intp], walk_share: float) -> Array:
    """The model's D. Between points of different links, it interpolates the stations' D."""
    t = (grid - x[link]) / np.diff(x)[link]
    rows = (1 - t[:, None]) * d[link] + t[:, None] * d[link + 1]
    fine: Array = (1 - t) * rows[:, link] + t * rows[:, link + 1]
    for shared in np.unique(link):  # Points of one link are on the same walk.
        inside = np.flatnonzero(link == shared)
        covariance = np.minimum.outer(t[inside], t[inside]) - np.outer(t[inside], t[inside])
        fine[np.ix_(inside, inside)] -= 2 * walk_share * d[shared, shared + 1] * covariance
    own = np.diag(fine) / 2
    fine -= own + own[:, None]
    return fine


def _from_both_ends(integrals: Callable[[Array, Array], Array], x: Array, d: Array) -> Array:
    """Integrals that look from j towards k, plus the same looking from k towards j."""
    return integrals(x, d) + integrals(-x[::-1], d[::-1, ::-1])[::-1, ::-1].T


def _integrals(x: Array, d: Array) -> Array:
    """The integral of D(x_j, u) from x_j to x_k. D is straight within a cell, so this is exact."""
    d = np.triu(d)
    return np.pad(np.cumsum(np.diff(x) * (d[:, 1:] + d[:, :-1]) / 2, axis=1), ((0, 0), (1, 0)))


def _fading_integrals(x: Array, d: Array) -> Array:
    """The integral of (1 - t) D(x_j, u) from x_j to x_k, by Simpson's rule in each cell."""
    found = _integrals(x, d)
    for j in range(len(x) - 1):
        u, near, far = x[j:] - x[j], d[j, j:-1], d[j, j + 1 :]
        moments = np.diff(u) / 6 * (near * (2 * u[:-1] + u[1:]) + far * (u[:-1] + 2 * u[1:]))
        found[j, j + 1 :] -= np.cumsum(moments) / u[1:]
    return found


def _triangle_integrals(x: Array, d: Array) -> Array:
    """The integral of D(u, w) over x_j < u < w < x_k, which is half the double integral."""
    h = np.diff(x)
    cells = np.triu(d[:-1, :-1] + d[:-1, 1:] + d[1:, :-1] + d[1:, 1:], 1) * np.outer(h, h / 4)
    np.fill_diagonal(cells, np.diag(d, 1) * h**2 / 6)
    return np.pad(cells.cumsum(axis=1)[::-1].cumsum(axis=0)[::-1], ((0, 1), (1, 0)))
