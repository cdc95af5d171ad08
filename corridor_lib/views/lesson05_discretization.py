"""Lesson 05: from the running count to mileposts, and on to candidate sites."""

import numpy as np
from matplotlib.figure import Figure

from .. import discretize, expected_error, solve_continuum, two_bottlenecks
from ..continuum.discretization import running_count
from .drawing.explorer import Draw, Explorer, slider, tick_box
from .drawing.style import BLUE, GREY, SITE, draw_roads, draw_sensors


def discretization_explorer() -> Explorer:
    """Read sensors off the running count, then move them to evenly spaced candidate sites."""
    controls = {
        "n": slider("sensors N", 8, 1, 19),
        "sites": slider("sites J (ends included)", 21, 21, 101, 4),
        "average": tick_box("use the average charge"),
    }
    return Explorer(_scene, controls, height=4.4)


def _scene(figure: Figure) -> Draw:
    road = two_bottlenecks()
    count, roads = figure.subplots(2, sharex=True, height_ratios=[3, 1])
    draw_roads(roads, road.start, road.end, ["anywhere", "on sites"])
    roads.set_xlabel("milepost (miles); ticks are candidate sites")
    count.set(title="A sensor stands wherever the running count reaches a whole number")
    count.set(ylabel="running count\nF(x) (gaps)", yticks=range(0, 21, 2), ylim=(0, 20.5))

    def draw(n: int, sites: int, average: bool) -> str:
        ca = solve_continuum(road, n, nodes=121)
        candidates = road.sites(np.linspace(road.start, road.end, sites))
        free, rounded = discretize(ca), discretize(ca, candidates)
        x, gaps = running_count(ca)
        count.plot(x[::40], gaps[::40], color=BLUE)
        whole = np.arange(1, n + 1)
        count.hlines(whole, -1, free, color=GREY, linewidth=0.8)
        count.vlines(free, 0, whole, color=GREY, linewidth=0.8)
        count.plot(free, whole, "o", color=BLUE, markersize=6)
        roads.plot([free, rounded], [0, 1], color=GREY, linewidth=0.8)
        draw_sensors(roads, candidates.mileposts[1:-1], 1, **SITE)
        draw_sensors(roads, free, 0)
        draw_sensors(roads, rounded, 1)
        charged = two_bottlenecks(charge="average") if average else road
        before, after = expected_error(charged, free), expected_error(charged, rounded)
        return (
            f"With sensors anywhere, the exact error is {before:.1f}. On sites "
            f"{road.length / (sites - 1):.2f} miles apart, it is {after:.1f}. "
            f"That is a change of {after / before - 1:+.1%}."
        )

    return draw
