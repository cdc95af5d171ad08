"""What the rows measure: speeds, travel times, counts, and the share that was observed."""

import math
from functools import partial

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..._support.arrays import Array
from ...traffic.report import Notes
from ..tables import cells, names
from ..tables.raw_table import Chunk, RawTable
from ..tables.unit_words import SECONDS_IN, SPEED_UNITS
from .averaging import Piece, row_means
from .layouts import Layout
from .row_stations import Locator
from .units import Unit

TOP_SPEED = 200  # Too fast for a mean in mph or km/h, and below the usual codes 255 and 999.
_FLAGS = {"true": 1.0, "yes": 1.0, "y": 1.0, "false": 0.0, "no": 0.0, "n": 0.0}
# For each unit of length, the usual unit of speed, and the seconds in that.
_SPEED_IN = {"mi": ("mph", 3600), "km": ("km/h", 3600), "m": ("m/s", 1), "ft": ("ft/s", 1)}


class Speeds:
    """Reads the speeds of all tables. NaN takes the place of ``codes`` and impossible values."""

    def __init__(self, codes: Array, locator: Locator, notes: Notes) -> None:
        self.codes = np.append(codes, codes.astype(np.float32))  # As a DataFrame may hold them.
        self.locator, self.notes = locator, notes
        self.unit = Unit("speeds", SPEED_UNITS)
        self.codes_met: set[float] = set()

    def of(self, chunk: Chunk, layout: Layout, station: NDArray[np.int32]) -> Array:
        """One column of speeds or, if the layout is wide, one for each station."""
        table = chunk.table
        if "travel_time" in table.roles:
            return self._valid(chunk, self._from_travel_times(chunk, station[:, 0])[:, None])
        for i in layout.speeds:
            unit = names.unit(table.header[i]) or table.implied.get("speed_unit")
            self.unit.see(unit, table.name)
        speed_of = partial(self.unit.speed, table=table)
        written = np.column_stack([chunk.numbers(speed_of, i) for i in layout.speeds])
        speed = self._valid(chunk, written)
        return speed if layout.stations or speed.shape[1] == 1 else row_means(speed)[:, None]

    def _from_travel_times(self, chunk: Chunk, station: NDArray[np.int32]) -> Array:
        table, listed = chunk.table, self.locator.station_list
        name, place = table.heading("travel_time"), table.roles["travel_time"]
        if table.has("length"):
            length, unit = chunk.amounts(table.roles["length"]), table.unit("length")
        elif listed and listed.has("length"):
            length = np.array([source.length for source in self.locator.sources.values()])[station]
            unit = listed.unit("length")
        else:
            raise table.lacks("speed", remedy=f", or add the lengths that go with {name!r}")
        if not (time_unit := names.time_unit(name)):
            raise ValueError(
                f"{table.place(table.header_row, place)}: the name states no unit. "
                "Call it travel_time_seconds or travel_time_minutes."
            )
        if unit not in _SPEED_IN:
            raise ValueError(
                f"{table.name}: speeds from {name!r} need lengths with a unit. "
                "Call their column length_mi, length_km or length_m."
            )
        speed_unit, seconds = _SPEED_IN[unit]
        self.unit.see(speed_unit, table.name)
        self.notes.say("read", f"Each speed is a length divided by {name!r}.", kind="travel time")
        time = chunk.numbers(lambda cell: cells.quantity(cell, table.decimal)[0], place)
        time[(time <= 0) | np.isin(time, self.codes)] = np.nan
        return np.asarray(seconds * length / (SECONDS_IN[time_unit] * time))

    def _valid(self, chunk: Chunk, speed: Array) -> Array:
        coded = (speed <= 0) | (speed >= TOP_SPEED) | np.isin(speed, self.codes)
        for what, lost in (
            ("Readings without a speed", np.isnan(speed)),
            ("Readings with a code or an impossible speed", coded),
        ):
            self.notes.count("left_out", what, lost.sum(), row=chunk.first(lost))
        if len(self.codes_met) < 100:
            self.codes_met.update(np.unique(speed[coded]).tolist())
        return np.where(coded, np.nan, speed)


def volumes(chunk: Chunk, layout: Layout) -> NDArray[np.float32] | None:
    """The vehicles that each row counts in all its lanes."""
    if not layout.volumes:
        return None
    lanes = pd.DataFrame({i: chunk.amounts(i) for i in layout.volumes})
    return lanes[lanes >= 0].sum(axis=1, min_count=1).to_numpy(np.float32, copy=True)[:, None]


def shares(chunk: Chunk, flag: str) -> NDArray[np.float32]:
    """How much of each row was observed, or imputed: in percent, or as a fraction."""

    def share(cell: str) -> float:
        if cells.plain(cell) in _FLAGS:
            return _FLAGS[cells.plain(cell)]
        value = cells.quantity(cell, chunk.table.decimal, ("%",))[0]
        if value > 100:
            raise ValueError(
                "is not a percentage. If the column is something else, "
                f"turn it off with columns={{{flag!r}: None}}"
            )
        return 0.0 if math.isnan(value) else value

    return chunk.parse(share, chunk.table.roles[flag], dtype=np.float32)


def drop_imputed(
    table: RawTable, flag: str, found: list[NDArray[np.float32]], pieces: list[Piece], notes: Notes
) -> None:
    """Blank what was under half observed. Only the whole column shows if it runs to 100 or to 1."""
    top = max(share.max(initial=0) for share in found)
    if 0 < top <= 1:
        notes.say(
            "read", f"{table.heading(flag)!r} never exceeds 1, so 1 is taken as fully {flag}."
        )
    half = 0.5 if top <= 1 else 50
    for share, piece in zip(found, pieces, strict=True):
        unseen = share < half if flag == "observed" else share > half
        lost = np.isfinite(piece.speed[unseen]).sum()
        notes.count("left_out", "Readings less than 50% observed", lost)
        piece.speed[unseen] = np.nan
        if piece.volume is not None:
            piece.volume[unseen] = np.nan
