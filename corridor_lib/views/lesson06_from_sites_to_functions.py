"""Lesson 06: a real road's table, the functions fitted to it, and the plan that follows."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.figure import Figure

import corridor_lib as cl

from .._support.validate import instance, number
from .drawing.explorer import Draw, Explorer, slider, tick_box
from .drawing.picture import picture
from .drawing.style import RED, SERIES, SITE, draw_roads, draw_sensors, headline, plain_log_ticks

SUSPECT = 291.15


@picture(height=4.0)
def pair_errors_figure(
    figure: Figure, sites: cl.Sites, mark: float, *, lines: Mapping[str, Any] | None = None
) -> str:
    """The pair errors against their gaps, marking the pairs that reach the milepost ``mark``.

    Each of the ``lines`` is a pair (p, ln c), and is drawn as c a^p.
    """
    instance(sites, "sites", cl.Sites)
    mark = number(mark, "mark")
    j, k = np.nonzero(sites.e)
    left, right, e = sites.mileposts[j], sites.mileposts[k], sites.e[j, k]
    gap, reaches = right - left, (left <= mark) & (mark <= right)
    ax = figure.subplots()
    groups = (reaches, "^", f"span or end at {mark:g}"), (~reaches, "o", "the others")
    for (group, marker, label), look in zip(groups, SERIES, strict=False):
        ax.loglog(gap[group], e[group], marker, color=look["color"], markersize=4, label=label)
    for axis in (ax.xaxis, ax.yaxis):
        plain_log_ticks(axis)
    a, told = np.sort(gap), [f"Triangles are the pairs that span or end at milepost {mark:g}"]
    for i, (name, (p, log_c)) in enumerate((lines or {}).items()):
        told.append(f"{name}: p = {p:.2f}")
        ax.plot(a, np.exp(log_c) * a**p, label=told[-1], **SERIES[i % len(SERIES)])
    ax.legend(loc="lower right", ncols=2)
    ax.set(xlabel="gap a (miles)", ylabel="pair error (mph² × miles)")
    return f"The {len(e)} pair errors above 0, against the gap. {'; '.join(told)}."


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
    start, end = cl.load_example("utah_i15", q=0).mileposts[[0, -1]]
    draw_roads(roads, start, end, ["planned", "even"])
    roads.set_xlabel("milepost (miles); ticks are stations")
    scale.set(title=" ", ylabel="fitted scale c(x)\n(error of a 1-mile gap)", ylim=(0, 125))
    scale.axvline(SUSPECT, color=RED, linestyle=":", linewidth=1.2)
    scale.text(SUSPECT + 0.08, 122, f"station {SUSPECT}", color=RED, va="top")

    def draw(n: int, q: float, without: bool) -> str:
        sites = cl.load_example("utah_i15", q=q, exclude=[SUSPECT] if without else [])
        road = sites.corridor()
        ca = cl.solve_continuum(road, n, nodes=201)
        planned, even = cl.discretize(ca, sites), cl.even_spacing(sites, n)
        assert isinstance(road.e, cl.PowerLaw)
        scale.plot(ca.x, road.e.scale_at(ca.x), color=SERIES[2]["color"])
        headline(scale, f"The fit: e = c(x) aᵖ with p = {road.e.exponent:.2f}")
        for row, design in enumerate([planned, even]):
            draw_sensors(roads, sites.mileposts[1:-1], row, **SITE)
            draw_sensors(roads, design, row)
        error, rival = (cl.expected_error(sites, design) for design in (planned, even))
        return (
            f"The plan is {', '.join(f'{x:.2f}' for x in planned)}. Its exact error is "
            f"{error:.1f}, against {rival:.1f} for even spacing moved to the stations."
        )

    return draw
