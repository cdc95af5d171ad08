"""Lesson 00: the whole problem in one explorer."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import EngFormatter
from numpy.typing import ArrayLike

from .._support.validate import Array
from ..continuum.discretization import discretize
from ..continuum.relaxation import solve_continuum
from ..model.corridor import Corridor, Sites
from ..model.error_functions import Forgiving, PowerLaw, Steepening
from ..model.evaluation import even_spacing, expected_error
from .drawing.explorer import Explorer, choice, slider
from .drawing.picture import Picture, picture
from .drawing.stage import Draw
from .drawing.style import (
    BLUE,
    GREEN,
    GREY,
    ORANGE,
    RED,
    SITE,
    draw_roads,
    draw_sensors,
    key,
    round_up,
)

LENGTH = 40
SHAPES = {"power law": PowerLaw, "forgiving": Forgiving, "steepening": Steepening}
DEFAULTS: dict[str, Any] = {
    "shape": "power law",
    "q": 0.2,
    "exponent": 2,
    "extra": 0,
    "peak": 6,
    "stretch": 29,
    "bottleneck": 12,
}


def main_explorer() -> Explorer:
    """A 40-mile road with controls for the budget N, the failure probability q and the error e."""
    controls = {
        "n": slider("sensors N", 12, 1, 60),
        "shape": choice("e: shape", list(SHAPES)),
        "q": slider("q: failure probability", DEFAULTS["q"], 0, 0.9, 0.05),
        "exponent": slider("e: exponent p", DEFAULTS["exponent"], 1.2, 4, 0.1),
        "extra": slider("q: extra risk on a stretch", DEFAULTS["extra"], 0, 0.8, 0.05),
        "peak": slider("e: bottleneck height", DEFAULTS["peak"], 1, 10, 0.5),
        "stretch": slider("q: stretch at milepost", DEFAULTS["stretch"], 0, LENGTH),
        "bottleneck": slider("e: bottleneck at milepost", DEFAULTS["bottleneck"], 0, LENGTH),
    }
    return Explorer(_scene, controls, height=4.0)


def explorer_road(
    shape: str,
    q: float,
    exponent: float,
    extra: float,
    peak: float,
    stretch: float,
    bottleneck: float,
) -> Corridor:
    """The road that the main explorer's controls describe."""

    def bump(x: Array, centre: float) -> Array:
        return np.exp(-(((x - centre) / 4) ** 2))

    e = SHAPES[shape](lambda x: 1 + (peak - 1) * bump(x, bottleneck), exponent)
    return Corridor(LENGTH, lambda x: q + (1 - q) * extra * bump(x, stretch), e)


