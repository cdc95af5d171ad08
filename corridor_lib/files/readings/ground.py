"""Distances on the ground. Coordinates never make a milepost, but they can show a wrong one."""

import re

import numpy as np

from ..._support.arrays import Array
from ..tables import names
from ..tables.raw_table import Chunk

EARTH_RADIUS = 3959  # Miles.
KM_IN_A_MILE = 1.609344


def coordinates(chunk: Chunk, prefix: str = "") -> Array:
    """A latitude and a longitude for each row, from columns such as start_lat, or else NaN."""
    keys = [names.key(name) for name in chunk.table.header]
    points = np.full((len(chunk.frame), 2), np.nan)
    for axis, (word, largest) in enumerate([("lat(itude)?", 90), ("long?|lng|longitude", 180)]):
        places = [i for i, key in enumerate(keys) if re.fullmatch(f"{prefix}({word})", key)]
        if places:
            degrees = chunk.amounts(places[0])
            points[:, axis] = np.where((degrees != 0) & (abs(degrees) <= largest), degrees, np.nan)
    return points


def miles_apart(first: Array, second: Array) -> Array:
    """The straight distance between rows of coordinates. No road between them is shorter."""
    (lat1, lon1), (lat2, lon2) = np.radians(first).T, np.radians(second).T
    north, east = np.sin((lat2 - lat1) / 2), np.sin((lon2 - lon1) / 2)
    half_chord = np.sqrt(north**2 + np.cos(lat1) * np.cos(lat2) * east**2)
    return np.asarray(2 * EARTH_RADIUS * np.arcsin(half_chord))
