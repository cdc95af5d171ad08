"""The example corridors and files that ship with the course."""

import json
from collections.abc import Iterable
from functools import cache
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from .._support.validate import Array, read_only
from ..model.corridor import Sites
from .data_sites import SitesFromData
from .pair_errors import pair_errors, without
from .report import Notes, listing
from .units import error_unit

SHIPPED = Path(__file__).parent / "shipped"
CORRIDORS = ("utah_i15", "i405")
FILES = (
    "i24_speeds.csv",
    "utah_speeds.csv",
    "simulated_readings.csv",
    "readings_template.csv",
    "stations_template.csv",
)


def load_example(
    name: str, q: ArrayLike | None = None, exclude: Iterable[float] = ()
) -> SitesFromData:
    """A real freeway's candidate sites and pair errors, computed from its detector readings.

    ``name`` is "utah_i15" or "i405". ``q=None`` takes the measured outages, which only I-405 has.
    The stations at the mileposts in ``exclude`` are left out as if they had never reported: the
    pair errors are worked out again without them, as ``Readings.sites`` does.
    """
    if name not in CORRIDORS:
        raise ValueError(f"name must be 'utah_i15' or 'i405', but is {name!r}.")
    table = json.loads((SHIPPED / f"{name}.json").read_text(encoding="utf-8"))
    if q is None and table["outage"] is None:
        raise ValueError(f"The {name} readings record no outages, so give q, such as q=0.25.")
    mileposts = np.array(table["mileposts"] + table["never_observed"])
    kept = np.flatnonzero(without(mileposts, exclude)[: len(table["mileposts"])])
    if len(kept) < 2:
        raise ValueError(f"exclude leaves {len(kept)} of the stations, but the ends need two.")
    blocks = (
        np.array(table["residuals"][mid - 1])[np.ix_(kept[kept < mid], kept[kept > mid] - mid - 1)]
        for mid in kept[1:-1]
    )
    sites = Sites(
        mileposts[kept],
        np.array(table["outage"])[kept] if q is None else q,
        pair_errors(mileposts[kept], blocks),
        names=table["names"] and [table["names"][j] for j in kept],
    )
    notes = Notes()
    notes.say("read", table["source"])
    notes.say("read", f"Credit: {table['credit']}")
    if len(left_out := np.delete(mileposts, kept)):
        notes.say("left_out", f"Stations excluded or never observed: {listing(left_out)}.")
    unit = error_unit("speed", "mi", "mph")
    return SitesFromData(sites, notes.report(), "mi", error_unit=unit, speed_unit="mph")


def example_file(name: str) -> Path:
    """The path of a file that ships with the course. Copy a template before filling it in.

    "i24_speeds.csv" and "utah_speeds.csv" hold real speeds, and open with their credit and terms.
    The others are "simulated_readings.csv", "readings_template.csv" and "stations_template.csv".
    """
    if name not in FILES:
        raise ValueError(f"name must be one of {', '.join(map(repr, FILES))}, not {name!r}.")
    return SHIPPED / name


@cache
def shipped_speeds(name: str) -> tuple[Array, Array]:
    """The mileposts and speeds in one of the two real files. Figures read them without pandas."""
    lines = example_file(name).read_text(encoding="utf-8").splitlines()
    header, *rows = (line.split(",")[1:] for line in lines if not line.startswith("#"))
    mileposts = np.array([float(column.split()[0]) for column in header])
    speeds = np.array([[float(cell or "nan") for cell in row] for row in rows])
    return read_only(mileposts), read_only(speeds)
