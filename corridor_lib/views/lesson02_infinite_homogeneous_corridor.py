"""Lesson 02: the infinite homogeneous corridor and its levels."""

import numpy as np
from matplotlib.figure import Figure

from .. import discretize, failure_factor, solve_continuum, two_bottlenecks
from .._support.validate import number, whole_number
from .drawing import style
from .drawing.explorer import Draw, Explorer, slider
from .drawing.picture import picture
from .drawing.style import FAILED, INK, ORANGE, WORKING, draw_roads, draw_sensors, headline

LEVELS = np.arange(21)


@picture(height=3.0)
def corridor_and_ihc_figure(figure: Figure, x: float) -> str:
    """A 40-mile corridor with uneven spacing, above the IHC that stands in for it at ``x``."""
    if not 0 <= number(x, "x") <= 40:
        raise ValueError(f"x must be a milepost from 0 to 40, not {x:g}.")
    ca = solve_continuum(two_bottlenecks(), 14)
    spacing = float(np.interp(x, ca.x, ca.spacing))
    sensors = discretize(ca)
    nearest = sensors[np.argmin(np.abs(sensors - x))]
    endless = nearest + spacing * np.arange(-40, 41)
    ax = figure.subplots()
    ax.axvspan(x - 3, x + 3, color=ORANGE, alpha=0.2, linewidth=0)
    draw_roads(ax, 0, 40)
    ax.hlines(1, -2, 42, color=style.ASPHALT, linewidth=15)
    draw_sensors(ax, sensors, 0)
    draw_sensors(ax, endless[np.abs(endless - 20) < 21.6], 1)
    for edge in (-3.3, 43.3):
        ax.text(edge, 1, "⋯", ha="center", va="center", size=16)
    ax.axvline(x, color=INK, linestyle=":", linewidth=1.2)
    ax.text(x + 3.4, -0.4, f"near x = {x:g} the spacing is A = {spacing:.1f} miles", va="center")
    ax.text(x + 3.4, 0.6, "the same A, q and e everywhere, and no ends", va="center")
    ax.set(xlim=(-4.5, 44.5), ylim=(1.5, -0.8), xlabel="milepost (miles)")
    ax.set_yticks([0, 1], ["the corridor", f"its IHC at x = {x:g}"])
    return (
        f"A corridor with unevenly spaced sensors, above an endless road that repeats the spacing "
        f"found at milepost {x:g}. In a band around that milepost the two look alike."
    )


@picture(height=1.7)
def level_scenarios_figure(figure: Figure, r: int) -> str:
    """The r + 1 ways in which a point can be covered at level ``r``."""
    r = whole_number(r, "r", most=8)
    figure.set_figheight(1.7 + 0.5 * (r + 1))
    ax = figure.add_subplot(xlabel="distance from the point x (in spacings A)")
    posts = np.arange(-r - 2, r + 2) + 0.5
    draw_roads(ax, -r - 2, r + 2, [f"{i} failed on the left" for i in range(r + 1)], ends=False)
    either = WORKING | {"color": INK, "markerfacecolor": "white", "markersize": 6}
    for row in range(r + 1):
        left, right = -0.5 - row, r + 0.5 - row
        ax.hlines(row, left, right, color=ORANGE, alpha=0.45, linewidth=15)
        draw_sensors(ax, posts[(posts < left) | (posts > right)], row, **either)
        draw_sensors(ax, [left, right], row)
        draw_sensors(ax, posts[(posts > left) & (posts < right)], row, **FAILED)
    ax.axvline(0, color=INK, linestyle=":", linewidth=1.2)
    ax.set_title(f"Level r = {r}: {r + 1} scenarios, each with a gap of {r + 1}A over x")
    looks = {"working": WORKING, "failed": FAILED, "either": either, "the gap over x": style.SHADE}
    style.legend(figure, looks)
    return (
        f"{r + 1} rows of sensors. In each, {r} failed sensors lie between the working ones "
        "around the point x. Each row is the one above it, shifted by one spacing."
    )


def ihc_explorer() -> Explorer:
    """How likely each level is, and how much of the IHC cost it carries, for e = a^p."""
    controls = {
        "q": slider("failure probability q", 0.3, 0, 0.9, 0.05),
        "p": slider("exponent p", 2, 1.2, 4, 0.1),
        "spacing": slider("spacing A (miles)", 1, 0.5, 3, 0.1),
    }
    return Explorer(_levels_scene, controls, height=3.4)


def _levels_scene(figure: Figure) -> Draw:
    chances, shares = figure.subplots(1, 2, sharex=True, sharey=True)
    chances.set(title="How often a point is at level r", ylabel="share of the whole")
    chances.set(xlim=(-0.8, LEVELS[-1] + 0.8), xticks=LEVELS[::2])
    chances.set(ylim=(0, 1.02), yticks=np.arange(11) / 10)
    shares.set_title(" ")
    figure.supxlabel("level r (failed sensors in the gap)", size=11)

    def draw(q: float, p: float, spacing: float) -> str:
        factor = float(failure_factor(q, p))
        cost = factor * spacing ** (p - 1)
        chance = (LEVELS + 1) * q**LEVELS * (1 - q) ** 2
        share = chance * ((LEVELS + 1) * spacing) ** (p - 1) / cost
        chances.vlines(LEVELS, 0, chance, color=style.BLUE, linewidth=10)
        shares.vlines(LEVELS, 0, share, color=ORANGE, linewidth=10)
        headline(shares, f"Where the cost C = {cost:,.2f} per mile comes from")
        text = (
            f"A point is at level 0 for {chance[0]:.0%} of the time, and level 0 causes "
            f"{share[0]:.0%} of the cost. Failures multiply the cost by K = {factor:,.2f}."
        )
        if share.argmax() < LEVELS[-1]:
            text += f" Level {share.argmax()} has the largest share of the cost."
        if share.sum() < 0.99:
            text += f" Levels above {LEVELS[-1]} are not drawn. They cause {1 - share.sum():.0%}."
        return text

    return draw
