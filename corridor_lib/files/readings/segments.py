"""Mileposts for a list of segments, such as a probe vendor's, that gives only lengths in order."""

from collections import defaultdict

import pandas as pd

from ...traffic.report import Notes, listing
from ..tables import cells
from ..tables.raw_table import RawTable
from .routes import Route, is_off_mainline


def with_midpoints(
    rows: pd.DataFrame, table: RawTable, wanted: Route, notes: Notes
) -> pd.DataFrame:
    """Each segment once, with its middle for a milepost, from the start of its road.

    ``rows`` has the fields of a ``Station``, and the ``order``. Rows with one id are one segment in
    several versions of the map, and the first counts. A ramp adds nothing to the road.
    """
    ids = rows.segment.where(rows.segment != "", rows.station).map(cells.identifier)
    roads = [Route.parse(*road) for road in zip(rows.route, rows.direction, strict=True)]
    ids = ids.where(ids != "", "row " + rows.row.astype(str))
    rows = rows.assign(id=ids, road=pd.Series(roads, dtype=object))
    mainline = rows[~rows.type.map(is_off_mainline).astype(bool)]
    placed = _on_whole_roads(mainline[mainline.order.notna()])
    lost = mainline[~mainline.id.isin(placed.id)]
    lost = lost[lost.road.map(wanted.admits).astype(bool)]
    if len(lost):
        notes.say(
            "check",
            "Segments with no order, or no clear road, add no length: "
            f"{listing(lost.id.str.upper().unique())}. Later mileposts may be too low.",
            kind="segments",
        )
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
    rows = rows.assign(milepost=middles)
    return rows[~rows.duplicated(["id", "road", "milepost"]) | middles.isna()]


def _on_whole_roads(rows: pd.DataFrame) -> pd.DataFrame:
    """Rows on '95', or on a blank road, join I-95 N if only that fits and their order is free.

    If they began a road of their own at 0, they would land among its segments.
    """
    orders: dict[Route, set[float]] = defaultdict(set)
    for road, order in zip(rows.road, rows.order, strict=True):
        orders[road].add(order)
    alike: dict[str, list[Route]] = defaultdict(list)  # By number. A blank one could be any.
    for road in orders:
        for number in {road.number, ""}:
            alike[number].append(road)
    fuller = {road: [r for r in alike[road.number] if _spells_out(r, road)] for road in orders}
    whole = {road: road for road in orders if not fuller[road]}
    for road in orders.keys() - whole.keys():
        fits = [other for other in fuller[road] if not fuller[other]]
        if len(fits) == 1 and orders[road].isdisjoint(orders[fits[0]]):
            whole[road] = fits[0]
    return rows.assign(road=rows.road.map(whole.get)).dropna(subset="road")


def _spells_out(full: Route, road: Route) -> bool:
    return full != road and all(part in ("", own) for part, own in zip(road, full, strict=True))


def _check(segments: pd.DataFrame, versions: pd.DataFrame, table: RawTable, notes: Notes) -> None:
    if len(unmeasured := segments.row[~(segments.length > 0)]):
        place = table.place(unmeasured.iloc[0], table.roles["length"])
        raise ValueError(f"{place}: a length above 0 is needed, to find the later mileposts.")
    step, road = segments.order.diff(), segments.road.iloc[0]
    on_road = f" on {road}" if any(road) else ""
    if len(twice := segments.row[(step == 0) & (step.shift(2) == 0) & (step.shift() > 0)]):
        raise ValueError(
            f"{table.place(twice.iloc[0], table.roles['order'])}: the order{on_road} runs twice, "
            "so two stretches would be mixed. Keep the rows of one stretch, direction and version "
            "of the map, or choose another road with route= and direction=."
        )
    breaks = (step > 1) | (step == 0)
    if breaks.any():
        pairs = zip(segments.order.shift()[breaks], segments.order[breaks], strict=True)
        jumps = listing(f"{before:g} to {after:g}" for before, after in pairs)
        notes.say(
            "check",
            f"{table.heading('order')!r} skips or repeats: {jumps}{on_road}. "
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
