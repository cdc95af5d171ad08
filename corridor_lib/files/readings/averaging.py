"""Averaging the readings that share a station and a step: lanes first, then twin stations."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._support.validate import Array
from ...traffic.report import Notes, listing
from .row_stations import Source
from .time_steps import Steps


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
    return _mean(total, valid)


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


def row_means(speeds: Array) -> Array:
    return _mean(np.nansum(speeds, axis=1), np.isfinite(speeds).sum(axis=1))


def _mean(total: Array, count: NDArray[np.integer]) -> Array:
    """Divide in place, with NaN for the mean of nothing."""
    with np.errstate(invalid="ignore"):
        total /= count
    return total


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
