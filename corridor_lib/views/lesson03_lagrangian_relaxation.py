"""Lesson 03: move the price of a sensor until the budget is met."""

import numpy as np
from matplotlib.figure import Figure

from .. import solve_continuum, two_bottlenecks
from .drawing.explorer import Draw, Explorer, slider
from .drawing.style import BLUE, INK, SERIES, headline, legend, mark_overflow

PRICES = np.linspace(1, 40, 157)


def price_explorer() -> Explorer:
    """The best spacing, the number of gaps and the dual function, at a chosen multiplier."""
    controls = {
        "w": slider("price ω", 4, 1, 40, 0.1),
        "n": slider("sensors N", 20, 14, 30),
        "q": slider("failure probability q", 0.3, 0, 0.5, 0.05),
    }
    return Explorer(_scene, controls, height=3.9)


def _scene(figure: Figure) -> Draw:
    spacing, count, dual = figure.subplots(1, 3)
    spacing.set(title="The best spacing", xlabel="milepost (miles)", ylabel="spacing A (miles)")
    spacing.set(xlim=(0, 40), ylim=(0, 6.5))
    count.set(title=" ", ylabel="number of gaps G", ylim=(0, 80))
    dual.set(title=" ", ylabel="dual function φ (error units)", ylim=(0, 450))
    for ax in (count, dual):
        ax.set(xlabel="price ω (error / sensor)", xlim=(0, 41))
    _, budget, least, tangent = SERIES[:4]
    looks = {"budget N + 1": budget, "least error Z": least, "line with slope G − (N + 1)": tangent}
    legend(figure, looks, loc="outside lower right")

    def draw(w: float, n: int, q: float) -> str:
        ca = solve_continuum(two_bottlenecks(q), n, nodes=121)
        # For e = c a^2, the spacing and the error both grow as the square root of the price.
        prices = np.append(PRICES, w)
        stretch = np.sqrt(prices / ca.multiplier)
        gaps = (n + 1) / stretch
        bound = ca.predicted_error * stretch + prices * (gaps - (n + 1))

        spacing.plot(ca.x, ca.spacing * stretch[-1], color=BLUE)
        count.plot([0, 41], [n + 1] * 2, **budget)
        dual.plot([0, 41], [ca.predicted_error] * 2, **least)
        for ax, values in ((count, gaps), (dual, bound)):
            ax.plot(PRICES, values[:-1], color=BLUE)
            ax.plot(w, values[-1], "o", color=INK, markersize=9)
            mark_overflow(ax, w, values[-1])
        excess = gaps[-1] - (n + 1)
        dual.plot(PRICES, bound[-1] + excess * (PRICES - w), **tangent)
        mark_overflow(dual, ca.multiplier, ca.predicted_error)
        headline(count, f"G = {gaps[-1]:.1f} gaps")
        headline(dual, f"φ = {bound[-1]:.1f}")
        advice = "The budget is met."
        if abs(excess) > 0.15:
            advice = "So raise the price." if excess > 0 else "So lower the price."
        return (
            f"At ω = {w:.1f} the road buys {gaps[-1]:.1f} gaps, and the budget is {n + 1}. "
            f"{advice} The least error is Z = {ca.predicted_error:.1f}, and φ is "
            f"{abs(ca.predicted_error - bound[-1]):.1f} below it."
        )

    return draw
