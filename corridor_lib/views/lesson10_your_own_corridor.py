"""Lesson 10: a road's own readings, and a plan drawn against them."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .._support.validate import Array, instance
from ..exact.optimum import Plan
from ..model.purchases import amount
from ..traffic.data_sites import SitesFromData, rival_of
from ..traffic.readings import Readings
from ..traffic.replay import Replay
from ..traffic.report import counted, from_probes, listing
from .drawing.comparison import RING
from .drawing.picture import Picture, picture
from .drawing.style import (
    BLUE,
    END,
    EVEN,
    FAILED,
    GREEN,
    INK,
    ORANGE,
    PURPLE,
    RED,
    SITE,
    SKY,
    WORKING,
    draw_roads,
    draw_sensors,
    headline,
    key,
)

SHOWN_STEPS = 4032  # Two weeks of 5-minute data. More would only blur.
KEPT: dict[str, Any] = WORKING | {"marker": "^", "markersize": 10}
NEW: dict[str, Any] = WORKING | {"marker": "*", "markersize": 15, "color": GREEN}
LOOKS = {"sensor": WORKING, "new sensor": NEW, "evenly spaced": EVEN}
ALWAYS = {"kept sensor": KEPT, "dead": FAILED, "site": SITE, "end": END}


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
    slowest = np.argmin(
        [np.nanmean(v) if q < 1 else np.inf for v, q in zip(readings.speeds.T, outage, strict=True)]
    )
    gaps = f"Outages range from {outage.min():.0%} to {outage.max():.0%} of the time."
    return (
        f"Speeds at {counted(len(x), 'station')} over {counted(len(readings.days), 'day')}. The "
        f"slowest station is at {x[slowest]:g}. {gaps if outage.any() else 'None has an outage.'}"
    )


def plan_figure(plan: Plan, readings: Readings | None = None) -> Picture:
    """A plan and even spacing, below any ``readings``, and above each site's q if that varies.

    A plan from ``spend`` shows each kind by its shape, beside the best rule of thumb for the money.
    """
    instance(plan, "plan", Plan)
    if readings is not None:
        instance(readings, "readings", Readings)
    varies = len(set(plan.sites.q[1:-1])) > 1 or bool(plan._spending)
    inches = {"speeds": 2.2 * (readings is not None), "road": 0.9, "q": 1.0 * varies}
    panels = {name: height for name, height in inches.items() if height}
    return picture(height=1.6 + sum(panels.values()))(_plan_panels)(panels, plan, readings)


def _plan_panels(
    figure: Figure, panels: dict[str, float], plan: Plan, readings: Readings | None
) -> str:
    rows = figure.subplots(
        len(panels), sharex=True, height_ratios=[*panels.values()], squeeze=False
    )
    axes, sites = dict(zip(panels, rows[:, 0], strict=True)), SitesFromData.of(plan.sites)
    x, q, said = sites.mileposts, sites.q, draw_plan(axes["road"], plan)
    said = f"{sites._headline(plan).get('result', '')} {said}".strip()
    label_mileposts(rows[-1, 0], x, sites.unit)
    plan_legend(figure, _looks(axes["road"], plan))
    if bars := axes.get("q"):
        shown = sites.index(plan.positions) if plan._spending else np.arange(1, len(x) - 1)
        bars.vlines(x[shown], 0, q[shown], color=RED, linewidth=5 if len(shown) < 60 else 1)
        label = "q as\nbought" if plan._spending else "failure\nprobability q"
        bars.set(ylabel=label, ylim=(0, 1.1 * q[shown].max(initial=0.05)))
    elif len(x) > 2:
        axes["road"].set_xlabel(f"{axes['road'].get_xlabel()}; q = {q[1]:.3g} at every site")
    if readings is not None:
        draw_speeds(axes["speeds"], readings)
    return said


@picture(height=3.4)
def replay_figure(figure: Figure, result: Replay) -> str:
    """The replayed error of a plan and of even spacing on each test day, and the prediction."""
    instance(result, "result", Replay)
    ax = figure.subplots()
    days = np.arange(len(result.days))
    ax.plot(days, result.plan.by_day, label="plan", **WORKING)
    ax.plot(days, result.even.by_day, label="even spacing", **EVEN)
    ax.axhline(result.plan.predicted, color=BLUE, linestyle="--", label="predicted for the plan")
    every = slice(None, None, -(-len(days) // 6))
    ax.set_xticks(days[every], result.days[every], parse_math=False, size=10)
    ax.set(
        xlabel="test day",
        ylabel=f"mean error that day\n({result.error_unit or 'speed² × length'})",
        xlim=(-0.5, len(days) - 0.5),
    )
    ax.set_ylim(0, 1.08 * ax.get_ylim()[1])
    figure.legend(loc="outside lower center", ncols=3)
    return (
        f"Daily errors on {counted(len(days), 'test day')}. The plan's run from "
        f"{result.plan.by_day.min():.0f} to {result.plan.by_day.max():.0f}, and "
        f"{result.plan.predicted:.0f} was predicted. Those of even spacing run from "
        f"{result.even.by_day.min():.0f} to {result.even.by_day.max():.0f}."
    )


def draw_plan(road: Axes, plan: Plan) -> str:
    """The plan on one strip of road and its rival on another, and a sentence on both."""
    sites, money = SitesFromData.of(plan.sites), plan._spending
    rule, rival, rivals_error = rival_of(plan)
    name = "rule of thumb" if money else rule
    draw_roads(road, sites.mileposts[0], sites.mileposts[-1], ["plan", name])
    _draw_design(road, plan, dict.fromkeys(plan.keep, "") | plan.bought, 0)
    _draw_design(road, plan, rival, 1)

    errors = plan.expected_error, rivals_error, sites.e[0, -1]
    error, other = (f"{value:,.0f}" if value >= 1e4 else f"{value:.4g}" for value in errors[:2])
    error = f"{error} {sites._error_unit}".strip()
    count, where = _counted_and_listed(plan)
    lines = [f"{count}: expected error {error}; {name} {other}"]
    if sites._from_speeds:
        own, theirs, bare = map(sites._plain, errors)
        kind = sites.error.capitalize()
        lines.insert(0, f"{kind} missed by {own}; {name} {theirs}; the ends alone {bare}")
    if not road.get_title("left"):
        road.set_title("\n".join(" " * len(lines)))
    headline(road, "\n".join(lines))
    proof = "which is proved best" if plan.optimal else f"at most {plan.gap:.1%} above the best"
    rule = f"The rule of thumb, {rule}," if money else "Even spacing"
    return f"{where} give an expected error of {error}, {proof}. {rule} gives {other}."


def _counted_and_listed(plan: Plan) -> tuple[str, str]:
    """The plan's sensors in a word or two, and then with their mileposts."""
    if plan._spending:
        cost, bought = amount(plan.cost), (f"{kind} at {x:g}" for x, kind in plan.bought.items())
        return f"Cost {cost}", f"Purchases for {cost} ({listing(bought, 20) or 'none'})"
    unbuilt, count = SitesFromData.of(plan.sites).new, len(plan.positions)
    new = np.intersect1d(list(plan.bought), unbuilt)
    where = f"Sensors at {listing(plan.positions, 20)}" if count else "The ends alone"
    if 0 < len(new) < count:
        where = f"New sensors at {listing(new, 20)}, with {counted(count - len(new), 'other')},"
    return f"{len(new)} new of {count}" if unbuilt else f"N = {plan.n}", where


