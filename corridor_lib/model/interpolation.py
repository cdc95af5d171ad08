"""From tables at candidate sites to the functions q(x) and e(x, a)."""

import warnings
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import RegularGridInterpolator

from .._support.validate import Array
from .error_functions import ErrorFunction, PowerLaw, Profile

HIGHEST_Q = 0.99  # A site may be certain to fail, but q(x) must stay below 1.
LOWEST_EXPONENT = 1.1
SMOOTHING = 0.3  # The weight of a bend in log c, beside a misfit in log e.


@dataclass(frozen=True, repr=False, eq=False)
class Polyline:
    """Straight lines through the points (x, y), level beyond the outermost."""

    x: Array
    y: Array

    def __call__(self, x: ArrayLike) -> Array:
        return np.asarray(np.interp(np.asarray(x, dtype=float), self.x, self.y))


class InterpolatedError:
    """An e(x, a) through every entry of a table.

    A gap is known by its two ends, x - a/2 and x + a/2, and the table is a grid of those. What is
    interpolated on it is e / a^p. A gap that overhangs the road takes the ratio of its part on the
    road, so that e grows as a^p both below and beyond the lengths in the table.
    """

    def __init__(self, x: Array, e: Array, exponent: float) -> None:
        lengths = np.abs(x - x[:, None]) + np.eye(len(x))
        ratio = (e + e.T) / lengths**exponent
        adjacent = np.pad(np.diag(ratio, 1), 1, mode="edge")
        np.fill_diagonal(ratio, (adjacent[1:] + adjacent[:-1]) / 2)
        self.mileposts, self.ratio, self.exponent = x, ratio, exponent

    def __call__(self, x: ArrayLike, a: ArrayLike) -> Array:
        x, a = np.broadcast_arrays(np.asarray(x, dtype=float), np.asarray(a, dtype=float))
        ends = np.stack([x - a / 2, x + a / 2], axis=-1).clip(*self.mileposts[[0, -1]])
        ratio = RegularGridInterpolator((self.mileposts, self.mileposts), self.ratio)
        return np.asarray(ratio(ends).reshape(a.shape) * a**self.exponent)

    def __repr__(self) -> str:
        return f"interpolated table, growing as a^{self.exponent:.3g} outside it"


def to_functions(x: Array, q: Array, e: Array, method: str) -> tuple[Profile, ErrorFunction]:
    """q(x) and e(x, a), from their tables at the mileposts ``x``."""
    if method not in ("fit", "interpolate"):
        raise ValueError(f"method must be 'fit' or 'interpolate', not {method!r}.")
    fit = fit_power_law(x, e)
    # The ends never fail, which says nothing about a sensor beside them: leave them out.
    profile = Polyline(x[1:-1], q[1:-1].clip(max=HIGHEST_Q)) if len(x) > 2 else 0.0
    if (q > HIGHEST_Q).any():
        warnings.warn(
            f"q(x) is capped at {HIGHEST_Q}, which lowers it at milepost "
            f"{', '.join(f'{m:g}' for m in x[q > HIGHEST_Q][:10])}.",
            stacklevel=3,
        )
    return profile, fit if method == "fit" else InterpolatedError(x, e, fit.exponent)


def fit_power_law(x: Array, e: Array) -> PowerLaw:
    """Fit log e_jk = log c(midpoint) + p log(length) by least squares, with a smooth c.

    Entries of 0 have no logarithm and are left out. A pair counts 1 / (k - j), because a design
    leaves short gaps far more often than long ones. log c is piecewise linear, and its bends
    carry a small penalty. Past 200 sites, pairs are sampled.
    """
    j, k = np.triu_indices(len(x), 1)
    usable = np.flatnonzero(e[j, k])
    if not len(usable):
        raise ValueError("Every pair error is 0, so there is no error function to fit.")
    if len(usable) > 20_000:
        usable = np.random.default_rng(0).choice(usable, 20_000, replace=False)
    j, k = j[usable], k[usable]
    length = x[k] - x[j]
    knots = np.linspace(x[0], x[-1], min(41, len(x) + 1))
    tents = np.column_stack([np.interp((x[j] + x[k]) / 2, knots, y) for y in np.eye(len(knots))])
    weight = 1 / np.sqrt(k - j)
    bends = SMOOTHING * np.diff(np.eye(len(knots)), 2, axis=0)

    def regress(values: Array) -> tuple[Array, Array]:
        """The log c at the knots that best explains ``values``, and what it leaves unexplained."""
        matrix = np.vstack([tents * weight[:, None], bends])
        target = np.r_[(values - values.mean()) * weight, np.zeros(len(bends))]
        log_c = np.linalg.lstsq(matrix, target, rcond=None)[0]
        return log_c + values.mean(), target - matrix @ log_c

    # p is the slope between the parts of log e and of log a that the position does not explain.
    (c_of_e, rest_of_e), (c_of_a, rest_of_a) = map(regress, np.log([e[j, k], length]))
    if rest_of_a @ rest_of_a < 1e-12:
        raise ValueError(
            "The table has too few nonzero errors, at too few lengths, to tell how e grows with "
            "the gap. Use optimize, which works on the table itself."
        )
    p = float(rest_of_a @ rest_of_e / (rest_of_a @ rest_of_a))
    if p < LOWEST_EXPONENT:
        warnings.warn(
            f"The table's errors grow only as a^{p:.2f}, and the continuum approximation needs "
            f"them super-linear, so a^{LOWEST_EXPONENT} is used. Prefer optimize for this road.",
            stacklevel=4,
        )
        p = LOWEST_EXPONENT
    fine = np.linspace(x[0], x[-1], 401)
    return PowerLaw(Polyline(fine, np.exp(np.interp(fine, knots, c_of_e - p * c_of_a))), p)
