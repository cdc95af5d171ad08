"""A smooth e = c(x) a^p for a table of pair errors, by least squares on the logarithms:

    log e_jk = log c(midpoint) + p log(length)

A pair counts 1 / (k - j), because a design leaves short gaps far more often than long ones.
log c is piecewise linear, and its bends carry a small penalty. Entries of 0 have no logarithm and
are left out, but along a whole stretch of them c is 0.
"""

import numpy as np

from .._support.arrays import Array, Indexes
from .._support.warning import warn
from .error_functions import Polyline, PowerLaw

LOWEST_EXPONENT = 1.1
SMOOTHING = 0.3  # The weight of a bend in log c, beside a misfit in log e.
ROUNDING = 1e-13  # An entry below this share of the largest counts as 0.
NOISE, VOID = 1e-7, 1e4  # So do those below this share, if all others are this many times higher.
MAX_PAIRS = 20_000  # From a larger table, pairs are sampled.
BAD_FACTOR, BAD_SHARE = 5, 0.2  # A fit is bad if it is this far off on this share of the pairs.


def fit_power_law(x: Array, e: Array) -> PowerLaw:
    """The fit to the table ``e`` at the mileposts ``x``."""
    e = np.where(e > _noise_level(e), e, 0)
    if not e.any():
        raise ValueError("Every pair error is 0, so there is no error function to fit.")
    quiet = _quiet_links(e)
    j, k = _sample(*np.nonzero(e))
    outside = ~_within(quiet, x, (x[j] + x[k]) / 2)
    knots = np.linspace(x[0], x[-1], min(41, len(x) + 1))
    log_c, p = _least_squares(x, e, j[outside], k[outside], knots)

    fine = np.linspace(x[0], x[-1], 401)
    borders, hair = x[1:-1][quiet[1:] != quiet[:-1]], 1e-6 * np.diff(x).min()
    fine = np.union1d(fine, [borders - hair, borders + hair])
    c = np.where(_within(quiet, x, fine), 0, np.exp(np.interp(fine, knots, log_c)))
    return PowerLaw(Polyline(fine, c), p)


def _least_squares(x: Array, e: Array, j: Indexes, k: Indexes, knots: Array) -> tuple[Array, float]:
    """log c at the ``knots``, and p, from the pairs j, k."""
    too_few = ValueError(
        "The table has too few nonzero errors, at too few lengths, to tell how e grows with "
        "the gap. Use optimize, which works on the table itself."
    )
    if not len(j):
        raise too_few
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
    (c_of_e, rest_of_e), (c_of_a, rest_of_a) = map(regress, np.log([e[j, k], x[k] - x[j]]))
    if rest_of_a @ rest_of_a < 1e-12:
        raise too_few
    p = float(rest_of_a @ rest_of_e / (rest_of_a @ rest_of_a))
    if p < LOWEST_EXPONENT:
        warn(
            f"The table's errors grow only as a^{p:.2f}, and the continuum approximation needs "
            f"them super-linear, so a^{LOWEST_EXPONENT} is used. Prefer optimize for this road."
        )
        p = LOWEST_EXPONENT
    return c_of_e - p * c_of_a, p


def warn_of_a_bad_fit(fit: PowerLaw, x: Array, e: Array) -> None:
    """Compare the fit with the table, zeros included.

    A pair counts as it did in the fit, and also by the density of sensors that it calls for, so
    that a short, costly stretch cannot be missed in silence.
    """
    noise = _noise_level(e)
    e = np.where(e > noise, e, 0)
    j, k = _sample(*np.triu_indices(len(x), _shortest_span(e)))
    fitted = fit((x[j] + x[k]) / 2, x[k] - x[j])
    fitted[fitted <= noise] = 0
    missed = np.maximum(fitted, e[j, k]) > BAD_FACTOR * np.minimum(fitted, e[j, k])
    density = np.maximum(fitted, e[j, k]) ** (1 / fit.exponent) / (x[k] - x[j])
    share = max(np.average(missed, weights=weights / (k - j)) for weights in (1, density))
    if share > BAD_SHARE:
        warn(
            f"The fit c(x) a^{fit.exponent:.3g} misses the table badly: {share:.0%} of the pair "
            f"errors, short and costly gaps counting most, are off by more than a factor of "
            f"{BAD_FACTOR}. Use optimize, which works on the table itself."
        )


def _noise_level(e: Array) -> float:
    """Entries up to this size are what rounding has left of 0."""
    largest = float(e.max())
    for level in largest * NOISE / 10.0 ** np.arange(6):
        if not ((e > level) & (e < VOID * level)).any():
            return float(level)
    return ROUNDING * largest


def _sample(j: Indexes, k: Indexes) -> tuple[Indexes, Indexes]:
    if len(j) <= MAX_PAIRS:
        return j, k
    chosen = np.random.default_rng(0).choice(len(j), MAX_PAIRS, replace=False)
    return j[chosen], k[chosen]


def _shortest_span(e: Array) -> int:
    """The least k - j that has an error. A measured table cannot see between adjacent sites."""
    return next(span for span in range(1, len(e)) if e.diagonal(span).any())


def _quiet_links(e: Array) -> np.ndarray:
    """For each link between adjacent sites, whether it lies in a stretch of zeros."""
    span = _shortest_span(e)
    zero = e.diagonal(span) == 0
    quiet = np.zeros(len(e) - 1, dtype=bool)
    for j in np.flatnonzero(zero[:-1] & zero[1:] & (e.diagonal(span + 1) == 0)):
        quiet[j : j + span + 1] = True
    # A steep e on a dense table is tiny on all short gaps. A true stretch is 0 from end to end.
    for start, stop in np.flatnonzero(np.diff(np.pad(quiet, 1))).reshape(-1, 2):
        quiet[start:stop] = e[start, stop] == 0
    return quiet


def _within(links: np.ndarray, x: Array, mileposts: Array) -> np.ndarray:
    return np.asarray(links[np.searchsorted(x[1:-1], mileposts)])
