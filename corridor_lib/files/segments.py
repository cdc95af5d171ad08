"""Mileposts for a list of segments, such as a probe vendor's, that gives only lengths in order."""

import pandas as pd

from ..traffic.report import Notes, listing
from . import cells
from .roads import Road, is_off_mainline
from .tables import Table


def midpoints(rows: pd.DataFrame, table: Table, wanted: Road, notes: Notes) -> "pd.Series[float]":
    """The middle of each row's segment, from the start of its road.

    ``rows`` has the fields of a ``Station``, and the ``order``. Rows with one id are one segment in
    several versions of the map, and the first counts. A ramp adds nothing to the road.
    """
    ids = rows.segment.where(rows.segment != "", rows.station).map(cells.identifier)
    roads = [Road.parse(*road) for road in zip(rows.route, rows.direction, strict=True)]
    rows = rows.assign(
        id=ids.where(ids != "", "row " + rows.row.astype(str)), road=pd.Series(roads, dtype=object)
    )
    placed = rows[rows.order.notna() & ~rows.type.map(is_off_mainline).astype(bool)]
    middles = pd.Series(float("nan"), rows.index)
    for _, versions in placed.groupby("road", sort=False):
        segments = versions.drop_duplicates("id").sort_values("order", kind="stable")
        middle = (segments.length.cumsum() - segments.length / 2).round(6)
        middles[versions.index] = versions.id.map(middle.set_axis(segments.id))
        if wanted.admits(segments.road.iloc[0]):
            _check(segments, versions, table, notes)
    notes.say(
        "read",
        f"Each milepost is the middle of a segment, found by adding up {table.heading('length')!r} "
        f"in {table.heading('order')!r} from 0.",
        kind="segments",
    )
    return middles


def _check(segments: pd.DataFrame, versions: pd.DataFrame, table: Table, notes: Notes) -> None:
    if len(unmeasured := segments.row[~(segments.length > 0)]):
        place = table.place(unmeasured.iloc[0], table.roles["length"])
        raise ValueError(f"{place}: a length above 0 is needed, to find the later mileposts.")
    step = segments.order.diff()
    breaks = (step > 1) | (step == 0)
    if breaks.any():
        pairs = zip(segments.order.shift()[breaks], segments.order[breaks], strict=True)
        jumps = listing(f"{before:g} to {after:g}" for before, after in pairs)
        notes.say(
            "check",
            f"{table.heading('order')!r} skips or repeats: {jumps}. "
            "If segments are missing from the list, or overlap, the later mileposts are shifted.",
            kind="segments",
        )
    by_id = versions.groupby("id")
    changed = (by_id.length.max() > 1.01 * by_id.length.min()) | (by_id.order.nunique() > 1)
    if changed.any():
        notes.say(
            "check",
            "Segments listed again with another length or order, where the first row was used: "
            f"{listing(changed.index[changed].str.upper())}.",
            kind="segments",
        )
