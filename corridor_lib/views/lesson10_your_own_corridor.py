"""Lesson 10: a road's own readings, and a plan drawn against them."""

import re
from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .._support.validate import Array
from ..exact.optimum import Plan, optimize
from ..files.plan_files import plan_unit
from ..model.evaluation import expected_error
from ..traffic.readings import Readings
from ..traffic.replay import Replay, even_design
from ..traffic.report import counted, listing
from .drawing.explorer import Explorer, choice, slider, text_box
from .drawing.picture import picture
from .drawing.stage import Draw
from .drawing.style import (
    BLUE,
    END,
    EVEN,
    FAILED,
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


@picture(height=5.2)
def readings_figure(figure: Figure, readings: Readings) -> str:
    """The speeds over space and time, above each station's share of outages."""
    field, bars = figure.subplots(2, sharex=True, height_ratios=[3, 1])
    _draw_speeds(field, readings)
    _draw_outages(bars, readings)
    _label_mileposts(bars, readings.mileposts, readings.unit)
    x, outage = readings.mileposts, readings.outage
    slowest = np.argmin(
        [np.nanmean(v) if q < 1 else np.inf for v, q in zip(readings.speeds.T, outage, strict=True)]
    )
    return (
        f"Speeds at {counted(len(x), 'station')} over {counted(len(readings.days), 'day')}, with "
        f"gaps where a station was not observed. The slowest station is at {x[slowest]:g}. "
        f"Outages range from {outage.min():.0%} to {outage.max():.0%} of the time."
    )


@picture(height=3.4)
def plan_figure(figure: Figure, plan: Plan) -> str:
    """A plan and even spacing, above each candidate site's failure probability."""
    road, bars = figure.subplots(2, sharex=True)
    x = plan.sites.mileposts
    draw_roads(road, x[0], x[-1], ["plan", "even spacing"])
    bars.vlines(x[1:-1], 0, plan.sites.q[1:-1], color=RED, linewidth=5 if len(x) < 60 else 1)
    bars.set(ylabel="failure\nprobability q", ylim=(0, max(0.05, 1.1 * plan.sites.q.max())))
    _label_mileposts(bars, x, plan_unit(plan))
    _legend(figure, kept=bool(plan.keep))
    return _draw_plan(road, plan)


@picture(height=3.4)
def replay_figure(figure: Figure, result: Replay) -> str:
    """The replayed error of a plan and of even spacing on each test day, and the prediction."""
    ax = figure.subplots()
    days = np.arange(len(result.days))
    ax.plot(days, result.plan.by_day, label="plan", **WORKING)
    ax.plot(days, result.even.by_day, label="even spacing", **EVEN)
    ax.axhline(result.plan.predicted, color=BLUE, linestyle="--", label="predicted for the plan")
    every = slice(None, None, -(-len(days) // 6))
    ax.set_xticks(days[every], result.days[every], parse_math=False, size=10)
    ax.set(
        xlabel="test day",
        ylabel="mean error that day\n(speed² × length)",
        xlim=(-0.5, len(days) - 0.5),
    )
    ax.set_ylim(0, 1.08 * ax.get_ylim()[1])
    figure.legend(loc="outside lower center", ncols=3)
    return (
        f"Daily errors on {counted(len(days), 'test day')}. The plan averages "
        f"{result.plan.replayed:.0f}, against {result.plan.predicted:.0f} predicted and "
        f"{result.even.replayed:.0f} for even spacing."
    )


class PlanExplorer(Explorer):
    """Choose N, the sensors to keep and the stations to leave out. ``plan`` is the one shown."""

    def __init__(self, readings: Readings) -> None:
        self.readings = readings
        self.plan: Plan | None = None
        self._sites = lru_cache(maxsize=4)(readings.sites)
        live = int((readings.outage < 1).sum())
        if live < 3:
            raise ValueError(
                f"Only {counted(live, 'station')} reported, and a plan needs one between two ends."
            )
        most = live - 2
        controls = {
            "n": slider("sensors N", min(6, (most + 1) // 2), 0, most),
            "q": choice("failure probability q", ["measured", "0.05", "0.1", "0.2", "0.3", "0.5"]),
            "keep": text_box("keep sensors at", "none", "mileposts, then Enter"),
            "exclude": text_box("leave out stations at", "none", "mileposts, then Enter"),
        }
        super().__init__(self._scene, controls, height=4.8)

    def plan_for(self, readings: Readings) -> Plan:
        """The plan that the controls ask for, on these readings."""
        values = self.values
        q = None if values["q"] == "measured" else float(values["q"])
        sites_of = self._sites if readings is self.readings else readings.sites
        sites = sites_of(q, _mileposts(values["exclude"]))
        return optimize(
            sites, values["n"], _mileposts(values["keep"]), time_limit=3, progress=False
        )

    def _scene(self, figure: Figure) -> Draw:
        field, bars, road = figure.subplots(3, sharex=True, height_ratios=[2.2, 1, 1.1])
        x = self.readings.mileposts
        _draw_speeds(field, self.readings)
        _draw_outages(bars, self.readings)
        road.set(title=" ", ylim=(1.6, -0.6))
        road.set_yticks([0, 1], ["plan", "even spacing"])
        _label_mileposts(road, x, self.readings.unit)
        _legend(figure, kept=True)
        limits = road.get_xlim()

        def draw(**_: object) -> str:
            self.plan = None
            self.plan = plan = self.plan_for(self.readings)
            draw_roads(
                road, plan.sites.mileposts[0], plan.sites.mileposts[-1], ["plan", "even spacing"]
            )
            road.set_xlim(limits)
            said = _draw_plan(road, plan)
            if used := sorted(set(self.readings.suspects) & set(plan.sites.mileposts.tolist())):
                said += f" Suspect stations still in use: {listing(used)}."
            if not plan.sites.q.any():
                said += " No outage is recorded, so choose a q."
            return said

        return draw


def _draw_plan(road: Axes, plan: Plan) -> str:
    even = even_design(plan)
    size: dict[str, Any] = {"markersize": 4} if plan.n > 40 else {}
    for row in 0, 1:
        draw_sensors(road, plan.sites.mileposts[1:-1], row, **SITE)
    draw_sensors(road, np.setdiff1d(plan.positions, plan.keep), **size)
    draw_sensors(road, plan.keep, **KEPT)
    draw_sensors(road, even, 1, **(EVEN | size))
    error, rival = (
        f"{value:,.0f}" if value >= 1e4 else f"{value:.4g}"
        for value in (plan.expected_error, expected_error(plan.sites, even))
    )
    if not road.get_title("left"):
        road.set_title(" ")
    headline(
        road,
        f"N = {plan.n}: expected error {error}, against {rival} for even spacing",
    )
    proof = "which is proved best" if plan.optimal else f"at most {plan.gap:.1%} above the best"
    where = f"Sensors at {listing(plan.positions, 20)}" if len(plan.positions) else "The ends alone"
    return f"{where} give an expected error of {error}, {proof}. Even spacing gives {rival}."


def _draw_speeds(ax: Axes, readings: Readings) -> None:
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
    ax.set(ylabel="time (days)", ylim=(len(day), 0), xlim=edges[[0, -1]])
    part = f" The first {len(day):,} of {len(readings.day):,} steps." * (
        len(day) < len(readings.day)
    )
    ax.set_title(f"Time runs downwards. Red hatching: not observed.{part}")


def _draw_outages(ax: Axes, readings: Readings) -> None:
    x, percent = readings.mileposts, 100 * readings.outage
    live = percent < 100
    top = max(5.0, 1.2 * percent[live].max())
    ax.vlines(x[live], 0, percent[live], color=RED, linewidth=5 if len(x) < 60 else 1)
    ax.set(ylabel="outages\n(% of time)", ylim=(0, top))
    if not live.all():
        ax.plot(x[~live], np.full((~live).sum(), top), clip_on=False, **FAILED)
        ax.set_title("A cross marks a station that was never observed.", size=10, pad=9)
    elif not percent.any():
        ax.text(0.5, 0.5, "no outage is recorded", ha="center", va="center", transform=ax.transAxes)


def _label_mileposts(ax: Axes, x: Array, unit: str | None) -> None:
    ax.set_xlabel(f"milepost ({ {'mi': 'miles', None: 'as given'}.get(unit, unit) })")
    if len(x) > 1 and np.diff(x).min() > 0.017 * np.ptp(x):
        upright = np.diff(x).min() > 0.011 * np.ptp(x) * max(len(f"{at:g}") for at in x)
        ax.set_xticks(x, [f"{at:g}" for at in x], size=8, rotation=0 if upright else 90)


def _legend(figure: Figure, kept: bool) -> None:
    handles = [
        key("sensor", **WORKING),
        *[key("kept sensor", **KEPT)] * kept,
        key("evenly spaced", **EVEN),
        key("candidate site", **SITE),
        key("end", **END),
    ]
    figure.legend(handles=handles, loc="outside lower center", ncols=5)


def _mileposts(typed: str) -> tuple[float, ...]:
    words = re.split(r"[\s,;\[\]]+", typed.casefold())
    try:
        return tuple(float(word) for word in words if word not in ("", "none"))
    except ValueError:
        raise ValueError(f"type mileposts such as 12.5, 14, not {typed!r:.60}.") from None
