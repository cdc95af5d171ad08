"""Lesson 00: the whole problem in one explorer."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import EngFormatter
from numpy.typing import ArrayLike

import corridor_lib as cl

from .._support.arrays import Array
from .drawing import style
from .drawing.comparison import scores
from .drawing.explorer import Draw, Explorer, choice, slider, tick_box
from .drawing.picture import picture
from .drawing.style import BLUE, ORANGE, draw_roads, draw_sensors, legend, mark_overflow

LENGTH = 40
SHAPES = {"power law": cl.PowerLaw, "forgiving": cl.Forgiving, "steepening": cl.Steepening}


@dataclass(frozen=True)
class Settings:
    """The main explorer's controls that describe the road, as they start."""

    shape: str = "power law"
    q: float = 0.2
    exponent: float = 2
    extra: float = 0
    peak: float = 6
    stretch: float = 29
    bottleneck: float = 12

    def road(self) -> cl.Corridor:
        """The road with one bottleneck and one risky stretch."""
        return cl.Corridor(LENGTH, self.q_at, SHAPES[self.shape](self.scale_at, self.exponent))

    def scale_at(self, x: Array) -> Array:
        return 1 + (self.peak - 1) * np.exp(-(((x - self.bottleneck) / 4) ** 2))

    def q_at(self, x: Array) -> Array:
        return self.q + (1 - self.q) * self.extra * np.exp(-(((x - self.stretch) / 4) ** 2))


def main_explorer() -> Explorer:
    """A 40-mile road with controls for N, q and e, and a switch for the reliable ends."""
    controls = {
        "n": slider("sensors N", 12, 1, 60),
        "shape": choice("shape of the error e", list(SHAPES)),
        "q": slider("failure probability q", Settings.q, 0, 0.9, 0.05),
        "exponent": slider("exponent p", Settings.exponent, 1.2, 4, 0.1),
        "extra": slider("extra risk on a stretch", Settings.extra, 0, 0.8, 0.05),
        "peak": slider("bottleneck height", Settings.peak, 1, 10, 0.5),
        "stretch": slider("milepost of that stretch", Settings.stretch, 0, LENGTH),
        "bottleneck": slider("bottleneck's milepost", Settings.bottleneck, 0, LENGTH),
        "reliable_ends": tick_box("allow for the reliable ends"),
    }
    return Explorer(_scene, controls, height=3.6)


def _scene(figure: Figure) -> Draw:
    axes = figure.subplot_mosaic(
        [[name, "bars"] for name in ("road", "spacing", "c", "q")],
        width_ratios=[2.3, 1],
        height_ratios=[1.4, 2.1, 1.05, 1.05],
    )
    draw_roads(axes["road"], 0, LENGTH, ["planned", "even"])
    for name in ("road", "spacing", "c", "q"):
        axes[name].set_xlim(-0.8, LENGTH + 0.8)
        axes[name].tick_params(labelbottom=name == "q")
    axes["road"].tick_params(bottom=False)  # The next panel's legend stands there.
    axes["road"].set_title("Where the sensors go")
    axes["spacing"].set_ylabel("spacing\n(miles)")
    _squeeze_above(axes["spacing"], 5, ticks=[0, 5, 50])
    looks = {"planned": style.SERIES[0], "even": style.SERIES[1]}
    legend(axes["spacing"], looks, loc="lower right", bbox_to_anchor=(1, 0.86)).set_in_layout(False)
    axes["c"].set(ylabel="error\nscale c", ylim=(0, 10.5), yticks=[0, 10])
    axes["q"].set(ylabel="failure\nprob. q", ylim=(0, 1.05), yticks=[0, 1])
    axes["q"].set_xlabel("milepost (miles)")
    figure.align_ylabels([axes[name] for name in ("spacing", "c", "q")])
    bars = axes["bars"]
    bars.set(title="Expected error", ylabel="error units (shaded: ×10 a tick)", xlim=(-0.6, 2.6))
    _squeeze_above(bars, 500, ticks=[0, 100, 200, 300, 400, 500, 5_000, 50_000])
    bars.set_xticks(range(3), ["plan,\npredicted", "plan,\nexact", "even,\nexact"], size=10)

    def draw(n: int, shape: str, reliable_ends: bool, **values: float) -> str:
        settings = Settings(shape, **values)
        road = settings.road()
        ca = cl.solve_continuum(road, n, nodes=121, reliable_ends=reliable_ends)
        planned, even = cl.discretize(ca), cl.even_spacing(road, n)
        errors = [ca.predicted_error, *(cl.expected_error(road, x) for x in (planned, even))]

        size = 8 if n <= 25 else 5
        draw_sensors(axes["road"], planned, 0, markersize=size)
        draw_sensors(axes["road"], even, 1, markersize=size - 1, marker="D", color=ORANGE)
        spacing = ca.spacing
        if reliable_ends:  # The two end gaps are longer than A(x).
            outside = [ca.x <= planned[0], ca.x > planned[-1]]
            spacing = np.select(outside, [planned[0], LENGTH - planned[-1]], spacing)
        axes["spacing"].plot(ca.x, spacing, color=BLUE)
        axes["spacing"].plot([0, LENGTH], [LENGTH / (n + 1)] * 2, color=ORANGE, linestyle="--")
        mark_overflow(axes["spacing"], ca.x[spacing.argmax()], spacing.max())
        axes["c"].plot(ca.x, settings.scale_at(ca.x), color=style.GREEN)
        axes["q"].plot(ca.x, road.q_at(ca.x), color=style.RED)
        _draw_bars(bars, errors)
        text = _compare(*errors)
        if shape != "power law" or settings.extra:  # K is not one number.
            return text
        if reliable_ends and n > 1:
            return f"{text} A higher q moves the first and last sensors away from the ends."
        return f"{text} With these settings, a higher q moves no sensor in this plan."

    return draw


