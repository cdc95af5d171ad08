"""Deciding which station a row or column of readings belongs to, and where that station is."""

import math
import re
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, TypeAlias

from ...traffic.report import Notes, listing
from ..tables import cells, limits
from ..tables.raw_table import RawTable
from ..tables.refusals import ScopeError
from ..tables.unit_words import LENGTH_UNITS
from .routes import Route, RouteFilter
from .station_list import Station, describe_columns, stations_in
from .units import Unit

Locate: TypeAlias = Callable[..., int]

LARGEST_MILEPOST = 2000  # Larger whole numbers without a unit are ids.
_IDS = "station", "detector", "segment", "name"
_ROLES = "milepost", *_IDS, "route", "direction", "type", "lane"
_UNLISTED = "Rows whose station is not in the station list"
_SPEED_WORDS = re.compile(r"(?i)[\W_]*(speed|mph|km/h|kph)[ _):\]]*")  # As in 'Speed MP 12 (mph)'.
_DATE = re.compile(r"(?<!\d)(19|20)\d\d([-_.]\d\d?){2}")
_WORD = re.compile(r"\d{1,4}\.\d{1,3}(?!\d)|[^\W_]+")  # 12.5 is one word, and not the id 12.
_TYPE_SUFFIX = re.compile(r"(?i)(?<=\d)[-_ ](ml|hv|or|fr|ff|cd|ch)$")  # As in PeMS's '900001-ML'.


@dataclass
class Source:
    """A station that has readings: its number, place and names, and the lanes that report."""

    number: int
    milepost: float
    length: float
    labels: set[str] = field(default_factory=set)
    lanes: set[tuple[str, str]] = field(default_factory=set)