def _scene(figure: Figure) -> Draw:
    axes = figure.subplot_mosaic(
        [[name, "bars"] for name in ("road", "spacing", "c", "q")],
        width_ratios=[2.3, 1],
        height_ratios=[1.4, 2.1, 1, 1],
    )
    draw_roads(axes["road"], 0, LENGTH, ["planned", "even"])
    for name in ("road", "spacing", "c", "q"):
        axes[name].set_xlim(-0.8, LENGTH + 0.8)
        axes[name].tick_params(labelbottom=name == "q")
    axes["road"].set_title("Where the sensors go")
    axes["spacing"].set(ylabel="spacing\n(miles)", ylim=(0, 3))
    axes["spacing"].legend(
        handles=[key("planned", color=BLUE), key("even", color=ORANGE, linestyle="--")],
        ncols=2,
        loc="lower right",
        bbox_to_anchor=(1, 0.86),
    ).set_in_layout(False)
    axes["c"].set(ylabel="error\nscale c", ylim=(0, 10.5), yticks=[0, 10])
    axes["q"].set(
        ylabel="failure\nprob. q", ylim=(0, 1.05), yticks=[0, 1], xlabel="milepost (miles)"
    )
    figure.align_ylabels([axes[name] for name in ("spacing", "c", "q")])
    bars = axes["bars"]
    bars.set(title="Expected error", ylabel="error units", xlim=(-0.6, 2.6), ylim=(0, 50_000))
    bars.set_xticks(range(3), ["plan,\npredicted", "plan,\nexact", "even,\nexact"], size=10)
    bars.locator_params(axis="y", nbins=5, steps=[1, 2, 5, 10])
    bars.yaxis.set_major_formatter(lambda value, _: _short(value))

    def draw(n: int, shape: str, **settings: float) -> str:
        road = explorer_road(shape, **settings)
        ca = solve_continuum(road, n, nodes=121)
        planned, even = discretize(ca), even_spacing(road, n)
        errors = [ca.predicted_error, expected_error(road, planned), expected_error(road, even)]

        size = 8 if n <= 25 else 5
        draw_sensors(axes["road"], planned, 0, markersize=size)
        draw_sensors(axes["road"], even, 1, markersize=size - 1, marker="D", color=ORANGE)
        axes["spacing"].plot(ca.x, ca.spacing, color=BLUE)
        axes["spacing"].plot([0, LENGTH], [LENGTH / (n + 1)] * 2, color=ORANGE, linestyle="--")
        axes["spacing"].set_ylim(0, round_up(1.15 * ca.spacing.max()))
        assert isinstance(road.e, PowerLaw | Forgiving | Steepening)
        axes["c"].plot(ca.x, road.e.scale_at(ca.x), color=GREEN)
        axes["q"].plot(ca.x, road.q_at(ca.x), color=RED)
        for i, (error, colour) in enumerate(zip(errors, (GREY, BLUE, ORANGE), strict=True)):
            bars.plot([i, i], [0, error], color=colour, linewidth=32, solid_capstyle="butt")
            bars.annotate(
                _short(error), (i, error), (0, 3), textcoords="offset points", ha="center", size=10
            )
        bars.set_ylim(0, round_up(1.08 * max(errors)))
        return _describe(errors, fixed=shape == "power law" and settings["extra"] == 0)

    return draw


def _short(value: float) -> str:
    """At most six characters, as in 21.5, 12,345 and 5.85M."""
    rounded = float(f"{value:.3g}")
    if rounded >= 1e5:
        return EngFormatter(sep="").format_eng(rounded)
    return f"{value:,.0f}" if value >= 100 else f"{rounded:g}"


def _describe(errors: list[float], fixed: bool) -> str:
    predicted, planned, even = errors
    change = planned / even - 1
    versus = (
        "about the same as"
        if abs(change) < 0.005
        else f"{abs(change):.0%} {'below' if change < 0 else 'above'}"
    )
    text = (
        f"The plan's exact expected error is {_short(planned)}, {versus} that of even spacing "
        f"({_short(even)}). The approximation predicted {_short(predicted)}."
    )
    if predicted > 1.5 * planned:
        text += " It is far out because it imagines an endless road, with no reliable ends."
    if change >= 0.005:
        text += " The plan can lose when gaps are long beside the road's features: see lesson 08."
    if fixed:
        text += " With a power law and one q everywhere, q changes the error but moves no sensor."
    return text


def design_figure(problem: Corridor | Sites, designs: Mapping[str, ArrayLike]) -> Picture:
    """Labelled designs, one above another, each with its exact expected error."""

    @picture(height=1.0 + 0.5 * len(designs))
    def draw(figure: Figure) -> str:
        ax = figure.subplots()
        if isinstance(problem, Sites):
            draw_roads(ax, problem.mileposts[0], problem.mileposts[-1], list(designs))
            for row in range(len(designs)):
                draw_sensors(ax, problem.mileposts[1:-1], row, **SITE)
            ax.set_title("Dots are sensors, ticks are candidate sites, and squares are the ends")
        else:
            draw_roads(ax, problem.start, problem.end, list(designs))
            ax.set_title("Dots are sensors and squares are the ends")
        ax.set_xlabel("milepost (miles)")
        errors = [f"{expected_error(problem, design):.4g}" for design in designs.values()]
        for row, (design, error) in enumerate(zip(designs.values(), errors, strict=True)):
            draw_sensors(ax, design, row)
            ax.text(1.01, row, f"error {error}", va="center", transform=ax.get_yaxis_transform())
        listed = "; ".join(
            f"{name}, error {error}" for name, error in zip(designs, errors, strict=True)
        )
        return f"Sensor positions along the road: {listed}."

    return draw()
