"""Candidate sites where there is no station: where they are, their q, and the model behind e."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._support.validate import Array, finite
from ..model.corridor import MAX_SITES
from ..model.problem import Mileposts, listed
from . import units
from .outages import consistent_variogram
from .report import Notes, counted, listing
from .variogram import gap_errors, measured_walk_share

SAME_PLACE = 1e-6  # Mileposts that differ by less are one place.
ERRORS, ROUGHNESSES = ("speed", "travel time"), ("random walk", "measured")
OTHER_CLOCKS = "If the stations only keep different clocks, read the files with interval=5."


@dataclass(frozen=True)
class Model:
    """What is estimated, how rough it is between stations, and the units of the readings."""

    error: str
    roughness: str
    unit: str | None
    speed_unit: str | None

    def __post_init__(self) -> None:
        for name, allowed in ("error", ERRORS), ("roughness", ROUGHNESSES):
            if not isinstance(given := getattr(self, name), str) or given not in allowed:
                raise ValueError(
                    f"{name} must be {' or '.join(map(repr, allowed))}, not {given!r:.60}."
                )

    def values(self, speeds: Array) -> Array:
        """What is interpolated between sensors: the speed, or the pace."""
        return speeds if self.error == "speed" else units.pace(speeds, self.unit, self.speed_unit)

    def variogram(self, speeds: Array, usual: Array | None = None) -> Array:
        """D of those values. For ``usual``, see ``consistent_variogram``."""
        return consistent_variogram(self.values(speeds), usual)

    def errors(self, x: Array, d: Array, at: Array, notes: Notes) -> Array:
        """The pair errors at the mileposts ``at``, from the D of the stations at ``x``."""
        share, said = 1.0, "Errors between stations are modelled, not measured: as a random walk"
        if self.roughness == "measured":
            share = measured_walk_share(d)
            said += f", with {share:.0%} of its variance, as the stations' own roughness suggests"
        notes.say("check", f"{said}.", kind="modelled")
        return gap_errors(x, d, at, self.error == "travel time", share)

    def describe(self, speeds: Array, period: str, notes: Notes) -> None:
        """Say what the errors mean, and what was assumed to work them out."""
        unit = units.error_unit(self.error, self.unit, self.speed_unit) or "speed² × length"
        notes.say("read", f"The {self.error} errors, in {unit}, come from {period}.", kind="error")
        if self.error == "speed":
            return
        least = units.floor(self.speed_unit)
        notes.say(
            "read",
            "A plan's error adds up the squared miss of each gap's travel time. It is not the "
            f"squared miss of the whole trip. Speeds below {least:.2g} count as {least:.2g}: "
            f"{counted(int((speeds < least).sum()), 'reading')}.",
            kind="pace",
        )
        if not (self.unit and self.speed_unit):
            notes.say(
                "check",
                "A unit is not stated. The errors are in s² only if the speeds are in the "
                "mileposts' unit an hour, as with miles and mph.",
                kind="pace",
            )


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


def note_outages(x: Array, speeds: Array, notes: Notes) -> None:
    """Say where the model leans on few steps. A link that no step shows is refused."""
    seen = (~np.isnan(speeds)).astype(np.float32)
    together = seen.T @ seen / len(seen)
    if not np.diag(together, 1).all():
        link = np.diag(together, 1).argmin()
        raise ValueError(
            f"The stations at {x[link]:g} and {x[link + 1]:g} were never observed together, so "
            f"their speeds cannot be compared. Add one of them to exclude=. {OTHER_CLOCKS}"
        )
    if not seen.all():
        notes.say("read", "Missing speeds are inferred from the other stations.", kind="filled")
    if rare := [f"{x[j]:g} and {x[k]:g}" for j, k in np.argwhere(np.triu(together < 0.25, 1))]:
        notes.say(
            "check",
            "Stations observed together under a quarter of the time, so that the errors between "
            f"them are mostly inferred, and may be far out: {listing(rare, 4)}.",
            kind="filled",
        )
