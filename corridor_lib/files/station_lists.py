"""Station lists: a few rows typed in a spreadsheet, or an agency's whole inventory."""

import math
import re
from collections import defaultdict
from collections.abc import Callable, Iterable
from functools import partial
from statistics import fmean
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .._support.validate import Array
from ..model.corridor import MAX_SITES, Corridor, Sites
from ..model.error_functions import ErrorFunction, Profile
from ..traffic.report import Notes, SitesFromData, counted, listing
from . import cells, columns, limits
from .columns import STATION_LIST, Named
from .finding import File, OneTable, find_one
from .headers import Opener
from .roads import Choice
from .segments import midpoints
from .tables import Table
from .units import Unit

_LANE_FLAG = re.compile("type|kind|class|category|ramp|hov|mainline|lane(?!s)", re.IGNORECASE)
PROBE = "Probe segments never fail, so their gaps say nothing of a sensor's q."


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

    @property
    def label(self) -> str:
        return cells.text(self.name or self.station or self.detector or self.segment)


def read_sites(
    path: OneTable,
    e: ErrorFunction | ArrayLike,
    q: Profile | ArrayLike | None = None,
    route: str | int | None = None,
    direction: str | None = None,
    *,
    between: tuple[float, float] | None = None,
    columns: Named | None = None,
    encoding: str | None = None,
) -> SitesFromData:
    """Candidate sites from a list of stations, in a file or a DataFrame. See ``.report``.

    The outermost are the ends. A list holds no speeds, so ``e`` must be given: a function e(x, a),
    or a table over the sites in ascending order. ``q`` is a number, a function q(x), one value for
    each site, or the name of a column; ``None`` takes the column called q. ``route``, ``direction``
    and ``between`` (two mileposts, in either order) narrow an inventory to the mainline of one
    road. ``columns`` names any column that is not recognised, as in ``{"milepost": "LOC"}``.
    """
    notes = Notes()
    choice = Choice.of(route, direction, between, notes)
    named = _named(columns, q)
    unit = Unit("mileposts", cells.LENGTH_UNITS)
    table = list_table(find_one(path, "path"), Opener(STATION_LIST, named, encoding, notes))
    by_milepost = _narrow(table, stations_in(table, unit, choice, notes), choice, notes)
    x = np.array(sorted(by_milepost))
    groups = [by_milepost[milepost] for milepost in x]
    notes.say("read", f"{counted(len(x), 'site')} in {table.name}, from {x[0]:g} to {x[-1]:g}.")
    describe_columns(table, notes)
    note_mileposts(x, [len(group) for group in groups], notes)
    if list(by_milepost) != x.tolist() and any(np.size(given) > 1 for given in (q, e)):  # type: ignore[arg-type]
        notes.say(
            "check",
            "The list is not in ascending order, but the values given as q or e are taken in "
            f"ascending order of milepost, from {x[0]:g}. Reverse them if they follow the list.",
            kind="descending",
        )
    if q is None or isinstance(q, str):
        q = _listed_q(table, groups, notes)
    elif "q" in table.roles:
        notes.say("left_out", f"The column {table.heading('q')!r}, since q was given.")
    if callable(q):
        q = np.pad(Corridor(x[-1] - x[0], q, lambda x, a: a, x[0]).q_at(x[1:-1]), 1)
    if callable(e):
        notes.say("read", f"The pair errors are not measured: they come from {_describe(e)}.")
        e = Corridor(x[-1] - x[0], 0.0, e, x[0]).sites(x).e
    names = site_names([station.label for station in group] for group in groups)
    stated = unit.finish(notes)
    return SitesFromData(Sites(x, q, e, names), notes.report(), stated)


def gives_mileposts(table: Table) -> bool:
    return table.has("milepost") or (table.has("length") and table.has("order"))


def is_probe(table: Table) -> bool:
    """Whether the table's places are a probe vendor's segments, and not detectors."""
    ids = table.claims.get("station") or table.claims.get("detector") or table.claims.get("segment")
    if ids and columns.key(table.header[ids[0]]).startswith(("tmc", "xd")):
        return True
    return table.roles.keys() >= {"segment", "order"} and not table.has("station", "detector")


def list_table(file: File, opener: Opener, argument: str = "columns") -> Table:
    """The one table of stations in a file."""
    tables = opener.tables(file)
    lists = list(filter(gives_mileposts, tables))
    if len(lists) > 1:
        raise ValueError(
            f"There are several station lists: {'; '.join(table.name for table in lists)}. "
            "Save the one to use as a file of its own."
        )
    (lists or tables)[0].require()
    if not lists:
        raise tables[0].lacks("milepost", argument=argument)
    return lists[0]


def stations_in(table: Table, unit: Unit, choice: Choice, notes: Notes) -> list[Station]:
    """Every row of a station list."""
    limits.check(table.length, limits.LIST_ROWS, table.name, "rows in a list", "Keep one district.")
    if not table.has("milepost"):
        for spare in "segment", "length", "order":
            table.take(spare)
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
        _refuse_lengths(rows, table)
    else:
        rows["milepost"] = midpoints(rows, table, choice.wanted, notes)
    return list(map(Station._make, rows[list(Station._fields)].to_numpy(object).tolist()))


def site_names(groups: Iterable[Iterable[str]]) -> tuple[str, ...] | None:
    """One name for each site, from those of the stations merged into it."""
    names = tuple(" / ".join(sorted(set(group) - {""})) for group in groups)
    return names if any(names) else None


