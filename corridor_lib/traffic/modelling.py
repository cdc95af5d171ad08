"""The modelled table: what it estimates, in which units, and what its report must say."""

from dataclasses import dataclass

import numpy as np

from .._support.arrays import Array
from .outages import consistent_variogram
from .pair_errors import OTHER_CLOCKS
from .report import Notes, counted, listing
from .variogram import gap_errors, measured_walk_share

ERRORS, ROUGHNESSES = ("speed", "travel time"), ("random walk", "measured")
METRES = {"mi": 1609.344, "km": 1000.0, "m": 1.0, "ft": 0.3048}
METRES_AN_HOUR = {"mph": 1609.344, "km/h": 1000.0, "m/s": 3600.0, "ft/s": 1097.28}
FLOOR = 3.0  # mph. A speed near 0 would have an endless pace, and outweigh all the others.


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

    @property
    def floor(self) -> float:
        """The least speed that a pace is taken from. With no unit, a speed counts as mph."""
        return FLOOR * METRES_AN_HOUR["mph"] / METRES_AN_HOUR[self.speed_unit or "mph"]

    def values(self, speeds: Array) -> Array:
        """What is interpolated: the speed, or the pace in seconds for each unit of length."""
        if self.error == "speed":
            return speeds
        unit, speed_unit = self.unit, self.speed_unit
        lengths_an_hour = METRES_AN_HOUR[speed_unit] / METRES[unit] if unit and speed_unit else 1.0
        return 3600 / lengths_an_hour / np.maximum(speeds, self.floor)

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
        unit = error_unit(self.error, self.unit, self.speed_unit) or error_dimension(self.error)
        notes.say("read", f"The {self.error} errors, in {unit}, come from {period}.", kind="error")
        if self.error == "speed":
            return
        notes.say(
            "read",
            "A plan's error adds up the squared miss of each gap's travel time. It is not the "
            f"squared miss of the whole trip. Speeds below {self.floor:.2g} count as "
            f"{self.floor:.2g}: {counted(int((speeds < self.floor).sum()), 'reading')}.",
            kind="pace",
        )
        if not (self.unit and self.speed_unit):
            notes.say(
                "check",
                "A unit is not stated. The errors are in s² only if the speeds are in the "
                "mileposts' unit an hour, as with miles and mph.",
                kind="pace",
            )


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


def error_unit(error: str, unit: str | None, speed_unit: str | None) -> str | None:
    """The unit of a pair error, if it is known."""
    if not (unit and speed_unit):
        return None
    return "s²" if error == "travel time" else f"{speed_unit}² × {unit}"


def error_dimension(error: str) -> str:
    """What stands for the unit of a pair error when that is not known."""
    return "speed² × length" if error == "speed" else "(3600 × length / speed)²"
