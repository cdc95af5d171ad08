"""From the files that an agency exports to ``Readings``."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from ..._support.progress import progress_bar
from ..._support.validate import finite, number
from ...traffic.readings import Readings, examine
from ...traffic.report import Notes, listing, note_probes, site_names
from ..tables import cells, frames, limits
from ..tables.columns import READINGS, STATION_LIST, Named, checked, times_across
from ..tables.formats import Opener
from ..tables.paths import File, OneTable, Paths, find, find_one
from ..tables.raw_table import RawTable
from ..tables.refusals import NoTableError, ScopeError, offering_the_recipe
from .routes import RouteFilter
from .row_stations import Locator
from .speed_array import Gatherer
from .station_list import list_table
from .time_steps import Timeline


def read_detectors(
    path_or_paths: Paths,
    stations: OneTable | None = None,
    route: str | int | None = None,
    direction: str | None = None,
    *,
    between: tuple[float, float] | None = None,
    columns: Named | None = None,
    station_columns: Named | None = None,
    missing: Iterable[float] = (),
    interval: float | None = None,
    day_first: bool | None = None,
    encoding: str | None = None,
) -> Readings:
    """Read detector speeds from CSV, TSV, gzipped text, workbooks or DataFrames, long or wide.

    Display the result, or print its ``.report``, to see what was read, merged and left out.
    For any other layout, make a DataFrame with these three columns, and pass that::

        raw = pd.read_parquet("april.parquet")  # Or read_csv, read_xml, read_sql and so on.
        frame = pd.DataFrame({"time": raw["when"], "milepost": raw["where"], "speed": raw["v"]})

    Parameters
    ----------
    path_or_paths
        A file, a folder, a pattern such as ``"april/*.csv"``, a DataFrame, a list of those, or a
        dict from names to bytes or DataFrames. Times may run down or across, or be the index.
        Where no column tells the station, the name of the file, folder or sheet may be its id.
        A frame from ``to_frame`` comes back row for row, if no option but ``between`` is given.
    stations
        A station list, as a file or a DataFrame, for readings that give only a station id. One
        that lies among the files is found without being named.
    route, direction, between
        The road to keep, and the two mileposts of the stretch in either order.
    columns, station_columns
        Names that are not recognised, as in ``{"speed": "V_AVG"}``. ``None`` turns a role off.
    missing
        Further codes for "no speed". Speeds of 0 or less, and of 200 or more, always are.
    interval
        Average the readings over steps of this many minutes, if stations keep different clocks.
    day_first
        Whether 04/01/2019 is the 4th of January, when no other date shows it.
    encoding
        The code page of text files that are not Unicode, if the report's guess is wrong.
    """
    notes = Notes()
    named = checked(columns, READINGS)
    list_named = checked(station_columns, STATION_LIST, "station_columns")
    if day_first not in (None, True, False):
        raise ValueError(f"day_first must be True, False or None, not {day_first!r}.")
    if interval is not None:
        interval = number(interval, "interval (minutes)", above=0)
    codes = finite(list(missing) if isinstance(missing, set) else missing, "missing")  # type: ignore[arg-type]
    locator = Locator(RouteFilter(route, direction, between, notes), notes)
    afresh = stations is not None or route or direction or columns or interval or codes.size
    if not afresh and (frame := _own_frame(path_or_paths)) is not None:
        return _take_back(frame, locator.choice.between)

    listed = None if stations is None else find_one(stations, "stations")
    files = find(path_or_paths, notes)
    files = [file for file in files if not (listed and listed.same_as(file))] or files
    with offering_the_recipe():
        tables, lists = _sort_out(files, Opener(READINGS, named, encoding, notes), list_named)
        if listed is None and len(lists) > 1:
            names = listing(file.name for file in lists)
            raise ScopeError(f"There are several station lists: {names}. Choose with stations=.")
        _forget_shared_names(tables)
        rows = sum(table.length for table in tables)
        if listed := listed or next(iter(lists), None):
            opener = Opener(STATION_LIST, list_named, encoding, notes, argument="station_columns")
            locator.use(list_table(listed, opener))
        elif route is None and direction is None and between is None:  # Then every row will count.
            remedy = "Read fewer files, or choose a road with route= and direction=."
            limits.check(rows, limits.ROWS, f"Up to {tables[-1].name}", "rows", remedy)
        _check_names(tables, notes)
        timeline = Timeline(notes, day_first, interval, several=len(tables) > 1)
        gatherer = Gatherer(locator, timeline, codes, notes)
        with progress_bar(rows, "Reading", " rows") as advance:
            for table in tables:
                gatherer.read(table, advance)
        return gatherer.finish([table.name for table in tables])


def _check_names(tables: list[RawTable], notes: Notes) -> None:
    """A column that the user named must be in every table, unless the speeds can do without it."""
    extras = "volume", "observed", "imputed", "name"
    for table in tables:
        table.require(but=[role for role in extras if any(other.has(role) for other in tables)])
        for role in table.absent():
            what = f"Tables that are read without {role}, having no column {table.named[role]!r}"
            notes.count("check", what, 1, table.name, kind="absent")


def _sort_out(
    files: list[File], opener: Opener, list_named: Named
) -> tuple[list[RawTable], list[File]]:
    """The tables of readings, and the files that hold a station list. Nothing is parsed yet."""
    tables: list[RawTable] = []
    rest: list[tuple[File, RawTable | None, ValueError, bool]] = []
    with progress_bar(len(files), "Opening", " files") as advance:
        for file in files:
            advance()
            try:
                found = opener.tables(file)
            except NoTableError as fault:
                found = []
                rest.append((file, None, fault, file.in_folder))
            tables += filter(_has_readings, found)
            optional = file.in_folder or len(found) > 1
            rest += [(file, t, _no_time(t), optional) for t in found if not _has_readings(t)]
    ids = ["station", "detector"]
    if not any(table.has("milepost", *ids) for table in tables):  # Then other names are the ids.
        ids += ["segment"] + ["name"] * any(table.has("name") for table in tables)
    lists, others = [], []
    for file, other, refusal, optional in rest:
        if other and other.has(*ids) and (other.gives_mileposts() or "milepost" in list_named):
            lists.append(file)
        elif optional:
            others.append((other or file).name)
        else:
            raise refusal
    if not tables:
        why = rest[0][2]
        if skipped := " ".join(opener.notes.report().left_out):
            why.args = (f"{why} Left out: {skipped} A pattern such as '*/*.csv' reads subfolders.",)
        raise why
    if others:
        passed = f"No readings were recognised in, and none taken from: {listing(others)}."
        opener.notes.say("check", passed)
    return tables, list(dict.fromkeys(lists))


def _forget_shared_names(tables: list[RawTable]) -> None:
    """A name that several tables all share, such as the folder 03, tells no station."""
    for part, name in list(tables[0].known_as.items()):
        if tables[1:] and all(table.known_as.get(part) == name for table in tables):
            for table in tables:
                del table.known_as[part]


def _has_readings(table: RawTable) -> bool:
    if table.has("speed", "time", "hour", "minute") or times_across(table.header):
        return True
    return table.has("date") and not table.gives_mileposts()


def _no_time(table: RawTable) -> ValueError:
    missing = ["time"] + ["speed", "milepost"] * (not table.has("milepost"))
    return table.lacks(*missing, remedy=". If it is a station list, use read_sites")


def _own_frame(given: object) -> pd.DataFrame | None:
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


def _take_back(frame: pd.DataFrame, between: tuple[float, float]) -> Readings:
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
    days = tuple(known.get(name, name) + f" ({n + 1})" * (n > 0) for name, n in found)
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
