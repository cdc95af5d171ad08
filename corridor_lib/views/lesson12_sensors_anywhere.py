"""Lesson 12: sensors moved by hand against the method, and a map of where the method is good."""

from functools import cache
from typing import Literal

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import BoundaryNorm, ListedColormap
from matplotlib.figure import Figure

from .. import Corridor, discretize, expected_error, refine, solve_continuum, two_bottlenecks
from .._support.arrays import Array
from .._support.validate import instance
from .drawing.comparison import comparison_axes, draw_comparison, percent
from .drawing.explorer import Draw, Explorer, slider
from .drawing.picture import picture
from .drawing.style import BLUE, INK, ORANGE
from .lesson07_lower_bounds import charge_choice

Charge = Literal["midpoint", "average"]
START = 8, 16, 24, 32  # Even spacing.
RIVALS = "CA", "CA with ends", "refined"
COLOURS = ListedColormap([BLUE, "#CFE6F5", "#FBE3B0", ORANGE])
BANDS = BoundaryNorm([0, 1, 5, 20, 1000], COLOURS.N, clip=True)
NUMBER = {"color": "white", "weight": "bold", "size": 9}
DISC = {"boxstyle": "circle,pad=0.2", "facecolor": BLUE, "edgecolor": "white"}


def anywhere_explorer() -> Explorer:
    """Move four sensors along the two-bottleneck road, and try to beat the method's designs."""
    places = {
        f"at{i}": slider(f"sensor {i} at milepost", x, 0.2, 39.8, 0.2)
        for i, x in enumerate(START, start=1)
    }
    q = slider("failure probability q", 0.4, 0, 0.8, 0.1)
    return Explorer(_scene, places | {"q": q, "charge": charge_choice("average")}, height=3.7)


@cache
def rivals(q: float, charge: Charge) -> tuple[Corridor, list[Array], list[float]]:
    """The explorer's road, the designs of its ``RIVALS``, and their exact errors."""
    road = two_bottlenecks(q, charge=charge)
    plain, with_ends = (
        discretize(solve_continuum(road, len(START), reliable_ends=ends)) for ends in (False, True)
    )
    designs = [plain, with_ends, refine(road, with_ends)]
    return road, designs, [expected_error(road, design) for design in designs]


def _scene(figure: Figure) -> Draw:
    axes = comparison_axes(figure, two_bottlenecks(), ["yours", *RIVALS], 50)
    axes["excess"].set_title('Error above "refined"')

    def draw(q: float, charge: Charge, **places: float) -> str:
        road, designs, errors = rivals(q, charge)
        # Two sliders may agree. Those sensors then stand side by side.
        yours = np.sort(list(places.values())) + 1e-9 * np.arange(len(places))
        error = expected_error(road, yours)
        shares = [100 * (each / errors[-1] - 1) for each in (error, *errors)]
        draw_comparison(axes, road, [yours, *designs], shares)
        for number, x in enumerate(places.values(), start=1):  # Each slider's own sensor.
            axes["roads"].text(x, 0, str(number), NUMBER, ha="center", va="center", bbox=DISC)
        beaten = [f'"{name}"' for name, rival in zip(RIVALS, errors, strict=True) if error < rival]
        wins = "all three designs" if len(beaten) == len(RIVALS) else " and ".join(beaten)
        return (
            f"Your error is {error:.1f}. That is {percent(abs(shares[0]))} "
            f'{"below" if shares[0] < 0 else "above"} the error of "refined", {errors[-1]:.1f}. '
            f"You beat {wins or 'none of the three designs'}."
        )

    return draw


@picture(height=3.5)
def trust_map(
    figure: Figure, results: pd.DataFrame, *, by: str = "roughness", yardstick: str = "the optimum"
) -> str:
    """Maps over q and n, from a table with those columns and ``excess`` (%) over the ``yardstick``.

    There is one map for each value in the column ``by``.
    """
    instance(results, "results", pd.DataFrame)
    if missing := {"q", "n", by, "excess"} - set(results.columns):
        raise ValueError(f"results has no column named {' or '.join(sorted(missing))}.")
    numbered = pd.api.types.is_numeric_dtype(results[by])
    panels = {
        f"{by} {value:g}" if numbered else str(value): cases
        for value, cases in results.groupby(by, sort=numbered)
    }
    rows = 2 if len(panels) == 4 else 1
    figure.set_figheight(1.5 + 2 * rows)
    axes = figure.subplots(rows, len(panels) // rows, sharey=True, squeeze=False)
    for ax, (title, cases) in zip(axes.flat, panels.items(), strict=True):
        _draw_map(ax, cases.pivot(index="q", columns="n", values="excess"))
        ax.set(title=title, xlabel="sensors N", ylabel="failure probability q")
        ax.label_outer()
    label = f"error above {yardstick} (%)"
    figure.colorbar(ScalarMappable(BANDS, COLOURS), ax=axes, ticks=[0, 1, 5, 20], label=label)
    good = (f'"{title}": {sum(each.excess < 1)} of {len(each)}.' for title, each in panels.items())
    return f"Maps over q and N. The cases that are within 1% of {yardstick}: {' '.join(good)}"


def _draw_map(ax: Axes, table: pd.DataFrame) -> None:
    edges = [np.arange(size + 1) - 0.5 for size in table.shape]
    ax.pcolormesh(edges[1], edges[0], table, cmap=COLOURS, norm=BANDS)
    for (i, j), value in np.ndenumerate(table.to_numpy()):
        look = {"color": "white", "weight": "bold"} if value < 1 else {"color": INK}
        text = f"{max(value, 0):.{int(value < 9.95)}f}"
        ax.text(j, i, text, look, ha="center", va="center", size=10)
    ax.set_xticks(range(table.shape[1]), [f"{n:g}" for n in table.columns])
    ax.set_yticks(range(table.shape[0]), [f"{q:g}" for q in table.index])
