"""Designs one above another, over the road's c and q, each with a bar for its excess error."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from ... import Corridor, Sites, expected_error
from ..._support.arrays import Array
from ..._support.validate import instance
from ...model.corridor import design
from ...model.problem import Mileposts, listed
from .picture import picture
from .style import (
    FAILED,
    GREEN,
    INK,
    ORANGE,
    RED,
    draw_sensors,
    draw_sites,
    mark_overflow,
    round_up,
)

RING = {"markersize": 15, "color": INK, "markerfacecolor": "none", "markeredgewidth": 1.5}


@picture(height=2.3)
def comparison_figure(
    figure: Figure,
    road: Corridor,
    designs: Mapping[str, ArrayLike],
    sites: Sites | None = None,
    *,
    keep: Mileposts = (),
    forbid: Mileposts = (),
) -> str:
    """Labelled designs above the road's c = e(x, 1) and q, with their exact expected errors.

    The errors are those on the table ``sites``, if there is one. The mileposts in ``keep`` and
    ``forbid`` are marked on the last design.
    """
    advice = "For Sites, write comparison_figure(sites.corridor(), designs, sites)."
    instance(road, "road", Corridor, advice=advice)
    if sites is not None:
        instance(sites, "sites", Sites)
    errors = scores(sites or road, designs)
    if not min(errors.values()):
        raise ValueError("Each of the designs must have some error, or no share can be given.")
    kept = design(listed(keep), road.start, road.end, "keep")
    forbidden = design(listed(forbid), road.start, road.end, "forbid")
    shares = [100 * (error / min(errors.values()) - 1) for error in errors.values()]
    figure.set_figheight(2.3 + 0.5 * len(designs))
    most = round_up(max(1, *shares))
    axes = comparison_axes(figure, road, list(designs), most, sites.mileposts if sites else None)
    axes["excess"].set_title("Error above the best shown")
    if sites is None:
        axes["excess"].set_xlabel(f"with the {road.charge} charge")
    draw_comparison(axes, road, list(designs.values()), shares)
    roads, last = axes["roads"], len(designs) - 1
    for word, marked, look in ("kept", kept, RING), ("forbidden", forbidden, FAILED):
        draw_sensors(roads, marked, last, **look)
        for x in marked:
            roads.text(x, last + 0.25, word, ha="center", va="top", size=9)
    rows = [f"{name}\nerror {error:.4g}" for name, error in errors.items()]
    roads.set_yticks(range(len(rows)), rows)
    told = " ".join(f'"{name}" has error {error:.4g}.' for name, error in errors.items())
    return f"Sensor positions, above the road's c and q. {told}"


def scores(problem: Corridor | Sites, designs: Mapping[str, ArrayLike]) -> dict[str, float]:
    """Each labelled design's exact expected error."""
    if not isinstance(designs, Mapping) or not designs:
        raise ValueError('designs must label at least one design, as in {"mine": [2, 4]}.')
    return {name: expected_error(problem, x) for name, x in designs.items()}


def comparison_axes(
    figure: Figure, road: Corridor, labels: Sequence[str], most: float, sites: Array | None = None
) -> dict[str, Axes]:
    """What never moves: "roads", "c", and empty axes for "q" and an "excess" up to ``most`` %."""
    axes: dict[str, Axes] = figure.subplot_mosaic(
        [["roads", "excess"], ["c", "."], ["q", "."]],
        width_ratios=[2.4, 1],
        height_ratios=[0.9 * len(labels), 1, 1],
    )
    roads = axes["roads"]
    roads.set_title(draw_sites(roads, [road.start, road.end] if sites is None else sites, labels))
    x = np.linspace(road.start, road.end, 201)
    c = road.e_at(x, 1.0)
    axes["c"].plot(x, c, color=GREEN)
    axes["c"].set(ylabel="error\nscale c", ylim=(0, 1.1 * c.max()))
    axes["c"].set_yticks([0, float(f"{c.max():.2g}")])
    axes["q"].set(ylabel="failure\nprob. q", ylim=(-0.05, 1), yticks=[0, 1])
    axes["q"].set_xlabel("milepost (miles)")
    for name in ("roads", "c", "q"):
        axes[name].set_xlim(roads.get_xlim())
        axes[name].tick_params(labelbottom=name == "q")
    axes["excess"].set(xlim=(0, most), xticks=[0, most / 2, most], ylim=roads.get_ylim(), yticks=[])
    axes["excess"].xaxis.set_major_formatter("{x:g}%")
    return axes


def draw_comparison(
    axes: Mapping[str, Axes], road: Corridor, designs: Sequence[ArrayLike], shares: Sequence[float]
) -> None:
    """The road's q, and each design with its bar. The ``shares`` are in per cent.

    The axis keeps its length, and a bar that is too long for it ends in an arrowhead.
    """
    x = np.linspace(road.start, road.end, 201)
    axes["q"].plot(x, road.q_at(x), color=RED)
    excess = axes["excess"]
    most = excess.get_xlim()[1]
    for row, (positions, share) in enumerate(zip(designs, shares, strict=True)):
        draw_sensors(axes["roads"], positions, row)
        excess.hlines(row, 0, share, color=ORANGE, linewidth=18)
        mark_overflow(excess, share, row)
        after_bar = max(0, share) if share < 0.65 * most else 0
        excess.text(after_bar + 0.03 * most, row, percent(share), va="center")


def percent(share: float) -> str:
    """As in 12.3%, with one more decimal for a share under 1% that is not zero."""
    decimals = 2 if 0.005 <= abs(share) < 0.995 else 1
    return f"{share:z.{decimals}f}%"
