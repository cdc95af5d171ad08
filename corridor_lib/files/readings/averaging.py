"""One speed for each station and step: the mean of its readings, or that of an empty road."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..._support.arrays import Array
from ...traffic.report import Notes, listing
from .row_stations import Source
from .time_steps import Steps

BUSY = 10  # Vehicles. A working station misses this many in one spell out of 22,000.
LONGEST = 3600  # Seconds. A longer spell is an outage, even if every station shares it.
_EMPTY = (
    "Steps with a count of 0 and no speed that are taken as an empty road, not an outage, and "
    "given a speed between the station's last and next"
)
_OUT = "Steps with a count of 0 that are outages, since the road was busy or it lasted an hour"


class Piece(NamedTuple):
    """The readings of one chunk. The arrays broadcast against one another."""

    step: NDArray[np.int32]
    station: NDArray[np.int32]
    speed: Array
    volume: NDArray[np.float32] | None


def station_speeds(pieces: list[Piece], steps: Steps, sources: list[Source], notes: Notes) -> Array:
    """The mean valid speed of each station at each step. The pieces are used up, to save memory."""
    shape = len(steps.day), len(sources)
    total, valid, rows = np.zeros(shape), np.zeros(shape, np.int32), np.zeros(shape, np.int32)
    while pieces:
        step, station, speed, _ = pieces.pop()
        cell, speed = (steps.place[step] * shape[1] + station).ravel(), speed.ravel()
        good = ~np.isnan(speed)
        np.add.at(rows.ravel(), cell, np.int32(1))
        np.add.at(valid.ravel(), cell[good], np.int32(1))
        np.add.at(total.ravel(), cell[good], speed[good])
    lanes = np.array([len(source.lanes) or 1 for source in sources])
    if lanes.max() > 1:
        notes.say("merged", f"Up to {lanes.max()} lanes at a station, by averaging.")
    if steps.interval:
        notes.say("merged", f"Readings in each {steps.interval:g} minutes, by averaging.")
    elif (repeated := rows > lanes).any():
        _note_repeats(repeated, steps, sources, notes)
    notes.count("left_out", "Steps at which a station has no row", (rows == 0).sum())
    _note_other_clocks(rows, sources, notes)
    with np.errstate(invalid="ignore"):
        return np.divide(total, valid, out=total)


def site_volumes(
    pieces: Iterable[Piece], steps: Steps, site: NDArray[np.intp]
) -> NDArray[np.float32] | None:
    """The vehicles counted at each site at each step, or None if no count is 0."""
    counted = [(step, at, volume) for step, at, _, volume in pieces if volume is not None]
    if not any((volume == 0).any() for _, _, volume in counted):
        return None
    total = np.zeros((len(steps.day), site.max() + 1), np.float32)
    known = np.zeros(total.shape, bool)
    for step, station, volume in counted:
        good = ~np.isnan(volume)
        cell = steps.place[step[good]] * total.shape[1] + site[station[good]]
        np.add.at(total.ravel(), cell, volume[good])
        known.ravel()[cell] = True
    total[~known] = np.nan
    return total


def fill_empty_road(
    speeds: Array, volumes: NDArray[np.float32], step_seconds: float, notes: Notes
) -> bool:
    """Give each step of empty road a speed, in place. Returns whether any count was 0.

    If vehicles come at random and m are expected, none comes with probability exp(-m). So a spell
    of zero counts is an empty road when few vehicles were expected, and an outage when many were.
    """
    silent = (volumes == 0) & np.isnan(speeds)
    total, counting = np.nansum(volumes, axis=1), np.isfinite(volumes).sum(axis=1)
    for j in np.flatnonzero(silent.any(axis=0)):
        zero, seen = silent[:, j], ~np.isnan(speeds[:, j])
        others = (total - np.nan_to_num(volumes[:, j])) / np.maximum(counting - 1, 1)
        # Where the others show nothing either, the feed may be down. The counts on both sides of
        # the spell tell, less the one vehicle that each must have to end it.
        own = pd.Series(np.where(seen, volumes[:, j], np.nan))
        around = np.nan_to_num(np.fmin(own.ffill().to_numpy(), own.bfill().to_numpy()) - 1).clip(0)
        # The station's usual share of the traffic comes out too high from the steps at which it
        # counted something. So work it out again, with the spells that are surely an empty road.
        working = seen
        for _ in range(5):
            usual = np.nansum(volumes[working, j]) / (others[working].sum() or np.inf)
            expected = np.where(others > 0, (usual or 1) * others, around)
            spells = pd.Series(expected[zero]).groupby(np.cumsum(~zero)[zero])
            lasted = (spells.transform("size") - 1) * step_seconds
            quiet = (spells.transform("sum") < BUSY) & (lasted < LONGEST) & bool(seen.any())
            working = seen.copy()
            working[zero] = quiet
        if len(empty := np.flatnonzero(zero)[quiet]):
            speeds[empty, j] = np.interp(empty, np.flatnonzero(seen), speeds[seen, j])
        notes.count("read", _EMPTY, quiet.sum(), kind="empty road")
        notes.count("left_out", _OUT, (~quiet).sum(), kind="empty road")
    return bool(silent.any())


def row_means(speeds: Array) -> Array:
    with np.errstate(invalid="ignore"):  # The mean of nothing is NaN.
        return np.asarray(np.nansum(speeds, axis=1) / np.isfinite(speeds).sum(axis=1))


def _note_other_clocks(rows: NDArray[np.int32], sources: list[Source], notes: Notes) -> None:
    """A station with a row at every third step is not out at the two between."""
    slower = []
    for source in sources:
        gaps = np.diff(np.flatnonzero(rows[:, source.number]))
        if len(gaps) >= 10 and (usual := np.median(gaps)) > 1 and (gaps == usual).mean() > 0.75:
            slower.append(source.milepost)
    if slower:
        notes.say(
            "check",
            f"Stations that report at regular but fewer steps: {listing(sorted(set(slower)))}. "
            "The steps between count as outages. Give the longest step in minutes as interval=.",
            kind="clocks",
        )


def _note_repeats(
    repeated: NDArray[np.bool_], steps: Steps, sources: list[Source], notes: Notes
) -> None:
    doubtful = repeated & steps.undated[:, None]
    first = (doubtful if doubtful.any() else repeated).argmax()
    step, station = np.unravel_index(first, repeated.shape)
    milepost, day = sources[station].milepost, steps.days[steps.day[step]]
    if doubtful.any():
        raise ValueError(
            f"{day}: the station at {milepost:g} has several rows for one time, and the "
            "times have no date, so they could be days or lanes. Name the column that tells "
            "them apart, with columns={'date': 'its name'} or {'lane': 'its name'}."
        )
    what = "Repeated times at a station (lanes, a clock change, two directions?), averaged"
    notes.count("check", what, repeated.sum(), f"milepost {milepost:g}, {day}")
