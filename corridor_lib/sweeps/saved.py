"""A sweep's table on disk: a CSV file that grows a line at a time and knows its own study.

The last column is bookkeeping. Its heading holds the format version and the study's ``identity``.
Each of its cells holds the number of the row's point. A line is only ever appended, or the whole
file replaced in one step, so a kill can cost no more than a line. Format 1 differs only in its
fingerprints.
"""

import codecs
import errno
import os
import re
import time
from contextlib import suppress
from pathlib import Path
from typing import Any, BinaryIO

import pandas as pd

from .._support.warning import warn
from ..files.plans.writing import replace_whole
from .csv_lines import decode, encode, seal, unseal
from .identity import AnotherStudyError, Identity
from .points import EXCEPTION, Outcome, Parameters, Study, tabulate

FORMAT = 2
_MARK = "corridor-sweep"
_MAX_HEADER_BYTES = 10_000_000
_OTHER_FORMATS = {".xlsx", ".xls", ".parquet", ".pkl", ".npy", ".npz", ".gz", ".zip", ".ipynb"}
_EDITED = "has changed since the sweep wrote it, perhaps in a spreadsheet"

Rows = dict[int, tuple[dict[str, Any], Outcome]]


def read_sweep(file: str | os.PathLike[str]) -> pd.DataFrame:
    """The table that `sweep` saved in `file`, with the same values and types.

    It needs neither the function nor the grid. An unfinished sweep gives the rows that it has,
    each with the index that it will have in the finished table.
    """
    _, rows = _read(_path(file))
    points = sorted(rows)
    names = rows[points[0]][0] if rows else ()
    parameters = {name: [rows[point][0][name] for point in points] for name in names}
    table = tabulate(parameters, [rows[point][1] for point in points])
    return table if points == list(range(len(points))) else table.set_axis(points)


class SavedSweep:
    """The file of a running sweep. `outcomes` starts with the points that are already done.

    `caution` says what could not be checked, if an earlier release wrote the file.
    """

    def __init__(self, file: Any, function: Study, grid: Parameters, trust: bool) -> None:
        self.path, self._grid = _path(file), grid
        if self.path.suffix.lower() in _OTHER_FORMATS:
            raise ValueError(f"file is {self.path.name!r}, but a sweep is saved as CSV; use .csv.")
        self._identity = Identity(function, grid)
        self.caution = ""
        self.outcomes: dict[int, Outcome] = {}
        if self.path.exists() and (not self.path.is_file() or self.path.stat().st_size):
            study, rows = _read(self.path)
            self._recognise(study, rows, trust)
            self.outcomes = {point: outcome for point, (_, outcome) in rows.items()}
        self._headers: set[bytes] = set()  # An interruption may leave any of them.
        self._columns: dict[str, None] = {}
        self._complete = False  # Whether the file holds every outcome, and ends with a whole line.
        self._rest_until = 0.0
        try:
            self._rewrite()
        except OSError as error:
            raise ValueError(
                f"file {self.path} cannot be written ({error.strerror}); "
                "choose a folder that exists, and close the file in other programs."
            ) from error

    def add(self, outcomes: dict[int, Outcome]) -> None:
        """Save finished points. If the disk refuses, the sweep goes on and tries again later."""
        self.outcomes.update(outcomes)
        fits = all(results.keys() <= self._columns.keys() for results, _ in outcomes.values())
        can_append = self._complete and fits
        self._complete = False  # Until the write has ended.
        try:
            if can_append:
                with self._open() as stream:
                    stream.seek(0, os.SEEK_END)
                    stream.write(b"".join(map(self._line, outcomes)))
                self._complete = True
            elif time.monotonic() >= self._rest_until:
                self._rewrite()
        except OSError:
            self._rest_until = time.monotonic() + 1

    def close(self) -> None:
        """Leave one row for each point, in the grid's order."""
        with suppress(ValueError):
            self._identity.update()
        try:
            self._rewrite()
        except OSError as error:
            if not self._complete:
                warn(f"points could not be saved in {self.path} ({error.strerror})", RuntimeWarning)

    def _recognise(self, study: dict[str, str], rows: Rows, trust: bool) -> None:
        """Refuse a file that another study wrote."""
        stored_rows = {point: row for point, (row, _) in rows.items()}
        try:
            self.caution = self._identity.recognise(study, stored_rows, trust)
        except AnotherStudyError as error:
            problem = f"belongs to another study: {error.cause}"
            raise _refusal(self.path, problem, error.advice) from None

    def _open(self) -> BinaryIO:
        """The file, for writing, provided that it is still the one that this sweep wrote."""
        stream = self.path.open("r+b")
        if self._headers and stream.readline(_MAX_HEADER_BYTES) not in self._headers:
            stream.close()
            raise OSError(errno.EEXIST, "another program has replaced it")
        return stream

    def _line(self, point: int) -> bytes:
        results, exception = self.outcomes[point]
        cells = [
            *map(encode, self._grid.row(point).values()),
            *(encode(results[name]) if name in results else "" for name in self._columns),
            encode(exception) if exception else "",
        ]
        return seal(cells, f"point={point}")

    def _rewrite(self) -> None:
        began, points = time.monotonic(), sorted(self.outcomes)
        self._columns = dict.fromkeys(name for p in points for name in self.outcomes[p].results)
        size = f"parameters={len(self._grid.values)} points={len(self._grid)}"
        study = f"{_MARK} format={FORMAT} {size} {self._identity.note()}"
        header = seal(map(encode, [*self._grid.values, *self._columns, EXCEPTION]), study)
        header = codecs.BOM_UTF8 + header  # The mark tells Excel that it is UTF-8.
        if self.path.exists():
            self._open().close()  # Replacing alone would not notice a read-only file.
        self._headers.add(header)
        replace_whole(self.path, b"".join([header, *map(self._line, points)]))
        self._complete = True
        if len(self._headers) > 20:  # Results that bring ever new columns must not stall the sweep.
            self._rest_until = time.monotonic() + 5 * (time.monotonic() - began)


