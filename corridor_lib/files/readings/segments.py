"""Mileposts for a list of segments, such as a probe vendor's, that gives only lengths in order."""

from collections import defaultdict
from itertools import permutations

import numpy as np
import pandas as pd

from ..._support.arrays import Array
from ...traffic.report import Notes, listing
from ..tables import cells
from ..tables.raw_table import RawTable
from .ground import KM_IN_A_MILE, miles_apart
from .routes import Route, is_off_mainline

START, END = ["start_latitude", "start_longitude"], ["end_latitude", "end_longitude"]
TOUCHING = 0.02  # Miles. Ends that are closer than this are one point.
LARGEST_TIE = 5  # Every arrangement is tried of up to this many segments that share an order.


def with_midpoints(
    rows: pd.DataFrame, table: RawTable, wanted: Route, notes: Notes
) -> pd.DataFrame:
    """Each segment once, with its middle for a milepost, from the start of its road.

    ``rows`` has the fields of a ``Station``, the ``order``, and ``START`` and ``END``. Rows with
    one id are one segment in several versions of the map, and the first counts. A ramp adds
    nothing to the road.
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
        if wanted.admits(segments.road.iloc[0]):
            segments = _chained(segments)
            _check_lengths(segments, table)
            _check_order(segments, table, notes)
            _check_holes(segments, table, notes)
            _check_versions(versions, notes)
        middle = (segments.length.cumsum() - segments.length / 2).round(6)
        middles[versions.index] = versions.id.map(middle.set_axis(segments.id))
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


def _chained(segments: pd.DataFrame) -> pd.DataFrame:
    """Put segments that share an order end to start, where their coordinates allow it."""
    starts, ends = segments[START].to_numpy(float), segments[END].to_numpy(float)
    places, order = np.arange(len(segments)), segments.order.to_numpy()
    for tied in np.split(places.copy(), np.flatnonzero(np.diff(order)) + 1):
        if 1 < len(tied) <= LARGEST_TIE:
            for chain in map(np.array, permutations(tied)):
                if (miles_apart(ends[chain[:-1]], starts[chain[1:]]) <= TOUCHING).all():
                    places[tied] = chain
                    break
    return segments.iloc[places]


def _holes(segments: pd.DataFrame) -> Array:
    """The miles to each segment's start from the end of the one before. NaN if that is unknown."""
    return miles_apart(segments[END].shift().to_numpy(float), segments[START].to_numpy(float))


def _check_lengths(segments: pd.DataFrame, table: RawTable) -> None:
    if len(unmeasured := segments.row[~(segments.length > 0)]):
        place = table.place(unmeasured.iloc[0], table.roles["length"])
        raise ValueError(f"{place}: a length above 0 is needed, to find the later mileposts.")


def _check_order(segments: pd.DataFrame, table: RawTable, notes: Notes) -> None:
    """An order that skips or repeats is a fault, unless the two segments are seen to touch."""
    step, road = segments.order.diff().mask(_holes(segments) <= TOUCHING, 1), segments.road.iloc[0]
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


def _check_holes(segments: pd.DataFrame, table: RawTable, notes: Notes) -> None:
    miles, ids = _holes(segments), segments.id.str.upper().tolist()
    scale, unit = (KM_IN_A_MILE, "km") if table.unit("length") in ("km", "m") else (1, "miles")
    holes = [
        f"{ids[j - 1]} ends {scale * miles[j]:.2f} {unit} from the start of {ids[j]}"
        for j in np.flatnonzero(miles > TOUCHING)
    ]
    if holes:
        notes.say(
            "check",
            f"By their coordinates, some segments do not meet: {listing(holes)}. If segments are "
            "missing or out of order there, the later mileposts are wrong. Mend the list, or add "
            "a column called milepost.",
            kind="holes",
        )


def _check_versions(versions: pd.DataFrame, notes: Notes) -> None:
    by_id = versions.groupby("id")
    changed = (by_id.length.max() > 1.01 * by_id.length.min()) | (by_id.order.nunique() > 1)
    if changed.any():
        notes.say(
            "check",
            "Segments listed again with another length or order, where the first row was used: "
            f"{listing(changed.index[changed].str.upper())}.",
            kind="segments",
        )
