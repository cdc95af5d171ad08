"""The pace, which travel time adds up, and the units of each kind of error."""

import numpy as np

from .._support.validate import Array

METRES = {"mi": 1609.344, "km": 1000.0, "m": 1.0, "ft": 0.3048}
METRES_AN_HOUR = {"mph": 1609.344, "km/h": 1000.0, "m/s": 3600.0, "ft/s": 1097.28}
FLOOR = 3.0  # mph. A speed near 0 would have an endless pace, and outweigh all the others.


def floor(speed_unit: str | None) -> float:
    """The least speed that a pace is taken from. A speed with no unit is taken as it is written."""
    return FLOOR * METRES_AN_HOUR["mph"] / METRES_AN_HOUR[speed_unit or "mph"]


def pace(speeds: Array, unit: str | None, speed_unit: str | None) -> Array:
    """Seconds for each unit of length. If a unit is unknown, speeds are in lengths an hour."""
    lengths_an_hour = METRES_AN_HOUR[speed_unit] / METRES[unit] if unit and speed_unit else 1.0
    return 3600 / lengths_an_hour / np.maximum(speeds, floor(speed_unit))


def error_unit(error: str, unit: str | None, speed_unit: str | None) -> str | None:
    """The unit of a pair error, if it is known."""
    if error == "travel time":
        return "s²"
    return f"{speed_unit}² × {unit}" if unit and speed_unit else None
