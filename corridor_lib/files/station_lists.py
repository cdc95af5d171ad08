"""Station lists: a few rows typed in a spreadsheet, or an agency's whole inventory."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from statistics import fmean
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._support.validate import Array
from ..model.corridor import MAX_SITES, Corridor, Sites
from ..model.error_functions import ErrorFunction, Profile
from ..traffic.report import Notes, SitesFromData, counted, listing
from . import cells, columns, limits
from .columns import STATION_LIST, Named
from .finding import File, PathLike, find_one
from .headers import open_tables
from .roads import Choice
from .tables import Table
from .units import Unit

_VAGUE = ("distance", "miles", "x")  # Some agencies mean a segment's length, or a longitude.


class Station(NamedTuple):
    """One row of a station list. All but the milepost is text, as the file has it."""

    row: int = 0
    milepost: float = math.nan
    station: str = ""
    detector: str = ""
    name: str = ""
    route: str = ""
    direction: str = ""
    type: str = ""
    q: str = ""
    twin: int = 0  # Tells apart stations that have one milepost and no id.

    @property
    def label(self) -> str:
        return cells.text(self.name or self.station or self.detector)


def read_sites(
    path: PathLike | Mapping[str, bytes],
    e: ErrorFunction | ArrayLike,
    q: Profile | ArrayLike | None = None,
    route: str | int | None = None,
    direction: str | None = None,
    *,
    between: tuple[float, float] | None = None,
    columns: Named | None = None,
    encoding: str | None = None,
) -> SitesFromData:
    """Candidate sites from a list of stations. The outermost are the ends. See ``.report``.

    A list holds no speeds, so ``e`` must be given: a function e(x, a), or a table over the sites
    in ascending order. ``q`` is a number, a function q(x), one value for each site, or the name of
    a column; ``None`` takes the column called q. ``route``, ``direction`` and ``between`` (two
    mileposts) narrow an inventory to the mainline of one road. ``columns`` names any column
    that is not recognised, as in ``{"milepost": "LOC"}``.
    """
    notes = Notes()
    choice = Choice.of(route, direction, between, notes)
    named = _named(columns, q)
    unit = Unit("mileposts", cells.LENGTH_UNITS)
    table = list_table(find_one(path, "path"), named, encoding, notes)
    by_milepost = _narrow(table, stations_in(table, unit, notes), choice, notes)
    x = np.array(sorted(by_milepost))
    groups = [by_milepost[milepost] for milepost in x]
    notes.say("read", f"{counted(len(x), 'site')} in {table.name}, from {x[0]:g} to {x[-1]:g}.")
    describe_columns(table, table.roles, notes)
    note_mileposts(x, [len(group) for group in groups], notes)
    if q is None or isinstance(q, str):
        q = _listed_q(table, groups, notes)
    elif "q" in table.roles:
        notes.say("left_out", f"The column {table.header[table.roles['q']]!r}, since q was given.")
    if callable(q):
        q = np.pad(Corridor(x[-1] - x[0], q, lambda x, a: a, x[0]).q_at(x[1:-1]), 1)
    if callable(e):
        notes.say("read", f"The pair errors are not measured: they come from {_describe(e)}.")
        e = Corridor(x[-1] - x[0], 0.0, e, x[0]).sites(x).e
    names = site_names([station.label for station in group] for group in groups)
    stated = unit.finish(notes)
    return SitesFromData(Sites(x, q, e, names), notes.report(), stated)


def list_table(
    file: File, named: Named, encoding: str | None, notes: Notes, argument: str = "columns"
) -> Table:
    """The one table of stations in a file."""
    tables = open_tables(file, STATION_LIST, named, encoding, notes)
    lists = [table for table in tables if "milepost" in table.claims]
    if len(lists) > 1:
        raise ValueError(
            f"There are several station lists: {'; '.join(table.name for table in lists)}. "
            "Save the one to use as a file of its own."
        )
    (lists or tables)[0].require(named)
    if not lists:
        raise tables[0].lacks("milepost", argument=argument)
    return lists[0]


def stations_in(table: Table, unit: Unit, notes: Notes) -> list[Station]:
    """Every row of a station list."""
    limits.check(table.length, limits.LIST_ROWS, table.name, "rows in a list", "Keep one district.")
    unit.see(table.unit("milepost"), table.name)
    words = {role: i for role, i in table.roles.items() if role != "milepost"}
    stations = []
    for batch in table.batches(notes):
        places = batch.parse(
            lambda cell: cells.position(cell, table.decimal), table.roles["milepost"]
        )
        for row, number, (milepost, written) in zip(batch.rows, batch.numbers, places, strict=True):
            unit.see(written, table.name)
            texts: dict[str, Any] = {role: row[i].strip() for role, i in words.items()}
            stations.append(Station(number, milepost, **texts))
    return stations


def site_names(groups: Iterable[Iterable[str]]) -> tuple[str, ...] | None:
    """One name for each site, from those of the stations merged into it."""
    names = tuple(" / ".join(sorted(set(group) - {""})) for group in groups)
    return names if any(names) else None


def describe_columns(table: Table, used: Mapping[str, int], notes: Notes) -> None:
    """Report which column was taken for what, so that a wrong match is seen."""
    if table.is_pems:
        notes.say("read", "Layout: PeMS station_5min, which has no header.")
    elif pairs := [f"{role} from {table.header[i]!r}" for role, i in used.items()]:
        notes.say("read", f"Columns: {', '.join(pairs)}.")
    if "milepost" in used and columns.key(name := table.header[used["milepost"]]) in _VAGUE:
        notes.say("check", f"{name!r} is taken as the place along the road. Is it something else?")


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
        raise table.lacks("q", ", or give one value for all, as in q=0.2")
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
    if in_percent and not written and not table.separator and 0 < value < 1:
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
