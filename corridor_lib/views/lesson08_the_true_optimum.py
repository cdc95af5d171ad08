"""Lesson 08: the true optimum beside the simpler designs."""

from functools import lru_cache

import numpy as np
import pandas as pd
from matplotlib.colors import BoundaryNorm, ListedColormap
from matplotlib.figure import Figure

from .._support.validate import Array
from ..continuum.discretization import discretize
from ..continuum.relaxation import solve_continuum
from ..exact.optimum import optimize
from ..examples import bottlenecks, two_bottlenecks
from ..model.corridor import Corridor, Sites
from ..model.error_functions import PowerLaw
from ..model.evaluation import expected_error
from .drawing.explorer import Explorer, slider
from .drawing.picture import picture
from .drawing.stage import Draw
from .drawing.style import BLUE, GREEN, INK, ORANGE, RED, SITE, draw_roads, draw_sensors

DESIGNS = ("even spacing", "failures ignored", "CA", "optimum")
MILEPOSTS = np.linspace(0, 40, 41)


def optimum_explorer() -> Explorer:
    """Four designs for the two-bottleneck road with a site every mile, and their exact errors."""
    controls = {
        "n": slider("sensors N", 10, 1, 14),
        "q": slider("failure probability q", 0.2, 0, 0.6, 0.05),
        "extra": slider("extra risk at mile 29", 0, 0, 0.6, 0.05),
        "roughness": slider("roughness", 0, 0, 0.2, 0.05),
    }
    return Explorer(_designs_scene, controls, height=4.4)


def _risk(q: float, extra: float, x: Array) -> Array:
    return q + (1 - q) * extra * np.exp(-(((x - 29) / 4) ** 2))


@lru_cache(maxsize=2048)
def four_designs(n: int, q: float, extra: float, roughness: float) -> list[tuple[Array, float]]:
    """The positions and the exact error of each of the explorer's ``DESIGNS``."""
    road = two_bottlenecks(lambda x: _risk(q, extra, x))
    noise = np.random.default_rng(8).standard_normal((len(MILEPOSTS), len(MILEPOSTS)))
    e = road.sites(MILEPOSTS).e * np.exp(roughness * noise)
    sites = Sites(MILEPOSTS, road.q_at(MILEPOSTS), e)
    designs = [
        discretize(solve_continuum(Corridor(road.length, 0, PowerLaw()), n, nodes=2), sites),
        optimize(Sites(MILEPOSTS, 0, e), n, time_limit=None, progress=False).positions,
        discretize(solve_continuum(road, n, nodes=401), sites),
        optimize(sites, n, time_limit=None, progress=False).positions,
    ]
    return [(design, expected_error(sites, design)) for design in designs]


def _designs_scene(figure: Figure) -> Draw:
    axes = figure.subplot_mosaic(
        [["roads", "excess"], ["c", "."], ["q", "."]],
        width_ratios=[2.6, 1],
        height_ratios=[3.4, 1, 1],
    )
    roads, excess = axes["roads"], axes["excess"]
    draw_roads(roads, 0, 40, DESIGNS)
    roads.set_title("Dots are sensors, and ticks are candidate sites")
    for row in range(len(DESIGNS)):
        draw_sensors(roads, MILEPOSTS[1:-1], row, **(SITE | {"alpha": 0.5}))
    x = np.linspace(0, 40, 201)
    axes["c"].plot(x, bottlenecks(x), color=GREEN)
    axes["c"].set(ylabel="error\nscale c", ylim=(0, 5.5), yticks=[0, 5])
    axes["q"].set(ylabel="failure\nprob. q", ylim=(0, 1), yticks=[0, 1], xlabel="milepost (miles)")
    for name in ("roads", "c", "q"):
        axes[name].set_xlim(roads.get_xlim())
        axes[name].tick_params(labelbottom=name == "q")
    excess.set(title="Error above the optimum", xlim=(0, 100), ylim=roads.get_ylim(), yticks=[])
    excess.set_xticks([0, 50, 100], ["0%", "50%", "100%"])

    def draw(n: int, q: float, extra: float, roughness: float) -> str:
        designs, errors = zip(*four_designs(n, q, extra, roughness), strict=True)
        above = np.maximum(0, 100 * (np.array(errors) / errors[-1] - 1))
        for row, (design, share) in enumerate(zip(designs, above, strict=True)):
            draw_sensors(roads, design, row, color=BLUE if row < 3 else INK)
            excess.hlines(row, 0, share, color=ORANGE, linewidth=18)
            excess.text(share + 3 if share < 65 else 3, row, f"{share:.1f}%", va="center")
        axes["q"].plot(x, _risk(q, extra, x), color=RED)
        return (
            f"The optimum's error is {errors[-1]:.1f}. Even spacing is {above[0]:.1f}% above it, "
            f"the design that ignores failures {above[1]:.1f}%, and the CA's {above[2]:.1f}%."
        )

    return draw


@picture(height=3.5)
def trust_map(figure: Figure, results: pd.DataFrame) -> str:
    """A map over q and n for each roughness, from a table with those columns and ``excess`` (%)."""
    if missing := {"q", "n", "roughness", "excess"} - set(results.columns):
        raise ValueError(f"results has no column named {' or '.join(sorted(missing))}.")
    colours = ListedColormap([BLUE, "#CFE6F5", "#FBE3B0", ORANGE])
    norm = BoundaryNorm([0, 1, 5, 20, 1000], colours.N, clip=True)
    panels = results.groupby("roughness")
    axes = figure.subplots(1, len(panels), sharey=True, squeeze=False)[0]
    for ax, (roughness, rows) in zip(axes, panels, strict=True):
        table = rows.pivot(index="q", columns="n", values="excess")
        image = ax.imshow(table, cmap=colours, norm=norm, origin="lower", aspect="auto")
        for (i, j), value in np.ndenumerate(table.to_numpy()):
            look = {"color": "white", "weight": "bold"} if value < 1 else {"color": INK}
            text = f"{max(value, 0):.{int(value < 9.95)}f}"
            ax.text(j, i, text, look, ha="center", va="center", size=10)
        ax.set_xticks(range(table.shape[1]), [f"{n:g}" for n in table.columns])
        ax.set_yticks(range(table.shape[0]), [f"{q:g}" for q in table.index])
        ax.set(title=f"roughness {roughness:g}", xlabel="sensors N")
    axes[0].set_ylabel("failure probability q")
    figure.colorbar(image, ax=axes, ticks=[0, 1, 5, 20], label="CA design above the optimum (%)")
    close = (results["excess"] < 1).sum()
    return (
        f"Maps of the CA design's excess error over q and N, one for each roughness. It is under "
        f"1% in {close} of the {len(results)} cases, and reaches {results['excess'].max():.0f}%."
    )
