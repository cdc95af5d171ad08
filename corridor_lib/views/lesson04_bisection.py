"""Lesson 04: step through the two searches."""

from itertools import islice
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from .. import ihc_cost, solve_continuum, two_bottlenecks
from ..continuum.bisection import inner_brackets, midpoint, saving
from ..continuum.grid import Grid
from .drawing import style
from .drawing.explorer import Draw, Explorer, slider
from .drawing.style import BLUE, SERIES, SHADE, headline, legend, plain_log_ticks

STEPS = 10
SENSORS = 20
BRACKET: dict[str, Any] = {"color": style.SKY, "alpha": 0.3}
GUESS = style.WORKING | {"color": style.INK}


def bisection_explorer() -> Explorer:
    """The library's nested bisection on the two-bottlenecks road, one step at a time."""
    controls = {
        "outer": slider("outer step (price)", 1, 1, STEPS),
        "inner": slider("inner step (spacing)", 1, 1, STEPS),
        "x": slider("milepost x", 12, 0, 40),
    }
    return Explorer(_scene, controls, height=3.9)


def _scene(figure: Figure) -> Draw:
    road = two_bottlenecks()
    grid = Grid.along(road, SENSORS, nodes=41)  # Node i is at milepost i.
    ca = solve_continuum(road, SENSORS, nodes=41, method="bisection")
    prices, spacings = np.geomspace(2, 40, 80), np.geomspace(0.5, 4.5, 80)

    outside, inside = figure.subplots(1, 2)
    # For e = c a^2 the count falls as the square root of the price.
    outside.plot(prices, (SENSORS + 1) * np.sqrt(ca.multiplier / prices), color=BLUE)
    outside.axhline(SENSORS + 1, **SERIES[1])
    outside.set(xlim=(2, 40), xlabel="price ω (error / sensor)", ylabel="number of gaps G")
    inside.set(xlim=(0.5, 4.5), ylim=(0, 60), xlabel="spacing A (miles)")
    inside.set_ylabel("C + ω/A (error units / mile)")
    for ax in (outside, inside):
        ax.set(title=" ", xscale="log")
        plain_log_ticks(ax.xaxis)
    legend(figure, {"budget N + 1": SERIES[1], "bracket": SHADE | BRACKET, "the guess": GUESS})

    def draw(outer: int, inner: int, x: int) -> str:
        low, high, w, gaps = ca.history[outer - 1]
        outside.axvspan(low, high, **BRACKET)
        outside.plot(w, gaps, **GUESS)
        headline(outside, f"Outer: ω is between {low:.2f} and {high:.2f}")

        shortest, longest = next(islice(inner_brackets(grid, w), inner - 1, None))
        tried = midpoint(shortest, longest)
        curve = np.append(spacings, tried[x])
        values = ihc_cost(road, x, curve) + w / curve
        inside.plot(spacings, values[:-1], color=BLUE)
        inside.axvspan(shortest[x], longest[x], **BRACKET)
        inside.plot(tried[x], values[-1], **GUESS)
        headline(inside, f"Inner: A({x}) is between {shortest[x]:.3f} and {longest[x]:.3f}")

        rising = saving(grid, tried)[x] > w
        return (
            f"Inner search: at A = {tried[x]:.3f} the curve {'rises' if rising else 'falls'}, so "
            f"keep the {'left' if rising else 'right'} half. Outer search: the price ω = {w:.2f} "
            f"buys {gaps:.2f} gaps. The budget is {SENSORS + 1}, so keep the "
            f"{'left' if gaps < SENSORS + 1 else 'right'} half."
        )

    return draw
