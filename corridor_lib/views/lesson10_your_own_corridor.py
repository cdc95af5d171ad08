"""Lesson 10: a road's own readings, and a plan drawn against them."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .. import Plan, Readings
from .._support.arrays import Array
from .._support.validate import instance
from ..exact.optimum import spending_of
from ..model.purchases import amount
from ..traffic.data_sites import SitesFromData, new_sensors
from ..traffic.replay import Replay
from ..traffic.report import counted, from_probes, listing
from ..traffic.rivals import Rival, rivals_of
from .drawing import style
from .drawing.comparison import RING
from .drawing.picture import picture
from .drawing.style import RED, WORKING, draw_roads, draw_sensors, headline, legend

SHOWN_STEPS = 4032  # Two weeks of 5-minute data. More would only blur.
LOOKS = {
    "sensor": WORKING,
    "new sensor": WORKING | {"marker": "*", "markersize": 15, "color": style.GREEN},
    "evenly spaced": style.EVEN,
    "kept sensor": WORKING | {"marker": "^", "markersize": 10},
    "repair": WORKING | RING,
    "dead": style.FAILED,
    "site": style.SITE,
    "end": style.END,
}
FAIR_RIVAL = style.EVEN | {"marker": "v", "markersize": 9, "color": style.PURPLE}


@picture(height=5.2)
def readings_figure(figure: Figure, readings: Readings) -> str:
    """The speeds over space and time, above each station's share of outages if there are any."""
    instance(readings, "readings", Readings)
    x, outage = readings.mileposts, readings.outage
    heights = [3, 1] if outage.any() else [1]
    panels = figure.subplots(len(heights), sharex=True, height_ratios=heights, squeeze=False)[:, 0]
    draw_speeds(panels[0], readings)
    if outage.any():
        draw_outages(panels[1], readings)
    label_mileposts(panels[-1], x, readings.unit)
    slowest = x[outage < 1][np.nanmean(readings.speeds[:, outage < 1], axis=0).argmin()]
    gaps = f"Outages range from {outage.min():.0%} to {outage.max():.0%} of the time."
    return (
        f"Speeds at {counted(len(x), 'station')} over {counted(len(readings.days), 'day')}. The "
        f"slowest station is at {slowest:g}. {gaps if outage.any() else 'None has an outage.'}"
    )


@picture(height=1.6)
def plan_figure(figure: Figure, plan: Plan, readings: Readings | None = None) -> str:
    """A plan and its rivals, below any ``readings``, and above each site's q if that varies.

    A plan from ``spend`` shows each kind by its shape, beside the best rule of thumb for the money.
    """
    instance(plan, "plan", Plan)
    if readings is not None:
        instance(readings, "readings", Readings)
    sites, money, rivals = SitesFromData.of(plan.sites), spending_of(plan), rivals_of(plan)
    x, q = sites.mileposts, sites.q
    varies = len(set(q[1:-1])) > 1 or bool(money)
    panels = {} if readings is None else {"speeds": 2.2}
    panels["road"] = 0.45 * (1 + len(rivals))
    if varies:
        panels["q"] = 1.0
    figure.set_figheight(1.6 + sum(panels.values()))
    mosaic: Any = [[name] for name in panels]
    axes = figure.subplot_mosaic(mosaic, sharex=True, height_ratios=[*panels.values()])
    road = axes["road"]
    draw_roads(road, x[0], x[-1], ["plan", *map(_label, rivals)])
    said = draw_plan(road, plan, rivals)
    label_mileposts(axes.get("q", road), x, sites.unit)
    drawn = {"end", *(line.get_label() for line in road.lines)}
    legend(figure, _kinds(plan, drawn) | {n: LOOKS[n] for n in LOOKS if n in drawn})
    if varies:
        shown = sites.index(plan.positions if money else x[1:-1])
        label = "q as\nbought" if money else "failure\nprobability q"
        _draw_bars(axes["q"], x[shown], q[shown], label, least=0.05)
    elif len(x) > 2:
        road.set_xlabel(f"{road.get_xlabel()}; q = {q[1]:.3g} at every site")
    if readings is not None:
        draw_speeds(axes["speeds"], readings)
    return f"{sites._yardstick.result(plan.expected_error)} {said}" if sites._from_speeds else said


