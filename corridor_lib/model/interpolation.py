"""From tables at candidate sites to the functions q(x) and e(x, a)."""

import numpy as np
from numpy.typing import ArrayLike

from .._support.arrays import Array
from .._support.warning import warn
from .error_functions import ErrorFunction, Polyline, Profile
from .fitting import fit_power_law, warn_of_a_bad_fit

HIGHEST_Q = 0.99  # A site may be certain to fail, but q(x) must stay below 1.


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
        x, a = np.asarray(x, dtype=float), np.asarray(a, dtype=float)
        size, ratio = len(self.mileposts), self.ratio.ravel()

        def locate(end: Array) -> tuple[Array, Array]:
            """The site before this end of the gap, and the share of the way to the next site."""
            place = np.interp(end, self.mileposts, np.arange(size))
            site = np.fmin(np.floor(place), size - 2)
            return site, place - site

        (j, s), (k, t) = locate(x - a / 2), locate(x + a / 2)
        jk = (j * size + k).astype(np.intp)
        from_j = (1 - t) * ratio[jk] + t * ratio[1:][jk]
        from_next = (1 - t) * ratio[size:][jk] + t * ratio[size + 1 :][jk]
        return np.asarray(((1 - s) * from_j + s * from_next) * a**self.exponent)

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
        warn(
            f"q(x) is capped at {HIGHEST_Q}, which lowers it at milepost "
            f"{', '.join(f'{m:g}' for m in x[q > HIGHEST_Q][:10])}."
        )
    if method == "interpolate":
        return profile, InterpolatedError(x, e, fit.exponent)
    warn_of_a_bad_fit(fit, x, e)
    return profile, fit
