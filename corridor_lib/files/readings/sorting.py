"""Telling tables of readings from station lists, and from whatever else is among the files."""

from typing import NamedTuple

from ..._support.progress import progress_bar
from ...traffic.report import listing
from ..tables.columns import Named, times_across
from ..tables.formats import Opener
from ..tables.paths import File
from ..tables.raw_table import RawTable
from ..tables.refusals import NoTableError


class _Other(NamedTuple):
    """A file or a sheet that holds no readings."""

    file: File
    table: RawTable | None
    refusal: ValueError
    optional: bool  # It was not asked for by name.


def sort_out(
    files: list[File], opener: Opener, list_named: Named
) -> tuple[list[RawTable], list[File]]:
    """The tables of readings, and the files that hold a station list. Nothing is parsed yet."""
    tables, others = _open(files, opener)
    ids = _id_roles(tables)
    lists, unknown = [], []
    for other in others:
        table = other.table
        if table and table.has(*ids) and (table.gives_mileposts() or "milepost" in list_named):
            lists.append(other.file)
        elif other.optional:
            unknown.append(other)
        else:
            raise other.refusal
    if not tables:
        raise _no_readings(unknown or others, opener)
    if unknown:
        passed = listing((other.table or other.file).name for other in unknown)
        opener.notes.say("check", f"No readings were recognised in, and none taken from: {passed}.")
    return tables, list(dict.fromkeys(lists))


def _open(files: list[File], opener: Opener) -> tuple[list[RawTable], list[_Other]]:
    tables, others = [], []
    with progress_bar(len(files), "Opening", " files") as advance:
        for file in files:
            advance()
            try:
                found = opener.tables(file)
            except NoTableError as fault:
                others.append(_Other(file, None, fault, file.in_folder))
                continue
            optional = file.in_folder or len(found) > 1
            for table in found:
                if _has_readings(table):
                    tables.append(table)
                else:
                    others.append(_Other(file, table, _no_time(table), optional))
    return tables, others


def _id_roles(tables: list[RawTable]) -> list[str]:
    """The columns by which a list could be joined to these readings."""
    if any(table.has("milepost", "station", "detector") for table in tables):
        return ["station", "detector"]
    if any(table.has("name") for table in tables):
        return ["station", "detector", "segment", "name"]
    return ["station", "detector", "segment"]


def _has_readings(table: RawTable) -> bool:
    if table.has("speed", "time", "hour", "minute") or times_across(table.header):
        return True
    return table.has("date") and not table.gives_mileposts()


def _no_time(table: RawTable) -> ValueError:
    missing = ["time"] if table.has("milepost") else ["time", "speed", "milepost"]
    return table.lacks(*missing, remedy=". If it is a station list, use read_sites")


def _no_readings(suspects: list[_Other], opener: Opener) -> ValueError:
    """The refusal of the first of these, with the names of all the rest."""
    first, *rest = suspects
    sentences = [str(first.refusal)]
    if rest:
        also = listing((other.table or other.file).name for other in rest)
        sentences.append(f"Nor were readings recognised in {also}.")
    if skipped := " ".join(opener.notes.report().left_out):
        sentences.append(f"Left out: {skipped} A pattern such as '*/*.csv' reads subfolders.")
    first.refusal.args = (" ".join(sentences),)
    return first.refusal
