"""Lesson 10: a road's own readings, and a plan drawn against them."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .._support.validate import Array, instance
from ..exact.optimum import Plan
from ..model.evaluation import expected_error
from ..traffic.data_sites import SitesFromData, even_design
from ..traffic.readings import Readings
from ..traffic.replay import Replay
from ..traffic.report import counted, from_probes, listing
from .drawing.picture import Picture, picture
from .drawing.style import (
    BLUE,
    END,
    EVEN,
    FAILED,
    GREEN,
    RED,
    SITE,
    WORKING,
    draw_roads,
    draw_sensors,
    headline,
    key,
)

SHOWN_STEPS = 4032  # Two weeks of 5-minute data. More would only blur.
KEPT: dict[str, Any] = WORKING | {"marker": "^", "markersize": 10}
NEW: dict[str, Any] = WORKING | {"marker": "*", "markersize": 15, "color": GREEN}
ROWS = "plan", "even spacing"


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
    """A plan and even spacing, below any ``readings``, and above each site's q if that varies."""
    instance(plan, "plan", Plan)
    if readings is not None:
        instance(readings, "readings", Readings)
    varies = len(set(plan.sites.q[1:-1])) > 1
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
    plan_legend(figure, kept=bool(plan.keep), new=bool(sites.new))
    if bars := axes.get("q"):
        bars.vlines(x[1:-1], 0, q[1:-1], color=RED, linewidth=5 if len(x) < 60 else 1)
        bars.set(ylabel="failure\nprobability q", ylim=(0, max(0.05, 1.1 * q.max())))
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
    """The plan on one strip of road and even spacing on another, and a sentence on both."""
    sites, even = SitesFromData.of(plan.sites), even_design(plan)
    x, size = sites.mileposts, {"markersize": 4} if plan.n > 40 else {}
    new = np.setdiff1d(np.intersect1d(plan.positions, sites.new), plan.keep)
    draw_roads(road, x[0], x[-1], ROWS)
    for row in 0, 1:
        draw_sensors(road, np.setdiff1d(x[1:-1], sites.new), row, **SITE)
    draw_sensors(road, np.setdiff1d(plan.positions, [*plan.keep, *new]), **size)
    draw_sensors(road, plan.keep, **(KEPT | size))
    draw_sensors(road, new, **(NEW | size))
    both = plan.keep if sites.new else ()
    draw_sensors(road, both, 1, **(KEPT | size))
    draw_sensors(road, np.setdiff1d(even, both), 1, **(EVEN | size))
    errors = plan.expected_error, expected_error(sites, even), sites.e[0, -1]
    error, rival = (f"{value:,.0f}" if value >= 1e4 else f"{value:.4g}" for value in errors[:2])
    plain = ""
    if sites._from_speeds:
        misses = "missed by {}; with even spacing {}; with the ends alone {}\n"
        plain = f"{sites.error.capitalize()} {misses.format(*map(sites._plain, errors))}"
    if not road.get_title("left"):
        road.set_title(" \n " if plain else " ")
    count = f"{len(new)} new of {len(plan.positions)}" if sites.new else f"N = {plan.n}"
    unit = f" {sites.error_unit}" if sites.error_unit else ""
    headline(
        road, f"{plain}{count}: expected error {error}{unit}, against {rival} for even spacing"
    )
    proof = "which is proved best" if plan.optimal else f"at most {plan.gap:.1%} above the best"
    where = f"Sensors at {listing(plan.positions, 20)}" if len(plan.positions) else "The ends alone"
    if 0 < len(new) < len(plan.positions):
        others = counted(len(plan.positions) - len(new), "other")
        where = f"New sensors at {listing(new, 20)}, with {others},"
    return f"{where} give an expected error of {error}{unit}, {proof}. Even spacing gives {rival}."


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
    days, starts = np.unique(day, return_index=True)
    every = slice(None, None, -(-len(days) // 5))
    names = [
        name if len(name) < 15 else f"…{name[-13:]}"
        for name in (readings.days[d] for d in days[every])
    ]
    ax.set_yticks(starts[every], names, size=9, parse_math=False)
    span = "days" if len(days) > 1 else "one day's readings"
    ax.set(ylabel=f"time ({span})", ylim=(len(day), 0), xlim=edges[[0, -1]])
    part = f" First {len(day):,} of {len(readings.day):,} steps." * (len(day) < len(readings.day))
    gaps = " Red hatching: not observed." * bool(np.isnan(speeds).any())
    ax.set_title(f"Time runs downwards. Dark is slow.{gaps}{part}")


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


def plan_legend(figure: Figure, kept: bool, new: bool) -> None:
    handles = [
        key("sensor", **WORKING),
        *[key("kept sensor", **KEPT)] * kept,
        *[key("new sensor", **NEW)] * new,
        key("evenly spaced", **EVEN),
        key("station" if new else "candidate site", **SITE),
        key("end", **END),
    ]
    figure.legend(handles=handles, loc="outside lower center", ncols=6, columnspacing=1.2)
