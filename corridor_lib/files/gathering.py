"""From chunks of rows to one array of speeds: a row for each step, a column for each site."""

import math
from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .._support.validate import Array
from ..traffic.readings import Readings, examine
from ..traffic.report import Notes, Report, listing
from . import cells, columns, limits
from .empty_road import fill_empty_road
from .layouts import Layout, find_layout, not_used, upright
from .locating import Locator
from .station_lists import PROBE, is_probe, note_mileposts, site_names
from .tables import Chunk, Table
from .times import Steps, Timeline
from .units import Unit

TOP_SPEED = 200  # Too fast for a mean in mph or km/h, and below the usual codes 255 and 999.
_FLAGS = {"true": 1.0, "yes": 1.0, "y": 1.0, "false": 0.0, "no": 0.0, "n": 0.0}
_SPEED_UNIT = {"mi": "mph", "km": "km/h", "m": "m/s", "ft": "ft/s"}  # That goes with each length.


class Piece(NamedTuple):
    """The readings of one chunk. The arrays broadcast against one another."""

    step: NDArray[np.int32]
    station: NDArray[np.int32]
    speed: Array
    volume: NDArray[np.float32] | None


class Gatherer:
    """Reads tables one after another, keeping 16 or 20 bytes for each reading on the road."""

    def __init__(self, locator: Locator, timeline: Timeline, codes: Array, notes: Notes) -> None:
        self.locator, self.timeline, self.codes, self.notes = locator, timeline, codes, notes
        self.unit = Unit("speeds", cells.SPEED_UNITS)
        self.pieces: list[Piece] = []
        self._rows = 0
        self._unnamed: dict[int, str] = {}
        self._codes_met: set[float] = set()
        self._if_counts_are_used: dict[str, str] = {}  # How the lists of unused columns change.

    def read(self, table: Table, advance: Callable[[int], object]) -> None:
        table = upright(table, self.locator.station_list is not None, self.notes)
        steps_of = self.timeline.reader(table)
        layout = find_layout(table, self.locator, self.notes)
        others = [i for i in layout.unused if i not in layout.volumes]
        self._if_counts_are_used[not_used(table, layout.unused)] = not_used(table, others)
        listed = self.locator.station_list
        if "travel_time" in table.roles or is_probe(table) or (listed and is_probe(listed)):
            self.notes.say("check", f"{PROBE} Give q yourself, as in sites(q=0.2).", kind="probe")
        flag = next((role for role in ("imputed", "observed") if role in table.roles), "")
        share_of = partial(_share, decimal=table.decimal, role=flag)
        shares, first_piece = [], len(self.pieces)
        for chunk, station in self._on_road(table, layout, advance):
            step = steps_of(chunk)[:, None]
            speed = self._speeds(chunk, layout, station)
            self.pieces.append(Piece(step, station, speed, _volumes(chunk, layout)))
            if flag:
                shares.append(chunk.parse(share_of, table.roles[flag]).astype(np.float32))
            self._note_unnamed(chunk, layout)
            self._rows += len(step)
            limits.check(self._rows, limits.ROWS, f"Up to {table.name}", "rows", "Read fewer days.")
            size = len(self.timeline.stamps) * len(self.locator.sources)
            remedy = "Read fewer days, or average over longer steps, as with interval=5."
            limits.check(size, limits.CELLS, table.name, "time steps times stations", remedy)
        if shares:
            self._drop_imputed(table, flag, shares, self.pieces[first_piece:])

    def _on_road(
        self, table: Table, layout: Layout, advance: Callable[[int], object]
    ) -> Iterator[tuple[Chunk, NDArray[np.int32]]]:
        """The rows that belong to the corridor, and their stations. The rest are reported."""
        locator, wide = self.locator, np.array([layout.stations], np.int32)
        places, station_of = (
            locator.for_wide_rows(table, layout.stations) if wide.size else locator.for_rows(table)
        )
        chunks, done = table.chunks(self.notes), table.header_row
        for chunk in chunks:
            advance(int(chunk.frame.index.max()) - done)
            done = int(chunk.frame.index.max())
            station = chunk.parse(station_of, *places).astype(np.int32)
            if locator.choice.is_mixed():  # Look further, so that the refusal lists them all.
                for more in islice(chunks, 2):
                    more.parse(station_of, *places)
            locator.check(table)
            for code in sorted(pd.unique(station[station < 0])):
                rows = station == code
                first = table.place(chunk.frame.index[rows.argmax()])
                self.notes.count("left_out", locator.reasons[~code], rows.sum(), first)
            if (kept := station >= 0).any():
                yield chunk.only(kept), wide if wide.size else station[kept, None]

    def _speeds(self, chunk: Chunk, layout: Layout, station: NDArray[np.int32]) -> Array:
        table = chunk.table
        if "travel_time" in table.roles:
            return self._valid(self._from_travel_times(chunk, station[:, 0])[:, None])
        for i in layout.speeds:
            self.unit.see(columns.unit(table.header[i]), table.name)
        speed_of = partial(self.unit.speed, table=table)
        speed = self._valid(np.column_stack([chunk.numbers(speed_of, i) for i in layout.speeds]))
        return speed if layout.stations or speed.shape[1] == 1 else _row_means(speed)[:, None]

    def _from_travel_times(self, chunk: Chunk, station: NDArray[np.int32]) -> Array:
        table, listed = chunk.table, self.locator.station_list
        name = table.heading("travel_time")
        if table.has("length"):
            length = chunk.numbers(
                partial(cells.amount, decimal=table.decimal), table.roles["length"]
            )
            unit = table.unit("length")
        elif listed and listed.has("length"):
            length = np.array([source.length for source in self.locator.sources.values()])[station]
            unit = columns.unit(listed.header[listed.claims["length"][0]])
        else:
            raise table.lacks("speed", remedy=f", or add the lengths that go with {name!r}")
        if not (scale := columns.seconds_in(name)):
            raise ValueError(
                f"{table.place(table.header_row, table.roles['travel_time'])}: the name states no "
                "unit. Call it travel_time_seconds or travel_time_minutes."
            )
        self.unit.see(_SPEED_UNIT.get(unit or ""), table.name)
        self.notes.say("read", f"Each speed is a length divided by {name!r}.", kind="travel time")
        time = chunk.numbers(
            lambda c: cells.quantity(c, table.decimal)[0], table.roles["travel_time"]
        )
        seconds = scale * np.where((time > 0) & ~np.isin(time, self.codes), time, np.nan)
        return np.asarray((1 if unit in ("m", "ft") else 3600) * length / seconds)

    def _note_unnamed(self, chunk: Chunk, layout: Layout) -> None:
        table = chunk.table
        for i in layout.unused:
            if not table.header[i] and "".join(chunk.text(i)).strip():
                self._unnamed.setdefault(i, table.name)
                self.notes.say(
                    "check" if layout.stations else "left_out",
                    f"Column {i + 1} has no name, and is not used (first: {self._unnamed[i]}).",
                    kind="unnamed",
                )

    def _valid(self, speed: Array) -> Array:
        coded = (speed <= 0) | (speed >= TOP_SPEED) | np.isin(speed, self.codes)
        self.notes.count("left_out", "Readings without a speed", np.isnan(speed).sum())
        self.notes.count("left_out", "Readings with a code or an impossible speed", coded.sum())
        if len(self._codes_met) < 100:
            self._codes_met.update(np.unique(speed[coded]).tolist())
        return np.where(coded, np.nan, speed)

    def _drop_imputed(
        self, table: Table, flag: str, shares: list[NDArray[np.float32]], pieces: list[Piece]
    ) -> None:
        """Only the whole column shows whether it runs to 100 or to 1."""
        top = max(share.max(initial=0) for share in shares)
        if 0 < top <= 1:
            self.notes.say(
                "read", f"{table.heading(flag)!r} never exceeds 1, so 1 is taken as fully {flag}."
            )
        half = 0.5 if top <= 1 else 50
        for share, piece in zip(shares, pieces, strict=True):
            unseen = share < half if flag == "observed" else share > half
            imputed = ~np.isnan(piece.speed[unseen])
            self.notes.count("left_out", "Readings less than 50% observed", imputed.sum())
            piece.speed[unseen] = np.nan
            if piece.volume is not None:
                piece.volume[unseen] = np.nan

    def finish(self, tables: list[str]) -> Readings:
        source = tables[0] if len(tables) == 1 else f"{len(tables)} tables (first: {tables[0]})"
        self.locator.choice.check_found(source)
        if not self.pieces:
            report = self.notes.report()
            hints = [found.sentence for found in report.findings if found.kind == "file name"]
            why = " ".join([*report.left_out, *hints])
            raise ValueError(f"{source}: there is no row of readings to use. {why}".strip())
        steps = self.timeline.finish()
        at = np.array([milepost for milepost, _ in self.locator.sources])
        x, first, site = np.unique(at, return_index=True, return_inverse=True)
        volumes = self._add_volumes(steps)
        by_station = self._average_lanes(steps)
        counts_used = volumes is not None and fill_empty_road(
            by_station, volumes, steps.seconds, self.notes
        )
        speeds = by_station[:, first]
        for j in np.flatnonzero(np.bincount(site) > 1):
            speeds[:, j] = _row_means(by_station[:, site == j])
        del by_station, volumes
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
        if counts_used:
            new = self._if_counts_are_used
            reworded = (
                f._replace(sentence=new.get(f.sentence, f.sentence)) for f in report.findings
            )
            report = Report(tuple(found for found in reworded if found.sentence))
        return Readings(x, speeds, steps.day, steps.days, names, *units, report)

    def _add_volumes(self, steps: Steps) -> NDArray[np.float32] | None:
        """The vehicles counted in all lanes of each station at each step, if any count is 0."""
        counted = [(step, at, volume) for step, at, _, volume in self.pieces if volume is not None]
        if not any((volume == 0).any() for _, _, volume in counted):
            return None
        total = np.zeros((len(steps.day), len(self.locator.sources)), np.float32)
        known = np.zeros(total.shape, bool)
        for step, station, volume in counted:
            good = volume >= 0
            cell = steps.place[step[good]] * total.shape[1] + station[good]
            np.add.at(total.ravel(), cell, volume[good])
            known.ravel()[cell] = True
        total[~known] = np.nan
        return total

    def _average_lanes(self, steps: Steps) -> Array:
        """The mean of the valid speeds of each station at each step."""
        shape = len(steps.day), len(self.locator.sources)
        total, valid, rows = np.zeros(shape), np.zeros(shape, np.int32), np.zeros(shape, np.int32)
        while self.pieces:
            step, station, speed, _ = self.pieces.pop()
            cell, speed = (steps.place[step] * shape[1] + station).ravel(), speed.ravel()
            good = ~np.isnan(speed)
            np.add.at(rows.ravel(), cell, np.int32(1))
            np.add.at(valid.ravel(), cell[good], np.int32(1))
            np.add.at(total.ravel(), cell[good], speed[good])
        lanes = np.array([len(station.lanes) or 1 for station in self.locator.sources.values()])
        if lanes.max() > 1:
            self.notes.say("merged", f"Up to {lanes.max()} lanes at a station, by averaging.")
        if self.timeline.interval:
            self.notes.say(
                "merged", f"Readings in each {self.timeline.interval:g} minutes, by averaging."
            )
        elif (repeated := rows > lanes).any():
            self._note_repeats(repeated, steps)
        self.notes.count("left_out", "Steps at which a station has no row", (rows == 0).sum())
        return _mean(total, valid)

    def _note_repeats(self, repeated: NDArray[np.bool_], steps: Steps) -> None:
        doubtful = repeated & steps.undated[:, None]
        step, station = np.unravel_index(
            (doubtful if doubtful.any() else repeated).argmax(), repeated.shape
        )
        milepost, day = list(self.locator.sources)[station][0], steps.days[steps.day[step]]
        if doubtful.any():
            raise ValueError(
                f"{day}: the station at {milepost:g} has several rows for one time, and the "
                "times have no date, so they could be days or lanes. Name the column that tells "
                "them apart, with columns={'date': 'its name'} or {'lane': 'its name'}."
            )
        what = "Repeated times at a station (lanes, a clock change, two directions?), averaged"
        self.notes.count("check", what, repeated.sum(), f"milepost {milepost:g}, {day}")


def _mean(total: Array, count: NDArray[np.integer]) -> Array:
    """Divide in place, with NaN for the mean of nothing."""
    with np.errstate(invalid="ignore"):
        total /= count
    return total


def _row_means(speeds: Array) -> Array:
    return _mean(np.nansum(speeds, axis=1), np.isfinite(speeds).sum(axis=1))


def _volumes(chunk: Chunk, layout: Layout) -> NDArray[np.float32] | None:
    if not layout.volumes:
        return None
    count_of = partial(cells.amount, decimal=chunk.table.decimal)
    lanes = pd.DataFrame({i: chunk.numbers(count_of, i) for i in layout.volumes})
    return lanes[lanes >= 0].sum(axis=1, min_count=1).to_numpy(np.float32, copy=True)[:, None]


def _share(cell: str, decimal: str, role: str) -> float:
    if cells.plain(cell) in _FLAGS:
        return _FLAGS[cells.plain(cell)]
    share = cells.quantity(cell, decimal, ("%",))[0]
    if share > 100:
        raise ValueError(
            "is not a percentage. If the column is something else, "
            f"turn it off with columns={{{role!r}: None}}"
        )
    return 0.0 if math.isnan(share) else share