def describe_columns(table: Table, notes: Notes, of_list: bool = False) -> None:
    """Report which column was taken for what, so that a wrong match is seen."""
    title, kind = ("The station list's columns", "list columns") if of_list else ("Columns", "")
    if table.is_pems:
        notes.say("read", "Layout: PeMS station_5min, which has no header.")
    elif pairs := [f"{role} from {table.heading(role)!r}" for role in table.roles]:
        notes.say("read", f"{title}: {', '.join(pairs)}.", kind)
    if table.has("milepost") and columns.key(name := table.heading("milepost")) in columns.VAGUE:
        doubt = f"{name!r} is taken as the place along the road. Is it something else?"
        notes.say("check", doubt, kind)


def note_mileposts(x: Array, stations_at: list[int], notes: Notes) -> None:
    """Report merged stations, and a milepost so far from the rest that it may be a mistake."""
    if shared := [milepost for milepost, n in zip(x, stations_at, strict=True) if n > 1]:
        notes.say("merged", f"Stations at one milepost, by averaging: {listing(shared)}.")
    gaps = np.diff(x)
    if len(x) > 3 and gaps.max() > 0.8 * gaps.sum():
        j = gaps.argmax()
        notes.say(
            "check",
            f"No station lies between {x[j]:g} and {x[j + 1]:g}, which is most of the road. "
            "If one of those is a mistake, leave it out with between=.",
        )


def _note_lane_flags(table: Table, notes: Notes) -> None:
    unused = (name for i, name in enumerate(table.header) if i not in table.roles.values())
    if flags := [repr(name) for name in unused if _LANE_FLAG.search(name)]:
        notes.say(
            "check",
            f"Columns of the station list that may mark ramps or other lanes, but are not used: "
            f"{listing(flags)}. If one holds words such as ML and ramp, name it as the 'type'. "
            "Otherwise remove the rows that are off the mainline.",
            kind="lane flags",
        )


def _refuse_lengths(rows: pd.DataFrame, table: Table) -> None:
    """Short distances in no order, under a name that could mean either, are lengths."""
    x, name = rows.milepost.dropna(), table.heading("milepost")
    ordered = x.is_monotonic_increasing or x.is_monotonic_decreasing
    vague = columns.key(name) in columns.VAGUE and "milepost" not in table.named
    if vague and not ordered and x.between(0, 3, inclusive="neither").all():
        raise ValueError(
            f"{table.name}: {name!r} seems to hold lengths, not places along the road. If so, add "
            "a road_order column that numbers the segments. If not, call the column milepost."
        )


def _named(given: Named | None, q: object) -> Named:
    named = dict(columns.checked(given, STATION_LIST))
    if isinstance(q, str):
        if q.strip()[:1] in "0123456789.":
            raise ValueError(f"q must be a number or a column's name, not {q!r}: 30% is 0.3.")
        named["q"] = q
    return named


def _narrow(
    table: Table, stations: list[Station], choice: Choice, notes: Notes
) -> dict[float, list[Station]]:
    by_milepost = defaultdict(list)
    for station in stations:
        objection = choice.objection(
            station.route, station.direction, station.type, station.milepost
        )
        if objection:
            notes.count("left_out", objection, 1, table.place(station.row))
        else:
            by_milepost[station.milepost].append(station)
    choice.check_single(table)
    choice.check_found(table.name)
    if len(by_milepost) < 2:
        raise ValueError(
            f"{table.name} gives {counted(len(by_milepost), 'milepost')}, but the two ends need "
            f"two. {' '.join(notes.report().left_out)}".strip()
        )
    limits.check(len(by_milepost), MAX_SITES, table.name, "sites", "Narrow it with between=.")
    return by_milepost


def _listed_q(table: Table, groups: list[list[Station]], notes: Notes) -> list[float]:
    """The mean q at each site. The ends never fail, so theirs may be blank."""
    if "q" not in table.roles:
        if is_probe(table):
            raise ValueError(f"{table.name}: {PROBE} Give that of your sensors, as in q=0.2.")
        raise table.lacks("q", remedy=", or give one value for all, as in q=0.2")
    in_percent = table.unit("q") == "%"
    if in_percent:
        notes.say("read", "The q column is in percent.")
    q = [0.0]
    for group in groups[1:-1]:
        values = []
        for station in group:
            try:
                values.append(_probability(station.q, table, in_percent))
            except ValueError as fault:
                place = table.place(station.row, table.roles["q"])
                raise ValueError(f"{place}: {station.q!r:.60} {fault}.") from None
        if all(map(math.isnan, values)):
            raise ValueError(
                f"{table.place(group[0].row, table.roles['q'])}: the station at "
                f"{group[0].milepost:g} has no q. Fill it in, or give one for all, as in q=0.2."
            )
        q.append(fmean(value for value in values if not math.isnan(value)))
    return [*q, 0.0]


def _probability(cell: str, table: Table, in_percent: bool) -> float:
    value, written = cells.quantity(cell, table.decimal, ("%",))
    if in_percent and not written and table.is_sheet and 0 < value < 1:
        raise ValueError(
            "is ambiguous under a heading in percent: a workbook stores a cell shown as 12% as "
            "0.12. Take the % out of the heading, and give every cell the percent format"
        )
    if written or in_percent:
        value /= 100
    if value < 0 or value > 1:
        hint = (
            f". If it is a percentage, write {value:g}%" if 1 < value <= 100 and not written else ""
        )
        raise ValueError(f"is not a probability from 0 to 1{hint}")
    return value


def _describe(e: Callable[..., Any]) -> str:
    name = getattr(e, "__name__", None)
    return repr(e) if hasattr(e, "__dataclass_fields__") else f"the function {name or 'e(x, a)'}"