def _draw_design(road: Axes, plan: Plan, design: Mapping[float, str], row: int) -> None:
    """The plan's own design in row 0, or its rival's. A kept sensor has no kind."""
    money = plan._spending
    sites = SitesFromData.of(money.before if money else plan.sites)
    x, size = sites.mileposts, {"markersize": 4} if plan.n > 40 else {}
    kept = [at for at in plan.keep if design.get(at) == ""]
    dead, placed = np.intersect1d(kept, x[sites.q == 1]), np.setdiff1d(list(design), kept)
    draw_sensors(road, np.setdiff1d(x[1:-1], sites.new), row, **SITE)
    draw_sensors(road, np.setdiff1d(kept, dead), row, **(KEPT | size))
    draw_sensors(road, dead, row, **(FAILED | size))
    if money:
        draw_purchases(road, design, [kind.name for kind in money.sensors], plan.keep, row)
    elif row:
        draw_sensors(road, placed, row, **(EVEN | size))
    else:
        draw_sensors(road, np.setdiff1d(placed, sites.new), **size)
        draw_sensors(road, np.intersect1d(placed, sites.new), **(NEW | size))


def kind_look(kind: int) -> dict[str, Any]:
    """The shape and colour of the first, second, ... kind of sensor on offer."""
    colours = BLUE, ORANGE, GREEN, PURPLE, SKY, RED, INK
    return WORKING | {"marker": "oPDv*p<>d"[kind % 9], "color": colours[kind % 7], "markersize": 9}


