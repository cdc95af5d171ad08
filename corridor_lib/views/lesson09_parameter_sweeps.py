"""Lesson 09: heat maps, and whether to buy more sensors or better ones."""

from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap, LogNorm, Normalize
from matplotlib.figure import Figure

from .. import Corridor, PowerLaw, discretize, expected_error, solve_continuum
from .._support.arrays import Array
from ..examples import bottlenecks
from .drawing.explorer import Draw, Explorer, slider
from .drawing.picture import picture
from .drawing.style import BLUE, INK, ORANGE, legend, mark_overflow, plain_log_ticks

LONGEST_BAR = 300  # Per cent of the ordinary purchase's error.
MAX_WRITTEN = (12, 14)  # Rows and columns that leave room for a number in each cell.
MAP_N = (2, 4, 7, 11, 16, 23, 32, 45, 62)
MAP_Q = tuple(np.linspace(0, 0.6, 7))
ORDINARY: dict[str, Any] = {"marker": "o", "color": INK, "markersize": 10, "linestyle": ""}
BETTER: dict[str, Any] = ORDINARY | {"marker": "D", "markerfacecolor": "white", "markersize": 9}


@picture(height=4.0)
def heat_map(
    figure: Figure,
    table: pd.DataFrame,
    *,
    xlabel: str | None = None,
    ylabel: str | None = None,
    label: str = "",
    description: str = "",
    log: bool = False,
    decimals: int = 0,
) -> str:
    """Colour the cells of a ``table`` made by ``DataFrame.pivot``, with its first row lowest.

    ``label`` names the colour bar, and ``log`` makes it logarithmic. A failed point is left white.
    Without labels, the axes take the names of the table's columns and index.
    """
    values = _cell_values(table, log)
    ax = figure.subplots()
    norm = LogNorm() if log else Normalize()
    edges = [np.arange(size + 1) - 0.5 for size in values.shape]
    cells = ax.pcolormesh(edges[1], edges[0], values, cmap="cividis", norm=norm)
    bar = figure.colorbar(cells, label=label)
    if bar.solids is not None:
        bar.solids.set(rasterized=False, edgecolor="face")  # So that a PDF holds no image.
    if log:
        plain_log_ticks(bar.ax.yaxis)
    for axis, names in ((ax.xaxis, table.columns), (ax.yaxis, table.index)):
        places = range(0, len(names), 1 + (len(names) - 1) // 14)
        texts = [f"{names[i]:g}" if isinstance(names[i], float) else str(names[i]) for i in places]
        crowded = axis is ax.xaxis and len(texts) * max(map(len, texts)) > 70
        slant: dict[str, Any] = {"rotation": 20, "ha": "right"} if crowded else {}
        axis.set_ticks(places, texts, parse_math=False, **slant)
    xlabel = _name(table.columns) if xlabel is None else xlabel
    ylabel = _name(table.index) if ylabel is None else ylabel
    ax.set(xlabel=xlabel, ylabel=ylabel)
    if np.less_equal(values.shape, MAX_WRITTEN).all():
        for row, column in np.argwhere(np.isfinite(values.data)):
            value = values[row, column]
            ink = "white" if norm(value) < 0.55 else "black"
            text = f"{value:z,.{decimals}f}".replace("-", "−")
            ax.text(column, row, text, ha="center", va="center", size=10, color=ink)
    return description or (
        f"A heat map of {label or 'values'} from {values.min():.4g} to {values.max():.4g}, "
        f"over {xlabel or 'columns'} and {ylabel or 'rows'}."
    )


def _name(labels: pd.Index) -> str:
    return ", ".join(str(name) for name in labels.names if name is not None)


def _cell_values(table: pd.DataFrame, log: bool) -> Any:
    try:
        values = np.ma.masked_invalid(table.to_numpy(dtype=float))
    except (AttributeError, TypeError, ValueError):
        values = np.ma.masked_invalid([np.nan])
    if values.ndim != 2 or not values.count():
        raise ValueError("table must be a grid of numbers, such as DataFrame.pivot makes.")
    if log and values.min() <= 0:
        raise ValueError(f"log=True needs positive numbers, but table holds {values.min():g}.")
    return values


def purchase_explorer() -> Explorer:
    """Spend one sum on ordinary sensors or on better ones, for the road with two bottlenecks.

    Both purchases are scored under the average charge.
    """
    controls = {
        "price": slider("price of a better sensor", 1.5, 1, 3, 0.1),
        "money": slider("money", 30, 9, 60),
        "ordinary": slider("q of an ordinary sensor", 0.3, 0, 0.6, 0.05),
        "better": slider("q of a better sensor", 0.05, 0, 0.6, 0.05),
        "exponent": slider("exponent p", 2, 1.5, 4, 0.5),
    }
    return Explorer(_scene, controls, height=4.2)


@lru_cache(maxsize=512)
def _design(n: int, exponent: float) -> Array:
    """With a power law, one design serves every constant q."""
    return discretize(solve_continuum(Corridor(40, 0, PowerLaw(bottlenecks, exponent)), n))


@lru_cache(maxsize=2048)
def error_of(n: int, q: float, exponent: float) -> float:
    road = Corridor(40, q, PowerLaw(bottlenecks, exponent), charge="average")
    return expected_error(road, _design(n, exponent))


def _scene(figure: Figure) -> Draw:
    ax, bars = figure.subplots(1, 2, width_ratios=[2.6, 1])
    ax.set(xlim=(MAP_N[0], MAP_N[-1]), ylim=(0, MAP_Q[-1]))
    ax.set(xlabel="sensors N", ylabel="failure probability q")
    shades = LinearSegmentedColormap.from_list("versus", [BLUE, "white", ORANGE])
    look: dict[str, Any] = {"levels": np.arange(-2, 2.1, 0.5), "cmap": shades, "extend": "both"}
    sample = ax.contourf([[-2, 2], [-2, 2]], **look)
    bar = figure.colorbar(sample, ax=ax, label="error / ordinary purchase's error")
    bar.set_ticks([-2, -1, 0, 1, 2], labels=["1/4", "1/2", "1", "2", "4"])
    sample.remove()
    looks = {"ordinary": ORDINARY, "better": BETTER, "equal error": {"color": INK}}
    legend(ax, looks, loc="lower left", bbox_to_anchor=(0, 1))
    # The errors span four powers of ten over the controls, so the bars show shares.
    bars.set(ylabel="% of the ordinary purchase's error", xlim=(-0.6, 1.6), ylim=(0, LONGEST_BAR))
    bars.set_xticks([0, 1], ["ordinary", "better"])

    def draw(price: float, money: int, ordinary: float, better: float, exponent: float) -> str:
        n = int(money / price + 1e-9)  # 33 / 1.1 falls just short of 30 in floating point.
        errors = error_of(money, ordinary, exponent), error_of(n, better, exponent)
        # Both purchases lie on the map's grid, so that the line passes on the right side of each.
        ns = sorted({*MAP_N, money, n})
        qs = sorted({round(float(q), 9) for q in (*MAP_Q, ordinary, better)})
        grid = [[error_of(k, q, exponent) for k in ns] for q in qs]
        doublings = np.log2(np.divide(grid, errors[0]))
        ax.contourf(ns, qs, doublings, **look)
        ax.contour(ns, qs, doublings, levels=[0], colors=INK, linewidths=1.5)
        ax.plot(money, ordinary, clip_on=False, zorder=3, **ORDINARY)
        ax.plot(n, better, clip_on=False, zorder=3, **BETTER)
        _draw_shares(bars, 100 * errors[1] / errors[0])
        winner = "The better sensors win" if errors[1] < errors[0] else "The ordinary sensors win"
        return (
            f"The money buys {money} ordinary sensors, with an error of {_short(errors[0])}, "
            f"or {n} better ones, with an error of {_short(errors[1])}. "
            f"{'It is a tie' if np.isclose(*errors) else winner}."
        )

    return draw


def _draw_shares(ax: Axes, better: float) -> None:
    ax.bar([0, 1], [100, better], 0.7, color=[INK, "white"], edgecolor=INK)
    mark_overflow(ax, 1, better)
    for place, share in enumerate([100, better]):
        top = min(share, LONGEST_BAR)
        ax.annotate(f"{share:,.0f}%", (place, top), (0, 7), textcoords="offset points", ha="center")


def _short(error: float) -> str:
    return f"{error:,.0f}" if error >= 1000 else f"{error:.1f}"