class Locator:
    """Numbers the stations from 0. A row that is left out gets ``~i`` for ``reasons[i]``."""

    def __init__(self, choice: RouteFilter, notes: Notes) -> None:
        self.choice, self.notes = choice, notes
        self.unit = Unit("mileposts", LENGTH_UNITS)
        self.sources: dict[tuple[float, str], Source] = {}
        self.reasons: list[str] = []
        self.station_list: RawTable | None = None
        self.rows_used: dict[int, Station] = {}  # Those of the list that have readings.
        self._listed: dict[str, dict[str, list[Station]]] = {}

    def use(self, table: RawTable) -> None:
        """Look station ids up in this station list."""
        table.take("segment")
        ids = [role for role in _IDS if role in table.roles]
        if not ids:
            raise table.lacks("station")
        if table.has("station", "detector") and "name" in ids:
            ids.remove("name")
        self.station_list, self._listed = table, {role: defaultdict(list) for role in ids}
        for station in stations_in(table, self.unit, self.choice, self.notes):
            for role, by_id in self._listed.items():
                if key := cells.identifier(getattr(station, role)):
                    by_id[key].append(station)
        self.notes.say("read", f"Station list: {table.name}.")
        describe_columns(table, self.notes, of_list=True)

    def can_place(self, table: RawTable) -> bool:
        return table.has("milepost") or self.station_list is not None

    def for_rows(self, table: RawTable) -> tuple[list[int], Locate]:
        """In the long layout: the columns that tell the station, and a function of their cells."""
        roles = [role for role in _ROLES if role in table.roles]
        ids = [role for role in _IDS if role in roles]
        if not self.can_place(table):
            raise _needs_list(table, bool(ids))
        if "milepost" in roles:
            self.unit.see(table.unit("milepost"), table.name)
        join = next((role for role in ids if role in self._listed), next(iter(ids), ""))
        whole = None if ids or "milepost" in roles else self._named_by_file(table)

        @lru_cache(maxsize=2**16)
        def locate(*written: str) -> int:
            row = dict(zip(roles, written, strict=True))
            lane, milepost = row.pop("lane", ""), row.pop("milepost", "")
            place = self.unit.milepost(milepost, table)
            listed = self._look_up(row[join], join) if join else whole
            if listed is None and "milepost" not in roles:
                return self._left_out(_UNLISTED)
            own: dict[str, Any] = {role: cell.strip() for role, cell in row.items() if cell.strip()}
            if not math.isnan(place):
                own["milepost"] = place
            station = listed or Station(route=table.implied.get("route", ""))
            return self._number(station._replace(**own), lane)

        return [table.roles[role] for role in roles], locate

    def _named_by_file(self, table: RawTable) -> Station | None:
        """The one station whose id is the name of the sheet, file or folder, or a word in one."""
        found: dict[int, Station] = {}
        for part, name in [*table.known_as.items(), ("", table.implied.get("route", ""))]:
            words = [] if part == "sheet" else _WORD.findall(_DATE.sub("", name))
            whole = self._look_up(name)
            fits = [whole] if whole else map(self._look_up, words)
            found |= {station.row: station for station in fits if station}
        if len(found) > 1:
            raise ValueError(
                f"{table.name}: its name, with its folder's, fits the stations "
                f"{listing(station.label for station in found.values())}. Rename it, or load the "
                "files with pandas and add a column called station."
            )
        if found:
            self.notes.say("read", "A file's or folder's name tells its station.", "file name")
            return found.popitem()[1]
        self.notes.say(
            "check",
            "Where no column tells the station, name each file or its folder by its own id in the "
            "list, give DataFrames as a dict with the ids for keys, or name the column with "
            "columns={'station': 'its name'}.",
            kind="file name",
        )
        return None

    def for_columns(self, table: RawTable) -> dict[int, int]:
        """In the wide layout: the station of each column that is named by an id or a milepost."""
        free = {i: name for i, name in enumerate(table.header) if i not in table.roles.values()}
        listed = {i: self._look_up(name) or self._look_up(_bare(name)) for i, name in free.items()}
        stations = {i: station for i, station in listed.items() if station}
        stations = stations or self._milepost_columns(table, free)
        if table.roles.keys() & {"route", "direction"}:  # Then each row tells its road.
            road = self.choice.wanted
            stations = {
                i: s._replace(route=s.route or road.number, direction=s.direction or road.direction)
                for i, s in stations.items()
            }
        return {i: self._number(station, None) for i, station in stations.items()}

    def for_wide_rows(self, table: RawTable, stations: list[int]) -> tuple[list[int], Locate]:
        """In the wide layout: any columns for a row's road or lane, and a function of them."""
        roles = [role for role in ("route", "direction", "type", "lane") if role in table.roles]
        sources = [source for source in self.sources.values() if source.number in stations]
        road = self.choice.wanted

        @lru_cache(maxsize=2**10)
        def admit(*written: str) -> int:
            row = dict(zip(roles, written, strict=True))
            route, direction = row.get("route", road.number), row.get("direction", road.direction)
            if why := self.choice.objection(route, direction, row.get("type", ""), None):
                return self._left_out(why)
            for source in sources:
                source.lanes.add(("", cells.identifier(row.get("lane", ""))))
            return 0

        return [table.roles[role] for role in roles], admit

    def _milepost_columns(self, table: RawTable, names: dict[int, str]) -> dict[int, Station]:
        stations: dict[int, Station] = {}
        for i, name in names.items():
            try:
                milepost = self.unit.milepost(_bare(name), table)
            except ValueError as fault:
                if name[:1].isdigit():
                    raise ValueError(
                        f"{table.place(table.header_row, i)}: the name {fault}. In the wide "
                        "layout, each station has one column, which holds its speeds."
                    ) from None
                continue
            if not math.isnan(milepost):
                earlier = sum(station.milepost == milepost for station in stations.values())
                stations[i] = Station(milepost=milepost, twin=earlier)
        large = all(x.is_integer() and x > LARGEST_MILEPOST for _, x, *_ in stations.values())
        units = (cells.position(_bare(names[i]), table.decimal)[1] for i in stations)
        if stations and large and not any(units):
            raise ValueError(
                f"{table.place(table.header_row, min(stations))}: the names look like station ids. "
                "Give a list that holds them with stations=. If they are distances, add the unit, "
                "as in '2500 m'."
            )
        return stations

    def _look_up(self, cell: str, role: str = "station") -> Station | None:
        by_id = self._listed.get(role) or next(iter(self._listed.values()), {})
        found = by_id.get(cells.identifier(cell), [])
        found = [station for station in found if not math.isnan(station.milepost)] or found
        if len(found) > 1:  # Some agencies number their stations afresh on each road.
            wanted = self.choice.wanted
            on_road = [s for s in found if wanted.admits(Route.parse(s.route, s.direction))]
            found = on_road or found[:1]
        for other in found[1:]:
            if abs(other.milepost - found[0].milepost) > 1e-3:  # Less is rounding.
                raise ScopeError(
                    f"The station {cell.strip()!r} is at {found[0].milepost:g} in row "
                    f"{found[0].row:,} of the station list, but at {other.milepost:g} in row "
                    f"{other.row:,}. Keep one of those rows."
                )
        return found[0] if found else None

    def _number(self, station: Station, lane: str | None) -> int:
        if why := self.choice.objection(*station.road, station.milepost):
            return self._left_out(why)
        name = cells.identifier(station.station or station.segment) or str(station.twin)
        new = Source(len(self.sources), station.milepost, station.length)
        source = self.sources.setdefault((station.milepost, name), new)
        source.labels.add(station.label)
        self.rows_used[station.row] = station
        if lane is not None or station.detector:
            source.lanes.add((cells.identifier(station.detector), cells.identifier(lane or "")))
        return source.number

    def _left_out(self, reason: str) -> int:
        if reason not in self.reasons:
            self.reasons.append(reason)
        return ~self.reasons.index(reason)

    def check(self, table: RawTable) -> None:
        """Stop as soon as the rows mix roads, or hold too many stations."""
        self.choice.check_single(table, self.station_list)
        remedy = "Choose a stretch with between=, or a road with route= and direction=."
        limits.check(len(self.sources), limits.STATIONS, table.name, "stations", remedy)


def _bare(name: str) -> str:
    """The id or milepost in the name of a station's column."""
    return _TYPE_SUFFIX.sub("", _SPEED_WORDS.sub("", name))


def _needs_list(table: RawTable, has_ids: bool) -> ValueError:
    if table.is_pems:
        return ValueError(
            f"{table.name} is PeMS station_5min, which has no mileposts. Give the district's meta "
            "file, such as d04_text_meta_2021_03_19.txt, as stations=."
        )
    if table.gives_mileposts():
        listed = "this same table"
    elif table.is_probe():
        listed = "the list of segments, such as TMC_Identification.csv,"
    elif has_ids:
        listed = "a list of the stations"
    else:
        listed = "a list of the stations, whose ids name the files or folders,"
    return table.lacks("milepost", remedy=f", or give {listed} as stations=")