@picture(height=3.4)
def replay_figure(figure: Figure, result: Replay) -> str:
    """The replayed error of a plan and of its rivals on each test day, and the prediction."""
    instance(result, "result", Replay)
    ax = figure.subplots()
    days = np.arange(len(result.days))
    ax.plot(days, result.plan.by_day, label="plan", **WORKING)
    for rival, look in zip(result._rivals, (style.EVEN, FAIR_RIVAL), strict=False):
        ax.plot(days, rival.score.by_day, label=rival.name.removeprefix("the "), **look)
    ax.axhline(result.plan.predicted, label="predicted for the plan", color=style.BLUE, ls="--")
    every = slice(None, None, -(-len(days) // 6))
    ax.set_xticks(days[every], result.days[every], parse_math=False, size=10)
    ax.set(xlabel="test day", xlim=(-0.5, len(days) - 0.5))
    ax.set_ylabel(f"mean error that day\n({result._error_unit})")
    ax.set_ylim(0, 1.08 * ax.get_ylim()[1])
    figure.legend(loc="outside lower center", ncols=4)
    theirs = (f"{r.introduced} runs from {_range(r.score.by_day)}." for r in result._rivals)
    return (
        f"Daily errors on {counted(len(days), 'test day')}. The plan's run from "
        f"{_range(result.plan.by_day)}, and {result.plan.predicted:.0f} was predicted. "
        f"{' '.join(theirs)}"
    )


def _range(errors: Array) -> str:
    return f"{errors.min():.0f} to {errors.max():.0f}"


def draw_plan(road: Axes, plan: Plan, rivals: Sequence[Rival]) -> str:
    """The plan on the first strip of ``road`` and its rivals below, and a sentence on them all."""
    sites = SitesFromData.of(plan.sites)
    _draw_design(road, plan, dict.fromkeys(plan.keep, "") | plan.bought, 0)
    for row, rival in enumerate(rivals, start=1):
        _draw_design(road, plan, rival.design, row)

    error = f"{_rounded(plan.expected_error)} {sites._error_unit}".strip()
    count, where = _counted_and_listed(plan)
    errors = [f"{count}: expected error {error}"]
    for rival in rivals:
        cost = f" (cost {rival.spent})" if rival.spent else ""
        errors.append(f"{_label(rival)} {_rounded(rival.error)}{cost}")
    lines = ["; ".join(errors)]
    if sites._from_speeds:
        lines = [*_misses(plan, sites, rivals), *lines]
    if not road.get_title("left"):
        road.set_title("\n".join(" " * len(lines)))
    headline(road, "\n".join(lines))
    proof = "which is proved best" if plan.optimal else f"at most {plan.gap:.1%} above the best"
    theirs = (f"{rival.introduced} gives {_rounded(rival.error)}." for rival in rivals)
    return f"{where} give an expected error of {error}, {proof}. {' '.join(theirs)}"


def _misses(plan: Plan, sites: SitesFromData, rivals: Sequence[Rival]) -> list[str]:
    """The title's lines in plain units."""
    plain = sites._yardstick.plain
    own = plain(plan.expected_error)
    others = [f"{_label(rival)} {plain(rival.error)}" for rival in rivals]
    others.append(f"the ends alone {plain(sites.e[0, -1])}")
    if sites.error == "speed":
        return ["; ".join([f"Speed missed by {own}", *others])]
    unit = "" if sites._yardstick.unit else ", in no known unit"
    return [
        f"Travel time, as the root of the gaps' summed squared misses{unit}:",
        "; ".join([f"plan {own}", *others]),
    ]


def _label(rival: Rival) -> str:
    return rival.name.removeprefix("the ")


def _rounded(error: float) -> str:
    return f"{error:,.0f}" if error >= 1e4 else f"{error:.4g}"


def _counted_and_listed(plan: Plan) -> tuple[str, str]:
    """The plan's sensors in a word or two, and then with their mileposts."""
    if spending_of(plan):
        cost, bought = amount(plan.cost), (f"{kind} at {x:g}" for x, kind in plan.bought.items())
        return f"Cost {cost}", f"Purchases for {cost} ({listing(bought, 20) or 'none'})"
    new, count = np.intersect1d(plan.positions, new_sensors(plan)), len(plan.positions)
    where = f"Sensors at {listing(plan.positions, 20)}" if count else "The ends alone"
    if 0 < len(new) < count:
        where = f"New sensors at {listing(new, 20)}, with {counted(count - len(new), 'other')},"
    return f"{len(new)} new of {count}" if plan.sites._unbuilt else f"N = {plan.n}", where


def _draw_design(road: Axes, plan: Plan, design: Mapping[float, str], row: int) -> None:
    """The plan's own design in row 0, or a rival's. A kept sensor has no kind."""
    money = spending_of(plan)
    sites = money.before if money else plan.sites
    kept, unbuilt = {x for x in plan.keep if design.get(x) == ""}, set(sites._unbuilt)
    dead, placed = kept & set(sites.mileposts[sites.q == 1]), set(design) - kept
    bare = set(sites.mileposts[1:-1]) - unbuilt - set(design)
    marks = {"site": bare, "kept sensor": kept - dead, "dead": dead}
    if not money:
        own = {"sensor": placed - unbuilt, "new sensor": placed & unbuilt}
        marks |= {"evenly spaced": placed} if row else own
    for label, at in marks.items():
        small = {"markersize": 4} if plan.n > 40 and label != "site" else {}
        draw_sensors(road, [*at], row, label=label if at else "", **(LOOKS[label] | small))
    if money:
        draw_purchases(road, design, [kind.name for kind in money.sensors], plan.keep, row)


def kind_look(kind: int) -> dict[str, Any]:
    """The shape and colour of the first, second, ... kind of sensor on offer."""
    colour = style.SERIES[kind % len(style.SERIES)]["color"]
    return WORKING | {"marker": "oPDv*p<>dhH"[kind % 11], "color": colour, "markersize": 9}


def draw_purchases(
    road: Axes, bought: Mapping[float, str], kinds: Sequence[str], keep: Sequence[float], row: int
) -> None:
    """Each purchase in the shape of its kind. A repair has a ring round it."""
    for kind, name in enumerate(kinds):
        if at := [x for x in bought if bought[x] == name]:
            draw_sensors(road, at, row, label=f"kind {kind}", **kind_look(kind))
    if repairs := [x for x in keep if bought.get(x)]:
        draw_sensors(road, repairs, row, label="repair", **RING)


def draw_speeds(ax: Axes, readings: Readings) -> None:
    x, day = readings.mileposts, readings.day[:SHOWN_STEPS]
    speeds = readings.speeds[: len(day)]
    margin = 0.02 * (np.ptp(x) or 1)
    edges = np.r_[x[0] - margin, (x[:-1] + x[1:]) / 2, x[-1] + margin]
    ax.set_facecolor("white")
    ax.patch.set(hatch="xxxx", edgecolor=RED, linewidth=0)
    top = np.nanmax(readings.speeds)
    mesh = ax.pcolormesh(edges, np.arange(len(day) + 1), speeds, cmap="cividis", vmin=0, vmax=top)
    ax.figure.colorbar(mesh, ax=ax, pad=0.015, label=f"speed ({readings.speed_unit or 'as given'})")
    # Ticks go where a day begins or, within one day, an hour.
    times = readings._times
    parts = day if day.any() or times is None else times[: len(day)].astype("M8[h]")
    starts = np.unique(parts, return_index=True)[1]
    ticks = starts[:: -(-len(starts) // 5)]
    names = (readings.days[day[t]][-14:] if parts is day else "" for t in ticks)
    clocks = ("" if times is None else str(times[t])[11:16] for t in ticks)
    ax.set_yticks(ticks, [*map("{} {}".format, names, clocks)], size=9, parse_math=False)
    ax.set(ylabel="day and time" if day.any() else "time", ylim=(len(day), 0), xlim=edges[[0, -1]])
    title = "Time runs downwards. Dark is slow."
    if np.isnan(speeds).any():
        title += " Red hatching: not observed."
    if len(day) < len(readings.day):
        title += f" First {len(day):,} of {len(readings.day):,} steps."
    ax.set_title(title)


def _draw_bars(ax: Axes, x: Array, heights: Array, label: str, least: float) -> None:
    ax.vlines(x, 0, heights, color=RED, linewidth=5 if len(x) < 60 else 1)
    ax.set(ylabel=label, ylim=(0, max(least, 1.2 * heights.max(initial=0))))


def draw_outages(ax: Axes, readings: Readings) -> None:
    x, percent = readings.mileposts, 100 * readings.outage
    live = percent < 100
    lacking = "no probes" if from_probes(readings.report) else "outages"
    _draw_bars(ax, x[live], percent[live], f"{lacking}\n(% of time)", least=5)
    if not live.all():
        draw_sensors(ax, x[~live], ax.get_ylim()[1], clip_on=False, **style.FAILED)
        ax.set_title("A cross marks a station that was never observed.", size=10, pad=9)
    elif not percent.any():
        ax.text(0.5, 0.5, "no outage is recorded", ha="center", va="center", transform=ax.transAxes)


def label_mileposts(ax: Axes, x: Array, unit: str | None) -> None:
    ax.set_xlabel(f"milepost ({ {'mi': 'miles', None: 'as given'}.get(unit, unit) })")
    if len(x) > 1 and np.diff(x).min() > 0.017 * np.ptp(x):
        upright = np.diff(x).min() > 0.011 * np.ptp(x) * max(len(f"{at:g}") for at in x)
        ax.set_xticks(x, [f"{at:g}" for at in x], size=8, rotation=0 if upright else 90)


def _kinds(plan: Plan, drawn: set[Any]) -> dict[str, dict[str, Any]]:
    """The legend's entry for each kind that is drawn, with the number bought and their cost."""
    money = spending_of(plan)
    if not money:
        return {}
    looks = {}
    for kind, sensor in enumerate(money.sensors):
        if f"kind {kind}" in drawn:
            costs = [bought.cost for bought in money.purchases if bought.name == sensor.name]
            name = " ".join(sensor.name.split())[:24]
            looks[f"{len(costs)} × {name}: {amount(round(sum(costs), 2))}"] = kind_look(kind)
    return looks