def draw_purchases(
    road: Axes, bought: Mapping[float, str], kinds: Sequence[str], keep: Sequence[float], row: int
) -> None:
    """Each purchase in the shape of its kind. A repair has a ring round it."""
    for kind, name in enumerate(kinds):
        draw_sensors(road, [x for x in bought if bought[x] == name], row, **kind_look(kind))
    draw_sensors(road, [x for x in keep if bought.get(x)], row, **RING)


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
    ticks, labels = _time_ticks(readings, len(day))
    ax.set_yticks(ticks, labels, size=9, parse_math=False)
    ax.set(ylabel="day and time" if day.any() else "time", ylim=(len(day), 0), xlim=edges[[0, -1]])
    part = f" First {len(day):,} of {len(readings.day):,} steps." * (len(day) < len(readings.day))
    gaps = " Red hatching: not observed." * bool(np.isnan(speeds).any())
    ax.set_title(f"Time runs downwards. Dark is slow.{gaps}{part}")


def _time_ticks(readings: Readings, steps: int) -> tuple[list[int], list[str]]:
    """Up to five steps that begin a day or, within one day, an hour, and their labels."""
    day, times = readings.day[:steps], readings._times
    parts = day if day.any() or times is None else times[:steps].astype("M8[h]")
    starts = np.unique(parts, return_index=True)[1]
    ticks = starts[:: -(-len(starts) // 5)].tolist()
    names = (readings.days[day[t]] if parts is day else "" for t in ticks)
    clocks = ("" if times is None else str(times[t])[11:16] for t in ticks)
    return ticks, [
        f"{name if len(name) < 15 else '…' + name[-13:]} {clock}".strip()
        for name, clock in zip(names, clocks, strict=True)
    ]


def draw_outages(ax: Axes, readings: Readings) -> None:
    x, percent = readings.mileposts, 100 * readings.outage
    live = percent < 100
    top = max(5.0, 1.2 * percent[live].max())
    ax.vlines(x[live], 0, percent[live], color=RED, linewidth=5 if len(x) < 60 else 1)
    lacking = "no probes" if from_probes(readings.report) else "outages"
    ax.set(ylabel=f"{lacking}\n(% of time)", ylim=(0, top))
    if not live.all():
        ax.plot(x[~live], np.full((~live).sum(), top), clip_on=False, **FAILED)
        ax.set_title("A cross marks a station that was never observed.", size=10, pad=9)
    elif not percent.any():
        ax.text(0.5, 0.5, "no outage is recorded", ha="center", va="center", transform=ax.transAxes)


def label_mileposts(ax: Axes, x: Array, unit: str | None) -> None:
    ax.set_xlabel(f"milepost ({ {'mi': 'miles', None: 'as given'}.get(unit, unit) })")
    if len(x) > 1 and np.diff(x).min() > 0.017 * np.ptp(x):
        upright = np.diff(x).min() > 0.011 * np.ptp(x) * max(len(f"{at:g}") for at in x)
        ax.set_xticks(x, [f"{at:g}" for at in x], size=8, rotation=0 if upright else 90)


def plan_legend(figure: Figure, looks: Mapping[str, dict[str, Any]]) -> None:
    handles = [key(label.replace("$", r"\$"), **look) for label, look in looks.items()]
    columns = 6 if len("".join(looks)) < 66 else 3
    figure.legend(handles=handles, loc="outside lower center", ncols=columns, columnspacing=1.2)


def _looks(road: Axes, plan: Plan) -> dict[str, dict[str, Any]]:
    """The legend's entries for what is on the ``road``, with each kind's number and cost."""
    looks = LOOKS | ALWAYS
    if money := plan._spending:
        looks = {}
        for kind, sensor in enumerate(money.sensors):
            costs = [bought.cost for bought in money.purchases if bought.name == sensor.name]
            name = " ".join(sensor.name.split())[:24]
            looks[f"{len(costs)} × {name}: {amount(round(sum(costs), 2))}"] = kind_look(kind)
        looks |= {"repair": WORKING | RING} | ALWAYS
    drawn = {
        (line.get_marker(), line.get_color()) for line in road.lines if np.size(line.get_xdata())
    }
    return {
        label: look for label, look in looks.items() if (look["marker"], look["color"]) in drawn
    }
