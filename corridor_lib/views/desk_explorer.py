"""The desk's controls and picture: from one road's readings to the plan on show."""

from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from .. import Plan, Readings, optimize
from ..traffic.data_sites import SitesFromData
from ..traffic.modelling import ERRORS
from ..traffic.new_sites import without
from ..traffic.report import counted, from_probes, listing
from ..traffic.rivals import rivals_of
from . import lesson10_your_own_corridor as figures
from .desk_inputs import button, reason, text_box, typed_mileposts
from .drawing.explorer import Draw, Explorer, choice, slider, tick_box
from .drawing.style import draw_roads, legend, round_up

CHANCES = "0.05", "0.1", "0.2", "0.3", "0.5"
MOST_NEW = 20
HINT = "mileposts or ids, then Enter"


class PlanExplorer(Explorer):
    """Choose N, the sensors to keep and the stations to leave out. ``plan`` is the one shown.

    With the box ticked, every station in use stays, and N counts the sensors to add.
    """

    def __init__(self, readings: Readings) -> None:
        self.readings = readings
        self.plan: Plan | None = None
        self._sites = lru_cache(maxsize=4)(_sites)
        self._probes = from_probes(readings.report)
        live = int((readings.outage < 1).sum())
        if live < 3:
            raise ValueError(
                f"Only {counted(live, 'station')} reported, and a plan needs one between two ends."
            )
        self._most = live - 2
        chances = CHANCES if self._probes else ("measured", *CHANCES)
        controls = {
            "n": slider("sensors N", min(6, (self._most + 1) // 2), 0, self._most),
            "q": choice("failure probability q", chances),
            "keep": text_box("keep sensors at", HINT, 420, indent=170),
            "exclude": text_box("leave out stations at", HINT, 420, indent=170),
            "error": choice("kind of error", ERRORS),
            "between": tick_box("add new sensors between stations"),
        }
        controls["between"].observe(self._relabel, "value")
        self.suspects = {
            x: button(f"Leave out {x:.10g}", self._leave_out, x) for x in readings.suspects
        }
        super().__init__(self._scene, controls, height=5.2)

    def _leave_out(self, milepost: float) -> None:
        box = self.controls["exclude"]
        box.value = f"{box.value}, {milepost:.12g}".lstrip(", ")

    def plan_for(self, readings: Readings) -> Plan:
        """The plan that the controls ask for, on these readings."""
        values = self.values
        q = None if values["q"] == "measured" else float(values["q"])
        exclude, between = typed_mileposts(values["exclude"], readings), values["between"]
        sites = self._sites(readings, q, exclude, values["error"], between)
        if between:
            keep = np.setdiff1d(sites.mileposts[1:-1], sites.new)
            return optimize(sites, len(keep) + values["n"], keep, time_limit=3, progress=False)
        kept = typed_mileposts(values["keep"], readings)
        return optimize(sites, values["n"], kept, time_limit=3, progress=False)

    def _relabel(self, change: Any) -> None:
        self.controls["keep"].disabled = change.new
        self.controls["n"].description = "new sensors N" if change.new else "sensors N"
        self.controls["n"].max = max(self._most, MOST_NEW) if change.new else self._most

    def _scene(self, figure: Figure) -> Draw:
        field, bars, road = figure.subplots(3, sharex=True, height_ratios=[2.2, 1, 1.1])
        figures.draw_speeds(field, self.readings)
        figures.draw_outages(bars, self.readings)
        strips = ["plan", "its rival"]  # The title names the rival, which changes with the plan.
        road.set(title=" \n \n ", ylim=(1.6, -0.6))
        road.set_yticks([0, 1], strips)
        figures.label_mileposts(road, self.readings.mileposts, self.readings.unit)
        shown = "sensor", "new sensor", "evenly spaced", "kept sensor", "site", "end"
        legend(figure, {label: figures.LOOKS[label] for label in shown})
        limits = road.get_xlim()

        def draw(**_: object) -> str:
            self.plan = None
            try:
                plan = self.plan_for(self.readings)
            except (Exception, KeyboardInterrupt) as fault:  # The old picture must not stay.
                raise ValueError(reason(fault)) from fault
            draw_roads(road, plan.sites.mileposts[0], plan.sites.mileposts[-1], strips)
            said = figures.draw_plan(road, plan, rivals_of(plan)[-1:])
            road.set_xlim(limits)
            self.plan = plan
            return " ".join([*plan.sites._headline(plan).values(), said, *self._doubts(plan)])

        return draw

    def _doubts(self, plan: Plan) -> list[str]:
        findings = SitesFromData.of(plan.sites).report.findings
        used = [found.milepost for found in findings if found.kind == "suspect"]
        for milepost, offer in self.suspects.items():
            offer.disabled = milepost not in used
        said = [f"Suspect stations still in use: {listing(used)}."] if used else []
        if left_out := typed_mileposts(self.values["exclude"], self.readings):
            said.append(f"Stations left out: {listing(left_out, 20)}.")
        if self._probes:
            said.append("Probe data cannot show how often a sensor fails, so choose a q.")
        elif not plan.sites.q.any():
            said.append("No outage is recorded, so choose a q.")
        return said


def _sites(
    readings: Readings, q: float | None, exclude: tuple[float, ...], error: Any, between: bool
) -> SitesFromData:
    stations = readings.mileposts[without(readings.mileposts, exclude) & (readings.outage < 1)]
    if not between or len(stations) < 2:
        return readings.sites(q, exclude, error=error)
    # The sites are the stations, and up to 100 round mileposts. A dead station's place is free too.
    step = round_up(np.ptp(stations) / 101)
    grid = step * np.arange(np.ceil(stations[0] / step), stations[-1] / step)
    at = [*stations, *grid.clip(stations[0], stations[-1])]
    return readings.sites(q, np.setdiff1d(readings.mileposts, stations), at=at, error=error)
