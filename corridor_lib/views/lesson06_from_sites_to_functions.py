"""Lesson 06: a real road's table, the functions fitted to it, and the plan that follows."""

from collections.abc import Mapping, Sequence
from itertools import cycle

import numpy as np
from matplotlib.figure import Figure

from .._support.validate import instance, number
from ..continuum.discretization import discretize
from ..continuum.relaxation import solve_continuum
from ..model.corridor import Sites
from ..model.error_functions import PowerLaw
from ..model.evaluation import expected_error
from ..model.spacing import even_spacing
from ..traffic.examples import load_example
from .drawing.explorer import Explorer, slider, tick_box
from .drawing.picture import picture
from .drawing.stage import Draw
from .drawing.style import (
    BLUE,
    EVEN,
    FAILED,
    GREEN,
    INK,
    RED,
    SITE,
    draw_roads,
    draw_sensors,
    headline,
    plain_log_ticks,
)

SUSPECT = 291.15
ERROR_UNITS = "mph² × miles"
LINES = (RED, "-"), (BLUE, "--"), (INK, ":"), (GREEN, "-.")


@picture(height=4.0)
def pair_errors_figure(
    figure: Figure, sites: Sites, mark: float, *, lines: Mapping[str, Sequence[float]] | None = None
) -> str:
    """The table as points (x, a), and against a alone, marking the pairs that reach ``mark``.

    With ``lines``, each a pair (p, ln c), only the second picture is drawn, with each c a^p on it.
    """
    instance(sites, "sites", Sites)
    mark = number(mark, "mark")
    j, k = np.triu_indices(len(sites.mileposts), 1)
    left, right, e = sites.mileposts[j], sites.mileposts[k], sites.e[j, k]
    gap = right - left
    *planes, growth = figure.subplots(1, 1 if lines else 2, squeeze=False)[0]
    for plane in planes:
        dots = plane.scatter((left + right) / 2, gap, c=e, s=26, cmap="viridis_r")
        figure.colorbar(dots)
        plane.set_title(f"Colour: pair error ({ERROR_UNITS})")
        plane.set(xlabel="midpoint x (miles)", ylabel="gap a (miles)")
    reaches = (left <= mark) & (mark <= right)
    groups = (reaches, "^", RED, f"span or end at {mark:g}"), (~reaches, "o", BLUE, "the others")
    for group, marker, colour, label in groups:
        shown = group & (e > 0)
        growth.loglog(gap[shown], e[shown], marker, color=colour, markersize=4, label=label)
    for axis in (growth.xaxis, growth.yaxis):
        plain_log_ticks(axis)
    a, slopes = np.sort(gap[e > 0]), []
    for (name, (p, log_c)), (colour, dashes) in zip((lines or {}).items(), cycle(LINES)):
        slopes.append(f"{name}: p = {p:.2f}")
        growth.plot(a, np.exp(log_c) * a**p, dashes, color=colour, label=slopes[-1])
    growth.legend(loc="lower right", ncols=2 if lines else 1)
    growth.set(title="The pairs with an error above 0", xlabel="gap a (miles)")
    growth.set_ylabel(f"pair error ({ERROR_UNITS})")
    if lines:
        return f"Pair errors against the gap, with straight lines. {'; '.join(slopes)}."
    return (
        f"The {len(e)} pairs of stations form a triangle in the plane of midpoint and gap. Their "
        f"errors, from {e.min():.0f} to {e.max():.0f}, are also plotted against the gap alone, "
        f"with the pairs that span or end at milepost {mark:g} marked."
    )


def utah_explorer() -> Explorer:
    """Plan Utah's I-15 by the continuum approximation, with and without its suspect station."""
    controls = {
        "n": slider("sensors N", 6, 1, 14),
        "q": slider("failure probability q", 0.25, 0, 0.8, 0.05),
        "without": tick_box(f"leave out station {SUSPECT}"),
    }
    return Explorer(_utah_scene, controls, height=4.0)


def _utah_scene(figure: Figure) -> Draw:
    scale, roads = figure.subplots(2, sharex=True, height_ratios=[2.2, 1])
    start, end = load_example("utah_i15", q=0).mileposts[[0, -1]]
    draw_roads(roads, start, end, ["planned", "even"])
    roads.set_xlabel("milepost (miles); ticks are stations")
    scale.set(title=" ", ylabel="fitted scale c(x)\n(error of a 1-mile gap)", ylim=(0, 125))
    scale.axvline(SUSPECT, color=RED, linestyle=":", linewidth=1.2)
    scale.text(SUSPECT + 0.08, 122, f"station {SUSPECT}", color=RED, va="top")

    def draw(n: int, q: float, without: bool) -> str:
        sites = load_example("utah_i15", q=q, exclude=[SUSPECT] if without else [])
        road = sites.corridor()
        ca = solve_continuum(road, n, nodes=201)
        planned, even = discretize(ca, sites), even_spacing(sites, n)
        assert isinstance(road.e, PowerLaw)
        scale.plot(ca.x, road.e.scale_at(ca.x), color=GREEN)
        headline(scale, f"The fit: e = c(x) aᵖ with p = {road.e.exponent:.2f}")
        for row in (0, 1):
            draw_sensors(roads, sites.mileposts[1:-1], row, **SITE)
            draw_sensors(roads, [SUSPECT] if without else [], row, **FAILED)
        draw_sensors(roads, planned, 0)
        draw_sensors(roads, even, 1, **EVEN)
        return (
            f"The plan is {', '.join(f'{x:.2f}' for x in planned)}. Its exact error is "
            f"{expected_error(sites, planned):.1f}, against {expected_error(sites, even):.1f} for "
            "even spacing moved to the stations."
        )

    return draw
