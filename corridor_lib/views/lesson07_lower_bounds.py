"""Lesson 07: Jensen's inequality, the chains of the level bound, and the bounds side by side."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.figure import Figure

import corridor_lib as cl

from .._support.validate import whole_number
from ..model.charges import CHARGES
from .drawing.explorer import Draw, Explorer, choice, slider
from .drawing.picture import picture
from .drawing.style import BLUE, GREY, INK, ORANGE, SERIES, draw_sensors, headline

BOUNDS: dict[str, Callable[[cl.Sites, int], float]] = {
    "CA, from the table": cl.continuum_bound,
    "failure-free": cl.failure_free_bound,
    "level": cl.level_bound,
    "informed": cl.informed_bound,
}
# A spare can fail, so it is round like any sensor. A square would be an end, which cannot.
SPARE = {"markerfacecolor": "white", "markeredgewidth": 2}


@picture(height=3.6)
def jensen_figure(figure: Figure) -> str:
    """A concave and a convex error function along one gap, each with its tangent and average."""
    x = np.linspace(0, 1, 201)
    curves = {
        "Concave: the average is below the midpoint value": 0.3 + 2 * x - 1.6 * x**2,
        "Convex: the average is above it": 0.4 - 0.6 * x + 1.4 * x**2,
    }
    axes = figure.subplots(1, 2, sharey=True)
    for ax, (title, e) in zip(axes, curves.items(), strict=True):
        tangent = e[100] + np.gradient(e, x)[100] * (x - 0.5)
        ax.fill_between(x, e, tangent, color=GREY, alpha=0.2, linewidth=0)
        ax.plot(x, e, label="e(x, a) for this gap's a", **SERIES[0])
        ax.plot(x, tangent, label="tangent", **SERIES[1])
        ax.plot([0, 1], [e.mean()] * 2, label="average of e", **SERIES[2])
        ax.plot(0.5, e[100], "o", color=INK, markersize=8, label="midpoint value")
        ax.set(title=title, xlabel="milepost x, along one gap", ylim=(0, 1.25), yticks=[0, 1])
        ax.set_xticks([0, 0.5, 1], ["left sensor", "midpoint", "right sensor"])
    axes[0].set_ylabel("error (error units)")
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=4)
    return (
        "A concave curve lies under its tangent, so its average is below its midpoint value. "
        "A convex curve lies over its tangent, so its average is above its midpoint value."
    )


@picture(height=3.0)
def chains_figure(figure: Figure, n: int, r: int) -> str:
    """How the level-``r`` pairs of ``n`` sensors fall into r + 1 chains from end to end."""
    n, r = whole_number(n, "n", 1, 20), whole_number(r, "r", most=3)
    ax = figure.subplots()
    arc = np.linspace(0, 1, 30)
    chains = [np.arange(first - r, n + r + 2, r + 1) for first in range(r + 1)]
    for row, chain in enumerate([np.concatenate(chains), *chains]):
        for left in chain[:-1] if row else ():
            ax.plot(left + (r + 1) * arc, row - 0.45 * np.sin(np.pi * arc), color=ORANGE)
        spare = (chain < 1) | (chain > n)
        draw_sensors(ax, chain[~spare], row)
        draw_sensors(ax, chain[spare], row, **SPARE)
    # Each pile goes on for ever, beyond the spares that this level reaches.
    piles = [(-r - 1, 0), (n + 1, n + r + 2)]
    for low, high in piles:
        ax.axvspan(low - 0.4, high + 0.4, color=GREY, alpha=0.2, linewidth=0)
    for beyond in -r - 1, n + r + 2:
        ax.text(beyond, 0, "· · ·", color=BLUE, weight="bold", ha="center", va="center")
    names = [f"spares, which can fail,\nall at the {side} end" for side in ("left", "right")]
    ax.set_xticks(np.mean(piles, axis=1), names, minor=True)
    ax.tick_params(axis="x", which="minor", length=0, pad=7)
    ax.set_xticks(range(1, n + 1))
    ax.set_yticks(range(r + 2), ["the design", *(f"chain {i + 1}" for i in range(r + 1))])
    ax.set_ylim(r + 1.5, -0.5)
    ax.set(xlabel="sensor number", title=f"Each arc is a pair at level r = {r}")
    taken = f"{r + 1} chains take the {n} sensors in turn" if r else "One chain takes every sensor"
    return (
        f"{taken}. A chain runs from a spare at one end of the road to a spare at the other, so it "
        "is a complete design. The spares can fail, like any sensor."
    )


def charge_choice(first: Any) -> Any:
    """A list of the charges for a gap, which opens on ``first``."""
    first = cl.two_bottlenecks(charge=first).charge  # A Corridor refuses an unknown charge.
    return choice("charge for a gap", [first, *CHARGES.keys() - {first}])


def bounds_explorer(*, charge: str = "midpoint") -> Explorer:
    """The four bounds as shares of the true optimum, on the two-bottleneck road with 41 sites.

    It opens with this ``charge`` for a gap: "midpoint" or "average".
    """
    controls = {
        "q": slider("failure probability q", 0.3, 0, 0.7, 0.05),
        "n": slider("sensors N", 10, 1, 20),
        "swing": slider("q rises and falls by", 0, 0, 0.2, 0.05),
        "charge": charge_choice(charge),
    }
    return Explorer(_bounds_scene, controls, height=3.2)


@lru_cache(maxsize=2048)
def optimum_and_bounds(q: float, n: int, swing: float, charge: Any) -> tuple[float, list[float]]:
    """The least error on the explorer's road, and each of the ``BOUNDS``."""
    road = cl.two_bottlenecks(lambda x: np.maximum(0, q + swing * np.sin(x / 6)), charge)
    sites = road.sites(np.linspace(0, 40, 41))
    best = cl.optimize(sites, n, time_limit=None, progress=False).expected_error
    return best, [bound(sites, n) for bound in BOUNDS.values()]


def _bounds_scene(figure: Figure) -> Draw:
    ax = figure.subplots()
    ax.set(title=" ", xlabel="share of the optimum's error (%)", xlim=(0, 126), ylim=(3.6, -0.6))
    ax.set_xticks(range(0, 101, 20))
    ax.set_yticks(range(len(BOUNDS)), list(BOUNDS))
    ax.axvline(100, color=INK, linestyle=":", linewidth=1.5)
    ax.text(102, -0.6, "optimality gap", va="bottom")

    def draw(q: float, n: int, swing: float, charge: str) -> str:
        best, bounds = optimum_and_bounds(q, n, swing, charge)
        gaps = [max(0.0, best / bound - 1) for bound in bounds]
        ax.hlines(range(len(bounds)), 0, 100 * np.array(bounds) / best, color=BLUE, linewidth=22)
        for row, gap in enumerate(gaps):
            ax.text(102, row, f"{gap:.1%}", va="center")
        headline(ax, f"The optimum's error is {best:.1f}")
        return (
            f"The optimum is {best:.1f}. The {list(BOUNDS)[np.argmin(gaps)]} bound is the highest, "
            f"at {max(bounds):.1f}. It gives an optimality gap of {min(gaps):.1%}."
        )

    return draw
