"""Signs that a list holds the stations of several roads, though no column tells them apart."""

from collections.abc import Iterable
from itertools import pairwise

import numpy as np

from ...traffic.report import Notes
from ..tables.raw_table import RawTable
from .ground import miles_apart
from .station_list import Station

SLACK = 1.0  # Miles by which coordinates and mileposts may disagree on one road.
FEWEST_JUMPS = 3  # One station with wrong coordinates makes two.
SHARE_OF_JUMPS = 0.2
FEWEST_PASSES = 3  # One road may be listed twice: its stations, and then its candidates.
SHORTEST_PASS = 4


def note_several_roads(stations: Iterable[Station], table: RawTable, notes: Notes) -> None:
    """Flag ``stations``, which are the rows of ``table`` that were taken for one road."""
    listed = sorted(stations, key=lambda station: station.row)
    if sign := _jumps(listed) or _passes(listed):
        notes.say(
            "check",
            f"{table.name} seems to hold several roads: {sign}. Keep the rows of one, or name the "
            f"column that tells them apart with {table.argument}={{'route': 'its name'}} and "
            "choose with route=.",
            kind="several roads",
        )


def _jumps(stations: list[Station]) -> str:
    """Neighbours on one road are no farther apart on the ground than their mileposts are.

    Mileposts are taken as miles, the longest unit, so that no other unit can raise an alarm.
    """
    rows = np.array([(s.milepost, s.latitude, s.longitude) for s in stations]).reshape(-1, 3)
    rows = np.unique(rows[np.isfinite(rows).all(axis=1)], axis=0)
    x, apart = rows[:, 0], miles_apart(rows[:-1, 1:], rows[1:, 1:])
    jumps = np.flatnonzero(apart > np.diff(x) + SLACK)
    if len(jumps) < max(FEWEST_JUMPS, SHARE_OF_JUMPS * len(apart)):
        return ""
    j = jumps[0]
    return (
        f"{len(jumps):,} pairs of neighbours are farther apart by their coordinates than by their "
        f"mileposts (first: {x[j]:g} and {x[j + 1]:g}, {apart[j]:.1f} miles apart)"
    )


def _passes(stations: list[Station]) -> str:
    """A list of one road after another runs through the same mileposts again and again."""
    x = list(dict.fromkeys(station.milepost for station in stations))
    passes = _runs(x)
    if len(passes) < FEWEST_PASSES or min(map(len, passes)) < SHORTEST_PASS:
        return ""
    overlaps = sum(min(b) < max(a) for a, b in pairwise(sorted(passes, key=min)))
    if overlaps < FEWEST_PASSES - 1:
        return ""
    return f"its rows run along the same mileposts in {len(passes)} separate passes"


def _runs(x: list[float]) -> list[list[float]]:
    """Cut ``x`` wherever it stops rising, or stops falling."""
    runs: list[list[float]] = []
    for milepost in x:
        run = runs[-1] if runs else []
        if len(run) == 1 or (run and (milepost > run[-1]) == (run[1] > run[0])):
            run.append(milepost)
        else:
            runs.append([milepost])
    return runs
