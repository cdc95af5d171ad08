"""From the files that an agency exports to ``Readings``."""

from collections.abc import Iterable

from ..._support.progress import progress_bar
from ..._support.validate import finite, number
from ...traffic.readings import Readings
from ...traffic.report import Notes, listing
from ..tables import limits
from ..tables.columns import READINGS, STATION_LIST, Named, checked
from ..tables.formats import Opener
from ..tables.paths import OneTable, Paths, find, find_one
from ..tables.raw_table import RawTable
from ..tables.refusals import ScopeError, offering_the_recipe
from .own_frames import own_frame, take_back
from .routes import RouteFilter
from .row_stations import Locator
from .sorting import sort_out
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
    if not afresh and (frame := own_frame(path_or_paths)) is not None:
        return take_back(frame, locator.choice.between)

    listed = None if stations is None else find_one(stations, "stations")
    files = find(path_or_paths, notes)
    files = [file for file in files if not (listed and listed.same_as(file))] or files
    with offering_the_recipe():
        tables, lists = sort_out(files, Opener(READINGS, named, encoding, notes), list_named)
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


def _forget_shared_names(tables: list[RawTable]) -> None:
    """A name that several tables all share, such as the folder 03, tells no station."""
    for part, name in list(tables[0].known_as.items()):
        if tables[1:] and all(table.known_as.get(part) == name for table in tables):
            for table in tables:
                del table.known_as[part]
