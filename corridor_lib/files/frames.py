"""The labels and rows of a DataFrame, or of a sheet, as a text file would hold them."""

from collections.abc import Callable, Iterator

import pandas as pd

from ..traffic.report import Notes
from . import cells
from .headers import HEAD, HeaderFinder
from .tables import Row, Table

CHUNK_CELLS = 2_000_000


def body(load: Callable[[], pd.DataFrame], table: Table, _: Notes) -> Iterator[pd.DataFrame]:
    frame = load().loc[table.header_row + 1 :]
    rows = max(CHUNK_CELLS // frame.shape[1], 1)
    for start in range(0, len(frame), rows):
        yield frame.iloc[start : start + rows, : len(table.header)].infer_objects()


def head(frame: pd.DataFrame) -> list[Row]:
    return [list(map(cells.written, row)) for row in frame.head(HEAD).itertuples(index=False)]


def with_index(frame: pd.DataFrame, finder: HeaderFinder) -> tuple[Row, pd.DataFrame]:
    """The labels and cells, with the index in front unless it only counts or repeats."""
    labels = [_label(label) for label in frame.columns]
    has_roles = only_count(labels) or finder.claims(labels)
    frame = frame.set_axis(range(len(labels)), axis=1)
    for level in reversed(range(frame.index.nlevels)):
        index = frame.index.get_level_values(level)
        if label := _label(index.name):
            needless = label in labels
        else:
            counts = has_roles or index.equals(pd.RangeIndex(len(index)))
            needless = index.dtype.kind in "iu" and bool(counts)
        if not needless:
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
