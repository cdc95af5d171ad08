"""The rows of a station list as ``Station``s, and what both readers say of stations."""

import math
import re
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..._support.arrays import Array
from ...traffic.report import Notes, listing
from ..tables import cells, columns, limits, names
from ..tables.formats import Opener
from ..tables.paths import File
from ..tables.raw_table import RawTable
from .ground import coordinates
from .routes import RouteFilter
from .segments import END, START, with_midpoints
from .units import Unit

_LANE_FLAG = re.compile("type|kind|class|category|ramp|hov|mainline|lane(?!s)", re.IGNORECASE)


class Station(NamedTuple):
    """One row of a station list. All but the numbers is text, as the file has it."""

    row: int = 0
    milepost: float = math.nan
    length: float = math.nan
    station: str = ""
    segment: str = ""
    detector: str = ""
    name: str = ""
    route: str = ""
    direction: str = ""
    type: str = ""
    q: str = ""
    twin: int = 0  # Tells apart stations that have one milepost and no id.
    latitude: float = math.nan
    longitude: float = math.nan

    @property
    def road(self) -> tuple[str, str, str]:
        return self.route, self.direction, self.type

    @property
    def label(self) -> str:
        return cells.text(self.name or self.station or self.detector or self.segment)


def list_table(file: File, opener: Opener) -> RawTable:
    """The one table of stations in a file."""
    tables = opener.tables(file)
    lists = list(filter(RawTable.gives_mileposts, tables))
    if len(lists) > 1:
        raise ValueError(
            f"There are several station lists: {'; '.join(table.name for table in lists)}. "
            "Save the one to use as a file of its own."
        )
    (lists or tables)[0].require()
    if not lists:
        raise tables[0].lacks("milepost")
    return lists[0]


def stations_in(table: RawTable, unit: Unit, choice: RouteFilter, notes: Notes) -> list[Station]:
    """Every row of a station list."""
    limits.check(table.length, limits.LIST_ROWS, table.name, "rows in a list", "Keep one district.")
    if not table.has("milepost"):
        table.take("segment", "length", "order")
    _note_lane_flags(table, notes)
    unit.see(table.unit("milepost" if table.has("milepost") else "length"), table.name)
    chunk = table.whole(notes)
    rows = pd.DataFrame(Station._field_defaults, range(len(chunk.frame)))
    rows["row"] = chunk.frame.index
    for role in table.roles.keys() & set(Station._fields):
        rows[role] = [cell.strip() for cell in chunk.text(table.roles[role])]
    for role in table.claims.keys() & {"length", "order"}:
        rows[role] = chunk.amounts(table.claims[role][0])
    if table.has("milepost"):
        rows["milepost"] = chunk.parse(partial(unit.milepost, table=table), table.roles["milepost"])
        rows[["latitude", "longitude"]] = coordinates(chunk)
        _refuse_lengths(rows, table)
    else:
        rows[START], rows[END] = coordinates(chunk, "start"), coordinates(chunk, "end")
        rows = with_midpoints(rows, table, choice.wanted, notes)
    return list(map(Station._make, rows[list(Station._fields)].to_numpy(object).tolist()))


def describe_columns(table: RawTable, notes: Notes, of_list: bool = False) -> None:
    """Report which column was taken for what, so that a wrong match is seen."""
    title, kind = ("The station list's columns", "list columns") if of_list else ("Columns", "")
    if table.is_pems:
        notes.say("read", "Layout: PeMS station_5min, which has no header.")
    elif pairs := [f"{role} from {table.heading(role)!r}" for role in table.roles]:
        notes.say("read", f"{title}: {', '.join(pairs)}.", kind)
    if table.has("milepost") and names.key(name := table.heading("milepost")) in columns.VAGUE:
        doubt = f"{name!r} is taken as the place along the road. Is it something else?"
        notes.say("check", doubt, kind)
    if table.has("milepost") and names.has_coordinate(name):
        notes.say("check", f"The mileposts are {name!r}. {columns.COORDINATES}", "coordinates")


def note_mileposts(x: Array, stations_at: list[int], how: str, notes: Notes) -> None:
    """Report merged stations, and a milepost so far from the rest that it may be a mistake."""
    if shared := [milepost for milepost, n in zip(x, stations_at, strict=True) if n > 1]:
        notes.say("merged", f"Stations at one milepost, {how}: {listing(shared)}.")
    gaps = np.diff(x)
    if len(x) > 3 and gaps.max() > 0.8 * gaps.sum():
        j = gaps.argmax()
        notes.say(
            "check",
            f"No station lies between {x[j]:g} and {x[j + 1]:g}, which is most of the road. "
            "If one of those is a mistake, leave it out with between=.",
        )


def _note_lane_flags(table: RawTable, notes: Notes) -> None:
    unused = (name for i, name in enumerate(table.header) if i not in table.roles.values())
    if flags := [repr(name) for name in unused if _LANE_FLAG.search(name)]:
        notes.say(
            "check",
            f"Columns of the station list that may mark ramps or other lanes, but are not used: "
            f"{listing(flags)}. If one holds words such as ML and ramp, name it with "
            f"{table.argument}={{'type': 'its name'}}. "
            "Otherwise remove the rows that are off the mainline.",
            kind="lane flags",
        )


def _refuse_lengths(rows: pd.DataFrame, table: RawTable) -> None:
    """Short distances in no order, under a name that could mean either, are lengths."""
    x, name = rows.milepost.dropna(), table.heading("milepost")
    ordered = x.is_monotonic_increasing or x.is_monotonic_decreasing
    vague = names.key(name) in columns.VAGUE and "milepost" not in table.named
    if vague and not ordered and x.between(0, 3, inclusive="neither").all():
        raise ValueError(
            f"{table.name}: {name!r} seems to hold lengths, not places along the road. If so, add "
            "a road_order column that numbers the segments. If not, call the column milepost."
        )
