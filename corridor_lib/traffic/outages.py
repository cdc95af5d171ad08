"""One consistent variogram, from stations that were out at different times.

Each D(j, k) could be measured over the steps when j and k were both observed. But a pair error is
a small difference of large entries, and entries from different times do not cancel as they should:
one jam that some pairs saw and others missed can leave almost nothing. So all the entries must
come from the same steps. This is the EM algorithm for a Gaussian vector, written in terms of D:

1. At each step, predict the missing values from the observed ones, by the regression that D gives.
2. Take the D of the filled table, and add the variance that the predictions leave out. Traffic is
   calm at some steps and wild at others, so scale that variance by how rough each step looks.
3. Repeat with the new D.

The result is always the variogram of something, so no pair error falls below the walks inside its
links. What only a missing station would have seen, such as a jam of its own, is still lost.
"""

import numpy as np

from .._support.arrays import Array
from .variogram import variogram

ROUNDS = 6  # Twice as many gave no better plans in ``tools.blank_days``.
_CELLS_AT_ONCE = 2**18


def consistent_variogram(values: Array, usual: Array | None = None) -> Array:
    """D for each two columns of ``values``, which hold NaN where a station was not observed.

    Adjacent columns must share an observed row. Steps that cannot meet this, such as a day with a
    station out throughout, borrow the regression of ``usual``, the D of a longer period.
    """
    if not np.isnan(values).any():
        return variogram(values)
    values = values[(~np.isnan(values)).sum(axis=1) > 1]  # One station alone shows no difference.
    values -= np.nanmax(values, axis=1, keepdims=True)  # Equal speeds then give exactly 0.
    if usual is not None:
        return _filled_variogram(values, usual) if len(values) else usual
    along = np.r_[0, np.nanmean(np.diff(values) ** 2, axis=0).cumsum()]
    d: Array = np.abs(along - along[:, None])  # The first guess is a random walk.
    for _ in range(ROUNDS):
        d = _filled_variogram(values, d)
    return d


def _filled_variogram(values: Array, d: Array) -> Array:
    """One round. Steps with equally many stations out are solved together."""
    precision, missing = _precision(d, len(values)), np.isnan(values)
    filled, unexplained, counts = np.where(missing, 0, values), np.zeros(d.size), missing.sum(1)
    for count in np.unique(counts[counts > 0]):
        alike, most = np.flatnonzero(counts == count), _CELLS_AT_ONCE // (count**2 + len(d)) + 1
        for steps in np.split(alike, range(most, len(alike), most)):
            out = np.nonzero(missing[steps])[1].reshape(-1, count)
            changes = np.diff(out, axis=0, prepend=-1).any(axis=1)  # An outage lasts many steps.
            cells, spell = out[changes, :, None] * len(d) + out[changes, None], changes.cumsum() - 1
            covariance = np.linalg.inv(precision.take(cells))
            pull = np.take_along_axis(filled[steps] @ precision, out, axis=1)
            filled[steps[:, None], out] = -np.einsum("tij,tj->ti", covariance[spell], pull)
            covariance *= np.bincount(spell, _levels(values[steps], d))[:, None, None]
            unexplained += np.bincount(cells.ravel(), covariance.ravel(), d.size)
    spread = unexplained.reshape(d.shape) / len(values)
    own = np.diag(spread)
    return np.asarray(variogram(filled) + own + own[:, None] - spread - spread.T)


def _precision(d: Array, steps: int) -> Array:
    """The inverse covariance that D implies. It says nothing of the values' common level.

    Few steps or stuck stations make the links' covariance singular. So it is drawn towards that
    of independent links, as if by one more step for each station, and no link is quite still.
    """
    links = -np.diff(np.diff(d, axis=0), axis=1) / 2
    links *= steps / (steps + len(d))
    np.fill_diagonal(links, np.diag(d, 1) + 1e-9 * (d.max() or 1))
    differences = np.diff(np.eye(len(d)), axis=0)
    return differences.T @ np.linalg.solve(links, differences)


def _levels(values: Array, d: Array) -> Array:
    """For rows with equally many values: the squared jumps between them, over what D expects."""
    seen = np.nonzero(~np.isnan(values))[1].reshape(len(values), -1)
    jumps = (np.diff(np.take_along_axis(values, seen, axis=1)) ** 2).sum(axis=1)
    expected = d[seen[:, :-1], seen[:, 1:]].sum(axis=1)
    return np.asarray(jumps / np.where(expected > 0, expected, np.inf))
