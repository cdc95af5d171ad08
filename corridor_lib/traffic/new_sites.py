"""Candidate sites at any mileposts, and the stations that stand at some of them."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._support.arrays import Array
from .._support.validate import finite, probabilities
from ..model.corridor import MAX_SITES
from ..model.per_site import by_site
from ..model.problem import Mileposts, listed
from .report import Notes, listing

SAME_PLACE = 1e-6  # Mileposts that differ by less are one place.


def places(at: Mileposts, q: Any, stations: Array, notes: Notes) -> tuple[Array, Any]:
    """The distinct mileposts of ``at`` in order, and ``q`` in the same order if it is a list."""
    given = finite(items := listed(at), "at")
    if getattr(at, "dtype", np.asarray(items).dtype) == np.float32:  # Its 20.6 is 20.6000004.
        given = given.astype(np.float32).astype(str).astype(float)
    if given.ndim != 1:
        raise ValueError(f"at must be a flat list of mileposts, not {at!r:.60}.")
    station = station_at(given, stations)
    x = np.where(station >= 0, stations[station], given.round(10))
    ends = f"{stations[0]:.10g}", f"{stations[-1]:.10g}"
    if (outside := x[(x < stations[0]) | (x > stations[-1])]).size:
        raise ValueError(
            f"at holds {listing(outside, 4)}, outside the stations in use, which run from "
            f"{' to '.join(ends)}. Nothing is known of the road there."
        )
    order = np.argsort(x, kind="stable")
    order = order[np.diff(x[order], prepend=-np.inf) >= SAME_PLACE]
    if not 2 <= len(order) <= MAX_SITES:
        raise ValueError(
            f"at must hold from 2 to {MAX_SITES:,} different mileposts, both ends included, "
            f"not {len(order):,}."
        )
    if q is not None:
        q = probabilities(by_site(q, x, None, "q"), allow_one=True)
    if np.shape(q) not in ((), given.shape):
        raise ValueError(f"q must be one number or {len(given)}, one for each milepost of at.")
    if x.min() > stations[0] or x.max() < stations[-1]:  # A range easily stops one step short.
        notes.say(
            "check",
            f"The road is taken to run from {x.min():g} to {x.max():g}, with a sensor that never "
            f"fails at each. For the whole road, at must hold {' and '.join(ends)}.",
            kind="shorter road",
        )
    return x[order], q[order] if np.ndim(q) else q


def station_at(mileposts: Array, stations: Array) -> NDArray[np.intp]:
    """For each milepost, the number of the station that stands there, or -1."""
    nearest = np.searchsorted((stations[1:] + stations[:-1]) / 2, mileposts)
    slack = SAME_PLACE + 1e-7 * np.abs(stations[nearest])  # Either may have been a float32.
    return np.where(np.abs(stations[nearest] - mileposts) < slack, nearest, -1)


def without(mileposts: Array, exclude: Iterable[float] | float) -> NDArray[np.bool_]:
    """Mark the stations that remain once those at the mileposts ``exclude`` are left out."""
    unwanted = np.atleast_1d(finite(given := listed(exclude), "exclude"))
    if unwanted.ndim != 1 or isinstance(given, str) or np.asarray(given).dtype == bool:
        raise ValueError(f"exclude must be a list of mileposts, never a mask, not {given!r:.80}.")
    station = station_at(unwanted, mileposts)
    if len(absent := unwanted[station < 0]):
        raise ValueError(
            f"exclude names {absent[0]:.10g}, where there is no station. "
            f"The nearest is at {mileposts[np.abs(mileposts - absent[0]).argmin()]:.10g}."
        )
    return ~np.isin(np.arange(len(mileposts)), station)
