"""Lesson 01: what a gap costs, and what failures do to the gaps."""

import numpy as np
from matplotlib.figure import Figure

from .drawing import style
from .drawing.explorer import Draw, Explorer, slider, tick_box
from .drawing.picture import picture
from .drawing.style import END, FAILED, INK, ORANGE, WORKING, draw_roads, draw_sensors, headline

POSTS = np.arange(0.0, 13, 2)  # The knockout road: its ends, and five sensors.
TOP = 15  # Error per mile. Every gap fits under it up to p = 2.


@picture(height=4.6)
def gap_error_figure(figure: Figure) -> str:
    """A made-up speed profile and its squared miss, with a sensor in the middle and without it."""
    x = np.linspace(0, 6, 301)
    speed = 66 - x - 32 * np.exp(-(((x - 3.1) / 1.5) ** 2))
    above, below = figure.subplots(2, 2, sharex=True, sharey="row", height_ratios=[3, 2])
    cases = {"works": [0, 150, 300], "has failed": [0, 300]}
    errors = []
    for ax, squares, (title, known) in zip(above, below, cases.items(), strict=True):
        estimate = np.interp(x, x[known], speed[known])
        ax.plot(x, speed, color=INK, label="true speed (simulated)")
        ax.plot(x, estimate, color=style.BLUE, linestyle="--", label="estimate")
        ax.vlines(x[::10], speed[::10], estimate[::10], color=style.GREY, linewidth=1, label="miss")
        ax.plot(x[[0, -1]], speed[[0, -1]], **END)
        ax.plot(x[150], speed[150], **(WORKING if len(known) == 3 else FAILED))
        ax.set(title=f"The sensor at milepost 3 {title}", ylim=(20, 72))

        squared = (speed - estimate) ** 2
        errors.append(f"{squared.sum() * (x[1] - x[0]):,.0f}")
        squares.fill_between(x, squared, color=ORANGE, alpha=0.5, edgecolor=INK)
        squares.set(title=f"The area is the error: {errors[-1]}", xlabel="milepost (miles)")
    above[0].set_ylabel("speed (mph)")
    below[0].set(ylabel="squared miss\n(mph²)", ylim=(0, 1050))
    figure.legend(*above[0].get_legend_handles_labels(), loc="outside upper center", ncols=3)
    return (
        "A simulated jam on a six-mile road. When the middle sensor works, straight lines between "
        f"the readings follow the jam, and the area under the squared miss is {errors[0]}. When "
        f"it has failed, the line does not show the jam, and the area is {errors[1]}."
    )


def knockout_explorer() -> Explorer:
    """Five sensors on a 12-mile road. Choose which have failed, and see that scenario's error."""
    controls = {
        "q": slider("failure probability q", 0.2, 0, 0.9, 0.05),
        "p": slider("exponent p", 2, 1, 3, 0.1),
        **{f"at_{x:g}": tick_box(f"sensor at {x:g} fails", bool(x == 4)) for x in POSTS[1:-1]},
    }
    return Explorer(_knockout_scene, controls, height=3.8)


def _knockout_scene(figure: Figure) -> Draw:
    blocks, road = figure.subplots(2, sharex=True, height_ratios=[4, 1])
    draw_roads(road, 0, 12)
    road.set_xlabel("milepost (miles)")
    blocks.set(title=" ", ylabel="error per mile\n(error units / mile)", ylim=(0, TOP))
    looks = {"working": WORKING, "failed": FAILED, "end": END}
    style.legend(figure, looks | {"a gap's error (its area)": style.SHADE})

    def draw(q: float, p: float, **knocked_out: bool) -> str:
        failed = np.array([False, *knocked_out.values(), False])
        working = POSTS[~failed]
        gaps = np.diff(working)
        draw_sensors(road, working[1:-1])
        draw_sensors(road, POSTS[failed], **FAILED)
        heights = gaps ** (p - 1)
        blocks.bar(
            working[:-1], heights, gaps, align="edge", color=ORANGE, alpha=0.5, edgecolor=INK
        )
        for middle, gap, height in zip(working[:-1] + gaps / 2, gaps, heights, strict=True):
            style.mark_overflow(blocks, middle, height)
            blocks.text(middle, min(height + 0.5, TOP - 2.3), f"{gap**p:.4g}", ha="center")
        error, count = (gaps**p).sum(), failed.sum()
        chance = q**count * (1 - q) ** (5 - count)
        headline(blocks, f"error {error:.4g}  ×  probability {chance:.3g}  =  {error * chance:.3g}")
        return (
            f"Failed sensors: {count} of 5. The gaps are "
            f"{', '.join(f'{gap:g}' for gap in gaps)} miles, and the error is {error:.4g}. "
            f"This scenario adds {error * chance:.3g} to the expected error."
        )

    return draw