def _squeeze_above(ax: Axes, limit: float, ticks: list[float]) -> None:
    """A y axis that is even up to ``limit``, and logarithmic and shaded from there to the top.

    The controls change the values ten thousandfold, and one even axis cannot show them all.
    """
    ax.set_yscale("symlog", linthresh=limit, linscale=2.5)
    ax.minorticks_off()
    ax.set_ylim(0, ticks[-1])
    ax.set_yticks(ticks, [_short(tick) for tick in ticks])
    ax.axhspan(limit, ticks[-1], color=style.ASPHALT, alpha=0.5, linewidth=0)


def _draw_bars(ax: Axes, errors: list[float]) -> None:
    """The three errors, each with its value: over the bar, or on it if there is no room."""
    ax.bar(range(3), errors, 0.7, color=[style.GREY, BLUE, ORANGE])
    for place, error in enumerate(errors):
        mark_overflow(ax, place, error)
        on_white = {"facecolor": "white", "linewidth": 0, "pad": 1} if error > 10_000 else None
        foot = place, min(error, 10_000)
        ax.annotate(
            _short(error),
            foot,
            (0, 3),
            textcoords="offset points",
            ha="center",
            size=10,
            bbox=on_white,
        )


def _short(value: float) -> str:
    """At most six characters, as in 21.5, 12,345 and 5.85M."""
    rounded = float(f"{value:.3g}")
    if rounded >= 1e5:
        return EngFormatter(sep="").format_eng(rounded)
    return f"{value:,.0f}" if value >= 100 else f"{rounded:g}"


def _compare(predicted: float, planned: float, even: float) -> str:
    change = planned / even - 1
    differs = f"{abs(change):.0%} {'less' if change < 0 else 'more'} than"
    versus = "about the same as" if abs(change) < 0.005 else differs
    text = (
        f"The plan's exact error is {_short(planned)}, which is {versus} with even spacing "
        f"({_short(even)}). The approximation predicted {_short(predicted)}."
    )
    if change >= 0.005 or not 1 / 1.5 < predicted / planned < 1.5:
        text += " It can be poor when working sensors are far apart: see lesson 12."
    return text


@picture(height=1.0)
def design_figure(
    figure: Figure, problem: cl.Corridor | cl.Sites, designs: Mapping[str, ArrayLike]
) -> str:
    """Labelled designs, one above another, each with its exact expected error."""
    errors = {name: f"error {error:.4g}" for name, error in scores(problem, designs).items()}
    figure.set_figheight(1.0 + 0.5 * len(designs))
    ax = figure.add_subplot(xlabel="milepost (miles)")
    x = problem.mileposts if isinstance(problem, cl.Sites) else [problem.start, problem.end]
    ax.set_title(style.draw_sites(ax, x, list(designs)))
    for row, (name, design) in enumerate(designs.items()):
        draw_sensors(ax, design, row)
        ax.text(1.01, row, errors[name], va="center", transform=ax.get_yaxis_transform())
    listed = "; ".join(f"{name}, {error}" for name, error in errors.items())
    return f"Sensor positions along the road: {listed}."
