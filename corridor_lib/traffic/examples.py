"""The example corridors and files that ship with the course."""

import json
from collections.abc import Iterable
from functools import cache
from itertools import compress
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._support.arrays import Array, read_only
from ..model.corridor import Sites
from .data_sites import SitesFromData
from .modelling import Model, error_unit
from .new_sites import without
from .pair_errors import pair_errors
from .report import Notes, listing

SHIPPED = Path(__file__).parent / "shipped"
CORRIDORS = ("utah_i15", "i405", "i405_modelled")


def load_example(
    name: str, q: ArrayLike | None = None, exclude: Iterable[float] = ()
) -> SitesFromData:
    """A real freeway's candidate sites and pair errors, computed from its detector readings.

    ``name`` is "utah_i15" or "i405", for the table measured at the live stations. "i405_modelled"
    includes the road between them, and so has sites for the two dead stations on the way.
    ``q=None`` takes the measured outages, which only I-405 has. The stations at the mileposts in
    ``exclude`` are left out, and the pair errors are worked out again without them.
    """
    if name not in CORRIDORS:
        raise ValueError(f"name must be one of {', '.join(map(repr, CORRIDORS))}, not {name!r}.")
    road = name.removesuffix("_modelled")
    table = json.loads((SHIPPED / f"{road}.json").read_text(encoding="utf-8"))
    if q is None and table["outage"] is None:
        raise ValueError(f"The {name} readings record no outages, so give q, such as q=0.25.")
    mileposts = np.array(table["mileposts"])
    outage, chosen = np.array(table["outage"] or 0 * mileposts), without(mileposts, exclude)
    kept = np.flatnonzero(chosen[outage < 1])  # The tables of figures hold only live stations.
    stations = mileposts[outage < 1][kept]
    if len(kept) < 2:
        raise ValueError(f"exclude leaves {len(kept)} of the stations, but the ends need two.")
    notes = Notes()
    notes.say("read", table["source"])
    notes.say("read", f"Credit: {table['credit']}")
    about: dict[str, Any] = {"error_unit": error_unit("speed", "mi", "mph"), "speed_unit": "mph"}
    if name == road:
        used = chosen & (outage < 1)
        blocks = (
            np.array(table["residuals"][m - 1])[np.ix_(kept[kept < m], kept[kept > m] - m - 1)]
            for m in kept[1:-1]
        )
        e = pair_errors(stations, blocks)
    else:
        used = chosen & (stations[0] <= mileposts) & (mileposts <= stations[-1])
        d = np.array(table["variogram"])[np.ix_(kept, kept)]
        e = Model("speed", "random walk", "mi", "mph").errors(stations, d, mileposts[used], notes)
        about |= {"roughness": "random walk", "excluded": (*mileposts[~chosen].tolist(),)}
    if not used.all():
        left_out = listing([*mileposts[~used & (outage < 1)], *mileposts[~used & (outage == 1)]])
        notes.say("left_out", f"Stations excluded or never observed: {left_out}.")
    names = table["names"] and list(compress(table["names"], used))
    sites = Sites(mileposts[used], outage[used] if q is None else q, e, names)
    return SitesFromData(sites, notes.report(), "mi", **about)


def example_file(name: str) -> Path:
    """The path of a file that ships with the course. Copy a template before filling it in.

    "i24_speeds.csv" and "utah_speeds.csv" hold real speeds, and open with their credit and terms.
    The others are "simulated_readings.csv", "readings_template.csv" and "stations_template.csv".
    """
    if name not in (files := sorted(path.name for path in SHIPPED.glob("*.csv"))):
        raise ValueError(f"name must be one of {', '.join(map(repr, files))}, not {name!r}.")
    return SHIPPED / name


@cache
def shipped_speeds(name: str) -> tuple[Array, Array]:
    """The mileposts and speeds in one of the two real files. Figures read them without pandas."""
    lines = example_file(name).read_text(encoding="utf-8").splitlines()
    header, *rows = (line.split(",")[1:] for line in lines if not line.startswith("#"))
    mileposts = np.array([float(column.split()[0]) for column in header])
    speeds = np.array([[float(cell or "nan") for cell in row] for row in rows])
    return read_only(mileposts), read_only(speeds)
