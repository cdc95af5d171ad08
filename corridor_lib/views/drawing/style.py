"""One look for every figure. The colours are Okabe and Ito's, safe for colour-blind readers."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import LogLocator, NullFormatter
from numpy.typing import ArrayLike

BLUE, ORANGE, GREEN, RED = "#0072B2", "#E69F00", "#009E73", "#D55E00"
PURPLE, SKY, GREY, INK = "#CC79A7", "#56B4E9", "#8C8C8C", "#222222"
ASPHALT, NOTE = "#DDDDDD", "#555555"

# Series differ in dashes as well as in colour.
SERIES: list[dict[str, Any]] = [
    {"color": BLUE, "linestyle": "-"},
    {"color": ORANGE, "linestyle": "--"},
    {"color": GREEN, "linestyle": "-."},
    {"color": RED, "linestyle": ":"},
    {"color": PURPLE, "linestyle": (0, (6, 1, 1, 1, 1, 1))},
    {"color": GREY, "linestyle": (0, (2, 1))},
]
WORKING: dict[str, Any] = {"marker": "o", "color": BLUE, "markersize": 8, "linestyle": ""}
EVEN: dict[str, Any] = WORKING | {"marker": "D", "color": ORANGE, "markersize": 7}
FAILED: dict[str, Any] = {"marker": "X", "color": RED, "markersize": 10, "linestyle": ""}
END: dict[str, Any] = {"marker": "s", "color": INK, "markersize": 8, "linestyle": ""}
SITE: dict[str, Any] = {"marker": "|", "color": GREY, "markersize": 14, "linestyle": ""}
OVERFLOW: dict[str, Any] = {"color": INK, "markersize": 9, "clip_on": False, "gid": "overflow"}
# The key for a shaded area, in a legend.
SHADE: dict[str, Any] = {"color": ORANGE, "alpha": 0.5, "linewidth": 8, "solid_capstyle": "butt"}

WIDTH = 9.0  # Inches, at 100 dots each.
RC: Any = {
    "font.family": "DejaVu Sans",
    "font.size": 11,
    "figure.constrained_layout.w_pad": 0.1,  # Room for tick labels that widen after the layout.
    "figure.constrained_layout.h_pad": 0.06,
    "axes.titlesize": 11,
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "legend.frameon": False,
    "legend.fontsize": 10,
    "lines.linewidth": 2,
}


def draw_roads(
    ax: Axes, start: float, end: float, labels: Sequence[str] = ("",), ends: bool = True
) -> None:
    """A strip of road for each label, with its ``ends``. Road i is at y = i, from the top."""
    for row in range(len(labels)):
        ax.plot([start, end], [row, row], color=ASPHALT, linewidth=15, solid_capstyle="butt")
        ax.plot([start, end], [row, row], visible=ends, **END)
    margin = 0.02 * (end - start)
    ax.set(xlim=(start - margin, end + margin), ylim=(len(labels) - 0.4, -0.6))
    ax.set_yticks(range(len(labels)), labels)
    ax.tick_params(axis="y", length=0)
    ax.spines["left"].set_visible(False)


def draw_sensors(ax: Axes, positions: ArrayLike, row: float = 0, **look: Any) -> None:
    """Markers along one road: working sensors, unless ``look`` says otherwise."""
    x = np.asarray(positions, dtype=float)
    ax.plot(x, np.full(x.shape, row), **(WORKING | look))


def draw_sites(ax: Axes, mileposts: ArrayLike, labels: Sequence[str]) -> str:
    """A road for each label, with ticks at its inner ``mileposts``, and a title that says so."""
    start, *sites, end = np.asarray(mileposts)
    draw_roads(ax, start, end, labels)
    for row in range(len(labels)):
        draw_sensors(ax, sites, row, **(SITE | {"alpha": 0.5}))
    marks = "ticks are candidate sites" if sites else "squares are the ends"
    return f"Dots are sensors, and {marks}"


def legend(owner: Figure | Axes, looks: Mapping[str, dict[str, Any]], **place: Any) -> Artist:
    """A legend for what is drawn later. It goes below a figure, unless ``place`` says otherwise."""
    keys = [Line2D([], [], label=name.replace("$", r"\$"), **look) for name, look in looks.items()]
    columns = 6 if len("".join(looks)) < 66 else 3
    place = place or {"loc": "outside lower center"}
    return owner.legend(handles=keys, ncols=columns, columnspacing=1.2, **place)


def headline(ax: Axes, text: str) -> None:
    """A title that changes with the sliders. Keep room for it with ``ax.set_title(" ")``."""
    ax.annotate(text, (0, 1), (0, 6), xycoords="axes fraction", textcoords="offset points")


def plain_log_ticks(axis: Axis) -> None:
    """Label a logarithmic axis 1, 2, 5, 10 rather than by powers, unless it spans many of them."""
    low, high = axis.get_view_interval()
    if high / low < 2000:
        axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axis.set_major_formatter("{x:g}")
        axis.set_minor_formatter(NullFormatter())


def mark_overflow(ax: Axes, x: float, y: float) -> None:
    """If the point is beyond the right, top or bottom of ``ax``, put an arrowhead on that edge.

    An explorer keeps its limits, because a bar that grew would look shorter on a longer axis.
    """
    _, right = ax.get_xbound()
    bottom, top = ax.get_ybound()
    if x > right:
        ax.plot(right, y, marker=">", **OVERFLOW)
    elif y > top:
        ax.plot(x, top, marker="^", **OVERFLOW)
    elif y < bottom:
        ax.plot(x, bottom, marker="v", **OVERFLOW)


def round_up(value: float) -> float:
    """The next of 1, 2, 5, 10, ..."""
    power = 10.0 ** np.floor(np.log10(value))
    return float(power * next(step for step in (2, 5, 10) if value <= step * power or step == 10))
