"""From the files that an agency exports to ``Readings``."""

from collections.abc import Iterable, Mapping

from .._support.progress import progress_bar
from .._support.validate import finite, number
from ..traffic.readings import Readings
from ..traffic.report import Notes, listing
from . import limits
from .columns import READINGS, STATION_LIST, Named, checked
from .finding import File, PathLike, Paths, find, find_one
from .gathering import Gatherer
from .headers import NoTableError, open_tables
from .locating import Locator
from .roads import Choice
from .station_lists import list_table
from .tables import Table
from .times import Clock

_NO_TIME = ". Times must run down the rows. If it is a station list, use read_sites"


def read_detectors(
    path_or_paths: Paths,
    stations: PathLike | Mapping[str, bytes] | None = None,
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
    """Read detector speeds from CSV, TSV, gzipped text or workbooks, in long or wide layout.

    Display the result, or print its ``.report``, to see what was read, merged and left out.

    Parameters
    ----------
    path_or_paths
        A file, a folder, a pattern such as ``"april/*.csv"``, a list of those, or a dict from
        names to bytes.
    stations
        A station list, for readings that give only a station id. One that lies among the files
        is found without being named.
    route, direction, between
        The road to keep, and the two mileposts of the stretch, when the files hold more.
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
    locator = Locator(Choice.of(route, direction, between, notes), notes)
    gatherer = Gatherer(locator, Clock(notes, day_first, interval), codes, notes)

    listed = None if stations is None else find_one(stations, "stations")
    files = [file for file in find(path_or_paths, notes) if not (listed and listed.same_as(file))]
    tables, lists = _sort_out(files, named, list_named, encoding, notes)
    if listed is None and len(lists) > 1:
        names = listing(file.name for file in lists)
        raise ValueError(f"There are several station lists: {names}. Choose one with stations=.")
    if listed := listed or next(iter(lists), None):
        locator.use(list_table(listed, list_named, encoding, notes, "station_columns"))
    with progress_bar(sum(table.length for table in tables), "Reading", " rows") as advance:
        for table in tables:
            table.require(named)
            gatherer.read(table, advance)
    readings = gatherer.finish([table.name for table in tables])
    return readings


def _sort_out(
    files: list[File], named: Named, list_named: Named, encoding: str | None, notes: Notes
) -> tuple[list[Table], list[File]]:
    """The tables of readings, and the files that hold a station list. Nothing is parsed yet."""
    tables, lists, others, rows = [], [], [], 0
    faults: list[ValueError] = []
    with progress_bar(len(files), "Opening", " files") as advance:
        for file in files:
            advance()
            try:
                found = open_tables(file, READINGS, named, encoding, notes)
            except NoTableError as fault:
                if not file.in_folder:
                    raise
                faults.append(fault)
                others.append(file.name)
                continue
            for table in found:
                if table.claims.keys() & {"speed", "time", "hour", "minute"} or (
                    "date" in table.claims and "milepost" not in table.claims
                ):
                    tables.append(table)
                    rows += table.length
                    limits.check(
                        rows, limits.ROWS, f"Up to {file.name}", "rows", "Read fewer files."
                    )
                    continue
                faults.append(table.lacks("time", _NO_TIME))
                if table.claims.keys() & {"station", "detector"} and (
                    "milepost" in table.claims or "milepost" in list_named
                ):
                    lists.append(file)
                elif file.in_folder or len(found) > 1:
                    others.append(table.name)
                else:
                    raise faults[-1]
    if not tables:
        raise faults[0] if faults else ValueError("Only the station list was given: add readings.")
    if others:
        notes.say(
            "check", f"No readings were recognised in, and none taken from: {listing(others)}."
        )
    return tables, list(dict.fromkeys(lists))