def _path(file: Any) -> Path:
    if not isinstance(file, str | os.PathLike):
        raise ValueError(f"file must be a path such as 'study.csv', not {file!r}.")
    return Path(file).expanduser().resolve()


def _read(path: Path) -> tuple[dict[str, str], Rows]:
    if not path.is_file():
        raise ValueError(f"file {path} is {'not a file' if path.exists() else 'missing'}.")
    try:
        with path.open("rb") as stream:
            names, study = _header(path, stream.readline(_MAX_HEADER_BYTES))
            lines = stream.readlines()
    except OSError as error:
        raise ValueError(f"file {path} cannot be read ({error.strerror}).") from error
    rows = {}
    for number, line in enumerate(lines, start=2):
        cells, note = unseal(line) or ([], {})
        if len(cells) == len(names):
            rows[int(note["point"])] = _row(names, cells, int(study["parameters"]))
        elif line.strip() and line.endswith(b"\n"):  # Otherwise it is a last line, cut short.
            raise _refusal(path, f"at line {number}, {_EDITED}", "delete that line to run it again")
    return study, rows


def _row(names: list[str], cells: list[str], parameters: int) -> tuple[dict[str, Any], Outcome]:
    """The parameters come first and the exception last. An empty cell is a result not given."""
    pairs = zip(names[:-1], cells[:-1], strict=True)
    values = [(name, decode(cell)) for name, cell in pairs if cell]
    return dict(values[:parameters]), Outcome(dict(values[parameters:]), decode(cells[-1]))


def _header(path: Path, line: bytes) -> tuple[list[str], dict[str, str]]:
    if not (version := re.search(rb"%s format=(\d+) " % _MARK.encode(), line)):
        raise _refusal(path, "is not a saved sweep", "choose another file")
    if int(version[1]) > FORMAT:
        raise _refusal(path, f"has the newer sweep format {int(version[1])}", "upgrade the course")
    if not (sealed := unseal(line.removeprefix(codecs.BOM_UTF8))):
        raise _refusal(path, f"at line 1, {_EDITED}", "read it with pandas.read_csv")
    names, study = sealed
    return list(map(decode, names)), study


def _refusal(path: Path, problem: str, advice: str) -> ValueError:
    return ValueError(f"file {path} {problem}. It was left as it is: {advice}.")
