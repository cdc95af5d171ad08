"""Lesson 08: the true optimum beside the simpler designs."""

from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.figure import Figure

import corridor_lib as cl

from .._support.arrays import Array
from .drawing.comparison import comparison_axes, draw_comparison, percent
from .drawing.explorer import Draw, Explorer, slider
from .lesson00_start_here import Settings
from .lesson07_lower_bounds import charge_choice

DESIGNS = ("even spacing", "failures ignored", "CA", "optimum")
MILEPOSTS = np.linspace(0, 40, 41)
LONGEST_BAR = 50  # Per cent. The few designs that are worse than that get an arrowhead.


def optimum_explorer(*, charge: str = "midpoint") -> Explorer:
    """Four designs for the two-bottleneck road with a site every mile, and their exact errors.

    It opens with this ``charge`` for a gap: "midpoint" or "average".
    """
    controls = {
        "n": slider("sensors N", 10, 1, 14),
        "q": slider("failure probability q", 0.2, 0, 0.6, 0.05),
        "extra": slider("extra risk at mile 29", 0, 0, 0.6, 0.05),
        "roughness": slider("noise in the table", 0, 0, 0.2, 0.05),
        "charge": charge_choice(charge),
    }
    return Explorer(_designs_scene, controls, height=4.0)


def _road(q: float, extra: float, charge: Any) -> cl.Corridor:
    return cl.two_bottlenecks(Settings(q=q, extra=extra, stretch=29).q_at, charge)


@lru_cache(maxsize=2048)
def four_designs(
    n: int, q: float, extra: float, noise: float, charge: str
) -> list[tuple[Array, float]]:
    """The positions and the exact error of each of the explorer's ``DESIGNS``."""
    road = _road(q, extra, charge)
    draws = np.random.default_rng(8).standard_normal((len(MILEPOSTS), len(MILEPOSTS)))
    e = road.sites(MILEPOSTS).e * np.exp(noise * draws)
    sites = cl.Sites(MILEPOSTS, road.q_at(MILEPOSTS), e)
    designs = [
        cl.even_spacing(sites, n),
        cl.optimize(cl.Sites(MILEPOSTS, 0, e), n, time_limit=None, progress=False).positions,
        cl.discretize(cl.solve_continuum(road, n, nodes=401), sites),
        cl.optimize(sites, n, time_limit=None, progress=False).positions,
    ]
    return [(design, cl.expected_error(sites, design)) for design in designs]


def _designs_scene(figure: Figure) -> Draw:
    axes = comparison_axes(figure, cl.two_bottlenecks(), DESIGNS, LONGEST_BAR, MILEPOSTS)
    axes["excess"].set_title("Error above the optimum")

    def draw(n: int, q: float, extra: float, roughness: float, charge: str) -> str:
        designs, errors = zip(*four_designs(n, q, extra, roughness, charge), strict=True)
        above = [max(0, 100 * (error / errors[-1] - 1)) for error in errors]
        draw_comparison(axes, _road(q, extra, charge), designs, above)
        even, ignored, ca, _ = map(percent, above)
        return (
            f"The optimum's error is {errors[-1]:.1f}. Even spacing is {even} worse. "
            f"The design that ignores failures is {ignored} worse. The CA's design is {ca} worse."
        )

    return draw
