"""The labels and rows of a DataFrame, or of a sheet, as a text file would hold them."""

import re
from collections.abc import Callable, Iterator

import pandas as pd

from ...traffic.report import Notes
from . import cells
from .headers import HEAD, HeaderFinder
from .raw_table import RawTable, Row
from .unit_words import LENGTH_UNITS, SPEED_UNITS

CHUNK_CELLS = 2_000_000
_TITLE = re.compile(
    rf"(?P<probe>probe )?(?P<own>speed)( \((?P<speed_unit>{'|'.join(SPEED_UNITS)})\))?"
    rf" at milepost( \((?P<unit>{'|'.join(LENGTH_UNITS)})\))?"
)


def described(frame: pd.DataFrame) -> dict[str, str]:
    """What ``Readings.to_frame`` wrote in the name of the columns. For other frames, nothing."""
    title = _TITLE.fullmatch(str(frame.columns.name))
    return {part: words for part, words in title.groupdict().items() if words} if title else {}


def body(load: Callable[[], pd.DataFrame], table: RawTable, _: Notes) -> Iterator[pd.DataFrame]:
    frame = load().loc[table.header_row + 1 :]
    rows = max(CHUNK_CELLS // frame.shape[1], 1)
    for start in range(0, len(frame), rows):
        yield frame.iloc[start : start + rows, : len(table.header)].infer_objects()


def head(frame: pd.DataFrame) -> list[Row]:
    return [list(map(cells.written, row)) for row in frame.head(HEAD).itertuples(index=False)]


def stacked(name: str, frame: pd.DataFrame, finder: HeaderFinder) -> pd.DataFrame | None:
    """Undo a pivot, if the columns' levels say more than a wide header can: a lane, or a count."""
    if frame.columns.nlevels == 1 or not finder.timed:
        return None
    if plain := [label for label in frame.columns if not _label(label[1:])]:  # From reset_index.
        frame = frame.set_index(plain, append=True)
    levels = [frame.columns.unique(n) for n in range(frame.columns.nlevels)]
    roles = [finder.claims(list(map(_label, level))) for level in levels]
    what = next((n for n, own in enumerate(roles) if own.keys() & {"speed", "travel_time"}), None)
    others = [n for n in range(len(levels)) if n != what]
    numbered = sum(any(_label(label)[:1].isdigit() for label in level) for level in levels)
    if all(finder.claims([_label(levels[n].name)]) for n in others):
        if what is None:
            return frame.melt(value_name="speed", ignore_index=False)
        return pd.DataFrame(frame.stack(others, future_stack=True))
    extras = what is not None and roles[what].keys() & {"observed", "imputed", "volume"}
    if numbered > 1 or extras:
        raise ValueError(
            f"{name}: the columns have {len(levels)} levels, called {list(frame.columns.names)}. "
            "Say what each holds, such as milepost, station, lane or direction, with rename_axis"
            "(columns=[...]). A level of words such as speed and volume needs no name."
        )
    return None


def with_index(frame: pd.DataFrame, finder: HeaderFinder) -> tuple[Row, pd.DataFrame]:
    """The labels and cells, with the index in front unless it only counts or repeats."""
    labels = [_label(label) for label in frame.columns]
    has_roles = only_count(labels) or finder.claims(labels)
    frame = frame.set_axis(range(len(labels)), axis=1)
    for level in reversed(range(frame.index.nlevels)):
        index = frame.index.get_level_values(level)
        label = _label(index.name)
        counts = index.dtype.kind in "iu" and (has_roles or index.equals(pd.RangeIndex(len(index))))
        if not (label in labels if label else counts):
            frame.insert(0, -1 - level, index)
            labels.insert(0, label)
    return labels, frame.set_axis(range(len(labels)), axis=1).reset_index(drop=True)


def only_count(labels: Row) -> bool:
    """Plain 0, 1, 2 are no header, but what ``header=None`` gives."""
    return labels == list(map(str, range(len(labels))))


def _label(label: object) -> str:
    """A DataFrame's label as a file would show it. Several levels are joined."""
    parts = map(cells.written, label if isinstance(label, tuple) else [label])
    return " ".join(part for part in parts if not part.startswith("Unnamed: ")).strip()
