"""Deciding which station a row or column of readings belongs to, and where that station is."""

import math
import re
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import lru_cache
from typing import TypeAlias

from ..traffic.report import Notes
from . import cells, limits
from .roads import Choice, Road
from .station_lists import Station, stations_in
from .tables import CellError, Table
from .units import Unit

Locate: TypeAlias = Callable[[str | tuple[str, ...]], int]

_ROLES = ("milepost", "station", "detector", "name", "route", "direction", "type", "lane")
_IDS = ("station", "detector")
_SPEED_WORDS = re.compile(r"(?i)[\W_]*(speed|mph|km/h|kph)[ _):\]]*")  # As in 'Speed MP 12 (mph)'.


@dataclass
class Source:
    """A station that has readings: its number, its names, and the lanes that report for it."""

    number: int
    labels: set[str] = field(default_factory=set)
    lanes: set[tuple[str, str]] = field(default_factory=set)


class Locator:
    """Numbers the stations from 0. A row that is left out gets ``~i`` for ``reasons[i]``."""

    def __init__(self, choice: Choice, notes: Notes) -> None:
        self.choice, self.notes = choice, notes
        self.unit = Unit("mileposts", cells.LENGTH_UNITS)
        self.sources: dict[tuple[float, str], Source] = {}
        self.reasons: list[str] = []
        self._list: Table | None = None
        self._listed: dict[str, dict[str, list[Station]]] = {}

    def use(self, table: Table) -> None:
        """Look station ids up in this station list."""
        self._list = table
        self._listed = {role: defaultdict(list) for role in _IDS if role in table.roles}
        if not self._listed and "name" in table.roles:
            self._listed = {"name": defaultdict(list)}
        if not self._listed:
            raise table.lacks("station", argument="station_columns")
        for station in stations_in(table, self.unit, self.notes):
            for role, by_id in self._listed.items():
                if key := cells.identifier(getattr(station, role)):
                    by_id[key].append(station)
        self.notes.say("read", f"Station list: {table.name}.")

    def for_rows(self, table: Table) -> tuple[list[int], Locate]:
        """In the long layout: the columns that tell the station, and a function of their cells."""
        roles = [role for role in _ROLES if role in table.roles]
        ids = [role for role in (*_IDS, "name") if role in roles]
        if "milepost" in roles:
            self.unit.see(table.unit("milepost"), table.name)
        elif not (ids and self._list):
            raise table.lacks(
                "milepost", ", or give a list of the ids' mileposts with stations=" * bool(ids)
            )
        join = next((role for role in ids if role in self._listed), next(iter(ids), ""))

        @lru_cache(maxsize=2**16)
        def locate(written: str | tuple[str, ...]) -> int:
            row = dict(zip(roles, [written] if isinstance(written, str) else written, strict=True))
            lane, milepost = row.pop("lane", ""), row.pop("milepost", "")
            try:
                place = self._milepost(milepost, table)
            except ValueError as fault:
                raise CellError(str(fault), table.roles["milepost"]) from None
            own = {role: cell.strip() for role, cell in row.items() if cell.strip()}
            listed = (
                self._look_up(join, row[join], table.roles[join]) if self._list and join else None
            )
            if listed is None and self._list and "milepost" not in roles:
                return self._left_out("Rows whose station is not in the station list")
            station = (listed or Station(route=table.implied.get("route", "")))._replace(**own)  # type: ignore[arg-type]
            return self._number(
                station if math.isnan(place) else station._replace(milepost=place), lane
            )

        return [table.roles[role] for role in roles], locate

    def for_columns(self, table: Table) -> dict[int, int]:
        """In the wide layout: the station of each column that is named by an id or a milepost."""
        free = {i: name for i, name in enumerate(table.header) if i not in table.roles.values()}
        stations: dict[int, Station] = {}
        try:
            if self._list:
                listed = {i: self._look_up("station", name, i) for i, name in free.items()}
                stations = {i: station for i, station in listed.items() if station}
        except CellError as fault:
            raise fault.at(table, table.header, table.header_row, fault.places) from None
        if not stations:
            stations = self._milepost_columns(table, free)
        if table.roles.keys() & {"route", "direction"}:  # Then each row tells its road.
            road = self.choice.wanted
            stations = {
                i: s._replace(route=s.route or road.number, direction=s.direction or road.direction)
                for i, s in stations.items()
            }
        return {i: self._number(station, None) for i, station in stations.items()}

    def for_wide_rows(self, table: Table, stations: list[int]) -> tuple[list[int], Locate]:
        """In the wide layout: any columns for a row's road or lane, and a function of them."""
        roles = [role for role in ("route", "direction", "type", "lane") if role in table.roles]
        sources = [source for source in self.sources.values() if source.number in stations]
        road = self.choice.wanted

        @lru_cache(maxsize=2**10)
        def admit(written: str | tuple[str, ...]) -> int:
            row = dict(zip(roles, [written] if isinstance(written, str) else written, strict=True))
            route, direction = row.get("route", road.number), row.get("direction", road.direction)
            if why := self.choice.objection(route, direction, row.get("type", ""), None):
                return self._left_out(why)
            for source in sources:
                source.lanes.add(("", cells.identifier(row.get("lane", ""))))
            return 0

        return [table.roles[role] for role in roles], admit

    def _milepost_columns(self, table: Table, names: dict[int, str]) -> dict[int, Station]:
        stations: dict[int, Station] = {}
        for i, name in names.items():
            try:
                milepost = self._milepost(_SPEED_WORDS.sub("", name), table)
            except ValueError as fault:
                if name[:1].isdigit():
                    raise ValueError(
                        f"{table.place(table.header_row, i)}: the name {fault}."
                    ) from None
                continue
            if not math.isnan(milepost):
                earlier = sum(station.milepost == milepost for station in stations.values())
                stations[i] = Station(milepost=milepost, twin=earlier)
        ids = all(s.milepost.is_integer() and s.milepost > 2000 for s in stations.values())
        if (
            stations
            and ids
            and not any(
                cells.position(_SPEED_WORDS.sub("", names[i]), table.decimal)[1] for i in stations
            )
        ):
            raise ValueError(
                f"{table.place(table.header_row, min(stations))}: the names look like station ids. "
                "Give a list that holds them with stations=. If they are distances, add the unit, "
                "as in '2500 m'."
            )
        return stations

    def _milepost(self, cell: str, table: Table) -> float:
        milepost, unit = cells.position(cell, table.decimal)
        if not math.isnan(milepost):
            self.unit.see(unit, table.name)
        return milepost

    def _look_up(self, role: str, cell: str, column: int) -> Station | None:
        by_id = self._listed.get(role) or next(iter(self._listed.values()))
        found = by_id.get(cells.identifier(cell), [])
        found = [station for station in found if not math.isnan(station.milepost)] or found
        if len(found) > 1:  # Some agencies number their stations afresh on each road.
            wanted = self.choice.wanted
            found = [s for s in found if wanted.admits(Road.parse(s.route, s.direction))] or found[
                :1
            ]
        for other in found[1:]:
            if other.milepost > found[0].milepost or other.milepost < found[0].milepost:
                assert self._list is not None
                raise CellError(
                    f"is at {found[0].milepost:g} in {self._list.place(found[0].row)} but at "
                    f"{other.milepost:g} in row {other.row:,}. Keep one of those rows",
                    column,
                )
        return found[0] if found else None

    def _number(self, station: Station, lane: str | None) -> int:
        if why := self.choice.objection(
            station.route, station.direction, station.type, station.milepost
        ):
            return self._left_out(why)
        key = station.milepost, cells.identifier(station.station) or str(station.twin)
        source = self.sources.setdefault(key, Source(len(self.sources)))
        source.labels.add(station.label)
        if lane is not None or station.detector:
            source.lanes.add((cells.identifier(station.detector), cells.identifier(lane or "")))
        return source.number

    def _left_out(self, reason: str) -> int:
        if reason not in self.reasons:
            self.reasons.append(reason)
        return ~self.reasons.index(reason)

    def check(self, table: Table) -> None:
        """Stop as soon as the rows mix roads, or hold too many stations."""
        self.choice.check_single(table)
        remedy = "Choose a stretch with between=, or a road with route= and direction=."
        limits.check(len(self.sources), limits.STATIONS, table.name, "stations", remedy)
