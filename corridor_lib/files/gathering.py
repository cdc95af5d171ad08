"""From batches of rows to one array of speeds: a row for each step, a column for each site."""

import math
import re
from collections.abc import Callable
from functools import lru_cache, partial
from itertools import islice
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._support.validate import Array
from ..traffic.readings import Readings, examine
from ..traffic.report import Notes, listing
from . import cells, columns, limits
from .locating import Locator
from .station_lists import describe_columns, note_mileposts, site_names
from .tables import Batch, Table
from .times import Clock
from .units import Unit

TOP_SPEED = 200  # Too fast for a mean in mph or km/h, and below the usual codes 255 and 999.
_ORDINARY = re.compile(r"\d+\.?\d*")  # Spares most cells the full treatment.
_QUALITY = re.compile("status|quality|flag|valid|impute|health", re.IGNORECASE)
_FLAGS = {"true": 1.0, "yes": 1.0, "y": 1.0, "false": 0.0, "no": 0.0, "n": 0.0}


class Piece(NamedTuple):
    """The readings of one batch. The three arrays broadcast against one another."""

    step: NDArray[np.int32]
    station: NDArray[np.int32]
    speed: Array


class Gatherer:
    """Reads tables one after another, keeping 16 bytes for each reading."""

    def __init__(self, locator: Locator, clock: Clock, codes: Array, notes: Notes) -> None:
        self.locator, self.clock, self.codes, self.notes = locator, clock, codes, notes
        self.unit = Unit("speeds", cells.SPEED_UNITS)
        self.pieces: list[Piece] = []
        self._codes_met: set[float] = set()

    def read(self, table: Table, advance: Callable[[int], object]) -> None:
        time_places, step_of = self.clock.reader(table)
        speed_places, wide = self._layout(table)
        station_places, station_of = (
            self.locator.for_wide_rows(table, wide) if wide else self.locator.for_rows(table)
        )
        speed_of = lru_cache(maxsize=2**16)(partial(self._speed, table=table))
        share_of = lru_cache(maxsize=2**10)(partial(_share, decimal=table.decimal))
        shares, first_piece = [], len(self.pieces)
        batches = table.batches(self.notes)
        for whole in batches:
            advance(len(whole.rows))
            batch = whole
            if station_places:
                batch, station = self._on_road(whole, whole.parse(station_of, *station_places))
            if wide:
                station = np.array([wide], dtype=np.int32)
            if self.locator.choice.is_mixed():  # Look further, so that the refusal lists them all.
                for more in islice(batches, 100):
                    more.parse(station_of, *station_places)
            self.locator.check(table)
            step = np.array(batch.parse(step_of, *time_places), dtype=np.int32)[:, None]
            speed = self._valid(np.column_stack([batch.parse(speed_of, i) for i in speed_places]))
            if not wide and len(speed_places) > 1:
                speed = _mean(np.nansum(speed, axis=1), np.isfinite(speed).sum(axis=1))[:, None]
            if "observed" in table.roles:
                shares.append(np.array(batch.parse(share_of, table.roles["observed"]), np.float32))
            self.pieces.append(Piece(step, station, speed))
            size = len(self.clock.stamps) * len(self.locator.sources)
            remedy = "Read fewer days, or average over longer steps, as with interval=5."
            limits.check(size, limits.CELLS, table.name, "time steps times stations", remedy)
        if shares:
            self._drop_imputed(table, shares, self.pieces[first_piece:])

    def _layout(self, table: Table) -> tuple[list[int], list[int]]:
        """The columns of speeds and, if the layout is wide, the station of each."""
        lanes = [
            i
            for i, name in enumerate(table.header)
            if columns.LANE_SPEED.fullmatch(columns.key(name))
        ]
        placed = table.roles.keys() & {"milepost", "station", "detector"}
        wide: dict[int, int] = {}
        if "speed" in table.roles:
            places = [table.roles["speed"]]
        elif lanes and placed:
            places = lanes
            self.notes.say("merged", "The lanes' speed columns, by averaging.")
        else:
            found = {} if "milepost" in placed else self.locator.for_columns(table)
            if len(found) <= bool(placed):
                raise table.lacks(
                    "speed", ", or name each column by its milepost, or by an id in stations="
                )
            self.locator.check(table)
            wide = {i: station for i, station in found.items() if station >= 0}
            for station in set(found.values()) - set(wide.values()):
                reason = self.locator.reasons[~station].replace("Rows", "Columns")
                self.notes.say("left_out", f"{reason}: {list(found.values()).count(station)}.")
            if not wide:
                self.locator.choice.check_found(table.name)
                raise ValueError(
                    f"{table.name}: no column is left. {' '.join(self.notes.report().left_out)}"
                )
            places, lanes = list(wide), list(found)
            self.notes.say("read", "Layout: wide, with a column of speeds for each station.")
            for i in set(range(min(found), max(found))) - {*found, *table.roles.values()}:
                self.notes.count(
                    "check",
                    "Columns among the stations that name none",
                    1,
                    f"{table.name}, column {i + 1}",
                )
        for i in places:
            self.unit.see(columns.unit(table.header[i]), table.name)
        describe_columns(table, table.roles, self.notes)
        used = {*table.roles.values(), *lanes}
        unused = [repr(name) for i, name in enumerate(table.header) if name and i not in used]
        if unused and not table.is_pems:
            self.notes.say("left_out", f"Columns not used: {listing(unused)}.")
        if "observed" not in table.roles and (flag := next(filter(_QUALITY.search, unused), None)):
            self.notes.say(
                "check",
                f"The column {flag} may mark bad readings, but is not used. If it is true or 1 "
                f"for good ones, give columns={{'observed': {flag}}}.",
            )
        return places, list(wide.values())

    def _on_road(self, batch: Batch, numbers: list[int]) -> tuple[Batch, NDArray[np.int32]]:
        """The rows that belong to the corridor, and their stations. The rest are reported."""
        station = np.array(numbers, dtype=np.int32)
        if station.min() >= 0:
            return batch, station[:, None]
        for code, first, count in zip(
            *np.unique(station, return_index=True, return_counts=True), strict=True
        ):
            if code < 0:
                place = batch.table.place(batch.numbers[first])
                self.notes.count("left_out", self.locator.reasons[~code], count, place)
        kept = np.flatnonzero(station >= 0)
        return batch.only(kept.tolist()), station[kept, None]

    def _speed(self, cell: str, table: Table) -> float:
        if table.decimal == "." and _ORDINARY.fullmatch(cell):
            return float(cell)
        speed, unit = cells.quantity(cell, table.decimal, cells.SPEED_UNITS)
        self.unit.see(unit, table.name)
        return speed

    def _valid(self, speed: Array) -> Array:
        coded = (speed <= 0) | (speed >= TOP_SPEED) | np.isin(speed, self.codes)
        self.notes.count("left_out", "Readings without a speed", np.isnan(speed).sum())
        self.notes.count("left_out", "Readings with a code or an impossible speed", coded.sum())
        if len(self._codes_met) < 100:
            self._codes_met.update(np.unique(speed[coded]).tolist())
        return np.where(coded, np.nan, speed)

    def _drop_imputed(
        self, table: Table, shares: list[NDArray[np.float32]], pieces: list[Piece]
    ) -> None:
        """Only the whole column shows whether it runs to 100 or to 1."""
        top = max(share.max(initial=0) for share in shares)
        if 0 < top <= 1:
            name = table.header[table.roles["observed"]]
            self.notes.say("read", f"{name!r} never exceeds 1, so 1 is taken as fully observed.")
        for share, piece in zip(shares, pieces, strict=True):
            imputed = (share < (0.5 if top <= 1 else 50))[:, None] & ~np.isnan(piece.speed)
            self.notes.count("left_out", "Readings less than 50% observed", imputed.sum())
            piece.speed[imputed] = np.nan

    def finish(self, tables: list[str]) -> Readings:
        source = tables[0] if len(tables) == 1 else f"{len(tables)} tables (first: {tables[0]})"
        self.locator.choice.check_found(source)
        if not self.locator.sources or not self.clock.stamps:
            left_out = " ".join(self.notes.report().left_out)
            raise ValueError(f"{source}: there is no row of readings to use. {left_out}".strip())
        place, day, days = self.clock.finish()
        at = np.array([milepost for milepost, _ in self.locator.sources])
        x, first, site = np.unique(at, return_index=True, return_inverse=True)
        by_station = self._average_lanes(place, day, days)
        speeds = by_station[:, first]
        for j in np.flatnonzero(np.bincount(site) > 1):
            twins = by_station[:, site == j]
            speeds[:, j] = _mean(np.nansum(twins, axis=1), np.isfinite(twins).sum(axis=1))
        del by_station
        if self._codes_met:
            self.notes.say("left_out", f"Taken as codes: {listing(sorted(self._codes_met))}.")
        if np.isnan(speeds).all():
            raise ValueError(
                f"{source}: no speed was observed. {' '.join(self.notes.report().left_out)}"
            )
        note_mileposts(x, np.bincount(site).tolist(), self.notes)
        examine(x, speeds, self.notes)
        labels = [station.labels for station in self.locator.sources.values()]
        names = site_names(
            set().union(*(labels[i] for i in np.flatnonzero(site == j))) for j in range(len(x))
        )
        units = self.locator.unit.finish(self.notes), self.unit.finish(self.notes)
        report = self.notes.report(opening=f"Source: {source}.")
        return Readings(x, speeds, day, days, names, *units, report)

    def _average_lanes(
        self, place: NDArray[np.intp], day: NDArray[np.intp], days: tuple[str, ...]
    ) -> Array:
        """The mean of the valid speeds of each station at each step."""
        shape = len(day), len(self.locator.sources)
        total, valid, rows = np.zeros(shape), np.zeros(shape, np.int32), np.zeros(shape, np.int32)
        while self.pieces:
            step, station, speed = self.pieces.pop()
            cell, speed = (place[step] * shape[1] + station).ravel(), speed.ravel()
            good = ~np.isnan(speed)
            np.add.at(rows.ravel(), cell, np.int32(1))
            np.add.at(valid.ravel(), cell[good], np.int32(1))
            np.add.at(total.ravel(), cell[good], speed[good])
        lanes = np.array([len(station.lanes) or 1 for station in self.locator.sources.values()])
        if lanes.max() > 1:
            self.notes.say("merged", f"Up to {lanes.max()} lanes at a station, by averaging.")
        if self.clock.interval:
            self.notes.say(
                "merged", f"Readings in each {self.clock.interval:g} minutes, by averaging."
            )
        elif (repeated := rows > lanes).any():
            undated = np.zeros(len(day), dtype=bool)
            undated[place] = self.clock.is_undated()
            self._note_repeats(repeated, undated, [days[d] for d in day])
        self.notes.count("left_out", "Steps at which a station has no row", (rows == 0).sum())
        return _mean(total, valid)

    def _note_repeats(
        self, repeated: NDArray[np.bool_], undated: NDArray[np.bool_], days: list[str]
    ) -> None:
        doubtful = repeated & undated[:, None]
        step, station = np.unravel_index(
            (doubtful if doubtful.any() else repeated).argmax(), repeated.shape
        )
        milepost = list(self.locator.sources)[station][0]
        if doubtful.any():
            raise ValueError(
                f"{days[step]}: the station at {milepost:g} has several rows for one time, and the "
                "times have no date, so they could be days or lanes. Name the column that tells "
                "them apart, with columns={'date': 'its name'} or {'lane': 'its name'}."
            )
        what = "Repeated times at a station (lanes, a clock change, two directions?), averaged"
        self.notes.count("check", what, repeated.sum(), f"milepost {milepost:g}, {days[step]}")


def _mean(total: Array, count: NDArray[np.integer]) -> Array:
    """Divide in place, with NaN for the mean of nothing."""
    with np.errstate(invalid="ignore"):
        total /= count
    return total


def _share(cell: str, decimal: str) -> float:
    if cells.plain(cell) in _FLAGS:
        return _FLAGS[cells.plain(cell)]
    share = cells.quantity(cell, decimal, ("%",))[0]
    if share > 100:
        raise ValueError(
            "is not a percentage. If the column is something else, "
            "turn it off with columns={'observed': None}"
        )
    return 0.0 if math.isnan(share) else share
