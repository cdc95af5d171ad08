"""From chunks of rows to one array of speeds: a row for each step, a column for each site."""

from collections.abc import Callable, Iterator

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..._support.arrays import Array
from ...traffic.readings import Readings, examine
from ...traffic.report import Notes, listing, note_probes, site_names
from ..tables import limits
from ..tables.raw_table import Chunk, RawTable
from . import measures
from .averaging import Piece, fill_empty_road, row_means, site_volumes, station_speeds
from .layouts import Layout, find_layout, not_used, note_unnamed, upright
from .row_stations import Locator
from .several_roads import note_several_roads
from .station_list import note_mileposts
from .time_steps import Timeline


class Gatherer:
    """Reads tables one after another, keeping 16 or 20 bytes for each reading on the road."""

    def __init__(self, locator: Locator, timeline: Timeline, codes: Array, notes: Notes) -> None:
        self.locator, self.timeline, self.notes = locator, timeline, notes
        self.speeds = measures.Speeds(codes, locator, notes)
        self.pieces: list[Piece] = []
        self._rows = 0
        self._stations: list[frozenset[int]] = []  # Of each table.
        # Counts matter only if one is 0. Then each list of unused columns gives way to another.
        self._without_counts: dict[str, str] = {}

    def read(self, table: RawTable, advance: Callable[[int], object]) -> None:
        table = upright(table, self.locator.station_list is not None, self.notes)
        time_columns, step_of = self.timeline.reader(table, len(self._stations))
        layout = find_layout(table, self.locator, self.notes)
        others = [i for i in layout.unused if i not in layout.volumes]
        self._without_counts[not_used(table, layout.unused)] = not_used(table, others)
        listed = self.locator.station_list
        if "travel_time" in table.roles or table.is_probe() or (listed and listed.is_probe()):
            note_probes(self.notes)
        flag = next((role for role in ("imputed", "observed") if role in table.roles), "")
        shares, first_piece = [], len(self.pieces)
        self._stations.append(frozenset())
        # Stored sweeps know a report by its order, which is that of steps of 6,000 cells.
        with self.notes.by_row(table.header_row + 1, max(6000 // len(table.header), 100)):
            for chunk, station in self._on_road(table, layout, advance):
                step = chunk.parse(step_of, *time_columns, dtype=np.int32)[:, None]
                speed = self.speeds.of(chunk, layout, station)
                self._stations[-1] |= set(pd.unique(station.ravel()))
                self.pieces.append(Piece(step, station, speed, measures.volumes(chunk, layout)))
                if flag:
                    shares.append(measures.shares(chunk, flag))
                note_unnamed(chunk, layout, self.notes)
                self._check_size(len(step), table)
        if shares:
            measures.drop_imputed(table, flag, shares, self.pieces[first_piece:], self.notes)

    def _check_size(self, more_rows: int, table: RawTable) -> None:
        self._rows += more_rows
        limits.check(self._rows, limits.ROWS, f"Up to {table.name}", "rows", "Read fewer days.")
        size = len(self.timeline.stamps) * len(self.locator.sources)
        remedy = "Read fewer days, or average over longer steps, as with interval=5."
        limits.check(size, limits.CELLS, table.name, "time steps times stations", remedy)

    def _on_road(
        self, table: RawTable, layout: Layout, advance: Callable[[int], object]
    ) -> Iterator[tuple[Chunk, NDArray[np.int32]]]:
        """The rows that belong to the corridor, and their stations. The rest are reported."""
        locator, wide = self.locator, np.array([layout.stations], np.int32)
        places, station_of = (
            locator.for_wide_rows(table, layout.stations) if wide.size else locator.for_rows(table)
        )
        done = table.header_row
        for chunk in table.chunks(self.notes):
            advance(int(chunk.frame.index.max()) - done)
            done = int(chunk.frame.index.max())
            station = chunk.parse(station_of, *places, dtype=np.int32)
            locator.check(table)
            for code in sorted(pd.unique(station[station < 0])):
                rows = station == code
                reason, first = locator.reasons[~code], chunk.first(rows)
                self.notes.count("left_out", reason, rows.sum(), table.place(first), row=first)
            if (kept := station >= 0).any():
                yield chunk.only(kept), wide if wide.size else station[kept, None]

    def finish(self, tables: list[str]) -> Readings:
        source = tables[0] if len(tables) == 1 else f"{len(tables)} tables (first: {tables[0]})"
        self.locator.choice.check_found(source, self.locator.station_list)
        if not self.pieces:
            raise self._refusal(f"{source}: there is no row of readings to use.")
        steps, sources = self.timeline.finish(self._stations), list(self.locator.sources.values())
        at = [station.milepost for station in sources]
        x, first, site = np.unique(at, return_index=True, return_inverse=True)
        volumes = site_volumes(self.pieces, steps, site)
        by_station = station_speeds(self.pieces, steps, sources, self.notes)
        speeds = by_station[:, first]
        for j in np.flatnonzero(np.bincount(site) > 1):
            speeds[:, j] = row_means(by_station[:, site == j])
        del by_station
        if codes := sorted(self.speeds.codes_met):
            self.notes.say("left_out", f"Taken as codes: {listing(codes)}.")
        if np.isnan(speeds).all():
            raise self._refusal(f"{source}: no speed was observed.")
        if volumes is not None and fill_empty_road(speeds, volumes, steps.seconds, self.notes):
            for old, new in self._without_counts.items():
                self.notes.reword(old, new)
        note_mileposts(x, np.bincount(site).tolist(), "by averaging", self.notes)
        if listed := self.locator.station_list:
            note_several_roads(self.locator.rows_used.values(), listed, self.notes)
        examine(x, speeds, self.notes)
        names = site_names((n for s in sources if s.milepost == mp for n in s.labels) for mp in x)
        units = self.locator.unit.finish(self.notes), self.speeds.unit.finish(self.notes)
        report = self.notes.report(opening=f"Source: {source}.")
        return Readings(x, speeds, steps.day, steps.days, names, *units, report, _times=steps.times)

    def _refusal(self, fault: str) -> ValueError:
        report = self.notes.report()
        hints = [found.sentence for found in report.findings if found.kind == "file name"]
        return ValueError(" ".join([fault, *report.left_out, *hints]))
