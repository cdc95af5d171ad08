"""From a DataFrame that ``Readings.to_frame`` made back to ``Readings``, row for row."""

import numpy as np
import pandas as pd

from ...traffic.readings import Readings, examine
from ...traffic.report import Notes, note_probes, site_names
from ..tables import cells, frames


def own_frame(given: object) -> pd.DataFrame | None:
    """A frame from ``to_frame``, or its parts joined, if it still has only times and mileposts."""
    parts = list(given) if isinstance(given, list | tuple) else [given]
    if not parts or not all(isinstance(part, pd.DataFrame) for part in parts):
        return None
    if not frames.described(frame := pd.concat(parts)):
        return None
    if "time" in frame or "step" in frame:  # After reset_index.
        frame = frame.set_index([label for label in ("day", "step", "time") if label in frame])
    frame.columns = frame.columns.infer_objects()
    timed = frame.index.get_level_values(-1).dtype.kind == "M" or "day" in frame.index.names[:-1]
    numbers = all(dtype.kind in "iuf" for dtype in (frame.columns.dtype, *frame.dtypes))
    usable = timed and numbers and frame.columns.is_unique
    return frame if usable and not frame.index.to_frame().isna().any(axis=None) else None


def take_back(frame: pd.DataFrame, between: tuple[float, float]) -> Readings:
    """Each row is a step. A day that holds each of its times k times over is k days.

    The frame has been read once, so no number in it is a code, and any repeat is on purpose.
    """
    notes, about = Notes(), frames.described(frame)
    notes.say("read", f"Source: a DataFrame of {frame.columns.name}.")
    frame = frame.set_axis([cells.as_typed(x) for x in frame.columns.to_numpy(float)], axis=1)
    frame = frame.loc[:, frame.columns.to_series().between(*between)].sort_index(axis=1)
    if not frame.notna().any(axis=None):
        raise ValueError("DataFrame: no speed is left in the rows and columns that were chosen.")
    rows = _in_order(frame.index)
    x = frame.columns.to_numpy(float)
    speeds = frame.to_numpy(float, na_value=np.nan)[rows.index]
    speeds[np.isinf(speeds)] = np.nan
    day, found = pd.factorize(pd.MultiIndex.from_frame(rows[["day", "copy"]]))
    known = frame.attrs.get("days", {})
    days = tuple(known.get(name, name) + (f" ({n + 1})" if n else "") for name, n in found)
    names = site_names([frame.attrs.get("names", {}).get(milepost, "")] for milepost in x)

    if "probe" in about:
        note_probes(notes)
    notes.count("read", "Repeats of a day, each taken as another day", sum(n > 0 for _, n in found))
    blank = np.isnan(speeds).all(axis=1).sum()
    notes.count("check", "Rows with no speed, taken as outages (dropna removes them)", blank)
    notes.count("check", "Speeds of 0 or less, which spoil travel times", (speeds <= 0).sum())
    examine(x, speeds, notes)
    units = about.get("unit"), about.get("speed_unit")
    times = rows.time.to_numpy() if rows.time.dtype.kind == "M" else None
    return Readings(x, speeds, day, days, names, *units, notes.report(), _times=times)


def _in_order(index: pd.Index) -> pd.DataFrame:
    """Each row's day, which copy of that day it is in, and its time. Its label is its place."""
    time = index.get_level_values(-1)
    if isinstance(time, pd.DatetimeIndex):
        time = time.tz_localize(None)
        rank, dates = pd.factorize(time.normalize(), sort=True)
        days = dates.astype(str)
    else:
        rank, days = pd.factorize(index.get_level_values("day").astype(str))
    rows = pd.DataFrame({"rank": rank, "day": days[rank], "time": time})
    same = rows.groupby(["rank", "time"])["rank"]
    count = same.transform("size")
    rows["copy"] = same.cumcount() * count.groupby(rank).transform("min") // count
    # When clocks go back, an hour comes twice, and only the rows' order tells which is which.
    keys = ["rank", "copy"] if rows.duplicated().any() else ["rank", "copy", "time"]
    return rows.sort_values(keys, kind="stable")
