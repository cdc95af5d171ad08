"""Telling an empty road from an outage, where a station counts no vehicles and so has no speed.

If vehicles come at random and m are expected, none comes with probability exp(-m). So a spell of
zero counts is an empty road when few vehicles were expected, and an outage when many were.
"""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..._support.validate import Array
from ...traffic.report import Notes

BUSY = 10  # Vehicles. A working station misses this many in one spell out of 22,000.
LONGEST = 3600  # Seconds. A longer spell is an outage, even if every station shares it.


def fill_empty_road(
    speeds: Array, volumes: NDArray[np.float32], step_seconds: float, notes: Notes
) -> bool:
    """Give each step of empty road a speed, in place. Returns whether any count was 0."""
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


_EMPTY = (
    "Steps with a count of 0 and no speed that are taken as an empty road, not an outage, and "
    "given a speed between the station's last and next"
)
_OUT = "Steps with a count of 0 that are outages, since the road was busy or it lasted an hour"
