"""From a station list to ``Sites``: a few rows typed in a spreadsheet, or a whole inventory."""

import math
from collections import defaultdict
from dataclasses import is_dataclass
from statistics import fmean
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...model.corridor import MAX_SITES, Corridor, Sites
from ...model.error_functions import ErrorFunction, Profile
from ...model.per_site import Index
from ...model.source_road import SourceRoad
from ...traffic.data_sites import SitesFromData
from ...traffic.report import PROBE, Notes, counted, site_names
from ..tables import cells, limits
from ..tables.columns import STATION_LIST, Named, checked
from ..tables.formats import Opener
from ..tables.paths import OneTable, find_one
from ..tables.raw_table import RawTable
from ..tables.refusals import offering_the_recipe
from ..tables.unit_words import LENGTH_UNITS
from .routes import RouteFilter
from .several_roads import note_several_roads
from .station_list import Station, describe_columns, list_table, note_mileposts, stations_in
from .units import Unit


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

    Coordinates must first become distances. For a DataFrame in the road's order, straight lines
    from station to station give miles, which fall a little short on bends::

        lat, lon = np.radians([frame.latitude, frame.longitude])
        steps = 3959 * np.hypot(np.diff(lat), np.diff(lon) * np.cos(lat[1:]))
        frame["milepost"] = np.append(0, steps.cumsum())
    """
    notes = Notes()
    choice = RouteFilter(route, direction, between, notes)
    named = dict(checked(columns, STATION_LIST))
    if isinstance(q, str):
        if q.strip()[:1] in "0123456789.":
            raise ValueError(f"q must be a number or a column's name, not {q!r}: 30% is 0.3.")
        named["q"] = q
    unit = Unit("mileposts", LENGTH_UNITS)
    file = find_one(path, "path")
    with offering_the_recipe():
        table = list_table(file, Opener(STATION_LIST, named, encoding, notes))
        by_milepost = _narrow(table, stations_in(table, unit, choice, notes), choice, notes)
    x = np.array(sorted(by_milepost))
    groups = [by_milepost[milepost] for milepost in x]
    notes.say("read", f"{counted(len(x), 'site')} in {table.name}, from {x[0]:g} to {x[-1]:g}.")
    describe_columns(table, notes)
    how = "by averaging" if q is None or isinstance(q, str) else "as one site"
    note_mileposts(x, [len(group) for group in groups], how, notes)
    note_several_roads((station for group in groups for station in group), table, notes)
    if list(by_milepost) != x.tolist() and (_goes_by_position(q) or _goes_by_position(e)):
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
    source = SourceRoad()
    if callable(e):
        source = SourceRoad(e)
        name = repr(e) if is_dataclass(e) else f"the function {getattr(e, '__name__', 'e(x, a)')}"
        notes.say("read", f"The pair errors are not measured: they come from {name}.")
        e = Corridor(x[-1] - x[0], 0.0, e, x[0]).sites(x).e
    names = site_names([station.label for station in group] for group in groups)
    stated = unit.finish(notes)
    return SitesFromData(Sites(x, q, e, names), notes.report(), stated, _source=source)


def _goes_by_position(given: Any) -> bool:
    """Whether these are values for each site, with no mileposts to say which goes where."""
    index = Index.of(given)
    return np.size(given) > 1 and not (index and index.of_mileposts)


def _narrow(
    table: RawTable, stations: list[Station], choice: RouteFilter, notes: Notes
) -> dict[float, list[Station]]:
    by_milepost = defaultdict(list)
    for station in stations:
        if why := choice.objection(*station.road, station.milepost):
            notes.count("left_out", why, 1, table.place(station.row))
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


def _listed_q(table: RawTable, groups: list[list[Station]], notes: Notes) -> list[float]:
    """The mean q at each site. The ends never fail, so theirs may be blank."""
    if "q" not in table.roles:
        if table.is_probe():
            raise ValueError(f"{table.name}: {PROBE} Give that of your sensors, as in q=0.2.")
        raise table.lacks("q", remedy=", or give one value for all, as in q=0.2")
    if table.unit("q") == "%":
        notes.say("read", "The q column is in percent.")
    q = []
    for group in groups[1:-1]:
        values = [p for station in group if not math.isnan(p := _probability(station, table))]
        if not values:
            raise ValueError(
                f"{table.place(group[0].row, table.roles['q'])}: the station at "
                f"{group[0].milepost:g} has no q. Fill it in, or give one for all, as in q=0.2."
            )
        q.append(fmean(values))
    return [0.0, *q, 0.0]


def _probability(station: Station, table: RawTable) -> float:
    cell = f"{table.place(station.row, table.roles['q'])}: {station.q!r:.60}"
    try:
        value, written = cells.quantity(station.q, table.decimal, ("%",))
    except cells.NoNumberError:
        raise ValueError(f"{cell} is not a number. Write one, such as 0.2 or 20%.") from None
    except ValueError as fault:
        raise ValueError(f"{cell} {fault}.") from None
    in_percent = written or table.unit("q") == "%"
    if in_percent and not written and table.is_sheet and 0 < value < 1:
        raise ValueError(
            f"{cell} is ambiguous under a heading in percent: a workbook stores a cell shown as "
            "12% as 0.12. Take the % out of the heading, and give every cell the percent format."
        )
    if value < 0 or value > (100 if in_percent else 1):
        hint = f" If it is a percentage, write {value:g}%." if 1 < value <= 100 else ""
        raise ValueError(f"{cell} is not a probability from 0 to 1.{hint}")
    return value / 100 if in_percent else value
