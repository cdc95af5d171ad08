"""Lesson 11: real traffic on I-24, and the picture of it that a few sensors give."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.figure import Figure

from .._support.arrays import Array
from ..traffic.examples import shipped_speeds
from .drawing.explorer import Draw, Explorer, slider, tick_box
from .drawing.picture import picture
from .drawing.style import BLUE, END, FAILED, INK, RED, WORKING, draw_sensors, headline, legend

SPEED: dict[str, Any] = {"cmap": "cividis", "norm": Normalize(0, 85)}
MISS: dict[str, Any] = {"cmap": "RdBu", "norm": Normalize(-40, 40)}
CREDIT = "Data: I-24 MOTION (Gloudemans and others, 2023)"
SENSORS = {1: 0.56, 2: 1.12, 3: 1.68, 4: 2.28, 5: 2.84, 6: 3.4}  # Nearly even.
MINUTE = 100  # The minute whose speeds the still figure draws as a curve: 07:40.
STRIP = -9  # The row, in minutes, on which the sensors stand above a picture.


@picture(height=4.2)
def traffic_figure(figure: Figure) -> str:
    """A real morning's speeds on I-24, and one minute of them beside what two sensors report."""
    x, speeds = shipped_speeds("i24_speeds.csv")
    field, curve = figure.subplots(1, 2, width_ratios=[1.25, 1])
    _frame(field, "I-24 in Tennessee. Dark bands are jams.", top=0)
    figure.colorbar(_paint(field, speeds, SPEED), label="speed (mph)", pad=0.02)
    field.axhline(MINUTE + 0.5, color="white", linestyle="--", linewidth=1.5)

    sensors = np.array([1.32, 2.64])
    guess = estimate(x, speeds, sensors)[MINUTE]
    curve.plot(x, speeds[MINUTE], color=INK, label="true speed")
    curve.plot(x, guess, "--", color=BLUE, label="estimate")
    curve.fill_between(x, guess, speeds[MINUTE], color=RED, alpha=0.25, linewidth=0, label="miss")
    curve.plot(sensors, np.interp(sensors, x, guess), label="sensor", **WORKING)
    curve.plot(x[[0, -1]], guess[[0, -1]], label="end", **END)
    curve.set(title="The dashed minute, 07:40", ylim=(0, 85))
    curve.set(xlabel="milepost (miles)", ylabel="speed (mph)")
    curve.legend(loc="upper left", ncols=2, columnspacing=1)
    figure.supxlabel(CREDIT, x=0.99, ha="right", size=9, color="#555555")
    return (
        "Real speeds on four miles of I-24, from 06:00 to 10:00. Jams form dark bands that move "
        f"against the traffic. At 07:40 the speed runs from {speeds[MINUTE].min():.0f} to "
        f"{speeds[MINUTE].max():.0f} mph along the road, and straight lines between two sensors "
        f"and the ends miss it by up to {np.abs(guess - speeds[MINUTE]).max():.0f} mph."
    )


def traffic_explorer() -> Explorer:
    """Place six sensors on I-24 and knock some out. See the truth, their estimate and the miss."""
    places = {
        f"at{i}": slider(f"sensor {i} at milepost", x, 0.04, 3.92, 0.04) for i, x in SENSORS.items()
    }
    faults = {f"out{i}": tick_box(f"{i} has failed", i == 3) for i in SENSORS}
    return Explorer(_scene, places | faults, height=4.2)


def estimate(x: Array, speeds: Array, sensors: Array) -> Array:
    """Each minute, straight lines between the speeds seen at the ends and the ``sensors``."""
    chosen = np.unique([0, *np.abs(x - sensors[:, None]).argmin(axis=1), len(x) - 1])
    seen = (chosen[~np.isnan(row[chosen])] for row in speeds)
    return np.array([np.interp(x, x[j], row[j]) for j, row in zip(seen, speeds, strict=True)])


def _scene(figure: Figure) -> Draw:
    x, speeds = shipped_speeds("i24_speeds.csv")
    truth, given, missed = figure.subplots(1, 3, sharey=True)
    for ax, title in (truth, "The truth"), (given, "What the sensors give"), (missed, " "):
        _frame(ax, title, top=2 * STRIP)
    figure.colorbar(_paint(truth, speeds, SPEED), ax=given, label="speed (mph)")
    scale = ScalarMappable(**MISS)
    figure.colorbar(scale, ax=missed, label="truth − estimate (mph)", extend="both")
    looks = {"working sensor": WORKING, "failed sensor": FAILED, "end": END}
    legend(figure, looks, loc="outside lower left")
    figure.text(0.99, 0.025, CREDIT, ha="right", size=9, color="#555555")

    def draw(**values: float) -> str:
        at, out = (np.array([values[f"{name}{i}"] for i in SENSORS]) for name in ("at", "out"))
        guess = estimate(x, speeds, at[~out])
        _paint(given, guess, SPEED)
        _paint(missed, speeds - guess, MISS)
        for ax in given, missed:
            draw_sensors(ax, x[[0, -1]], STRIP, clip_on=False, **END)
            draw_sensors(ax, at[~out], STRIP)
            draw_sensors(ax, at[out], STRIP, **FAILED)
        squared = np.nanmean((speeds - guess) ** 2, axis=0)
        error = (x[1] - x[0]) * squared.sum()
        headline(missed, f"The miss: error {error:.0f}")
        return (
            f"With {(~out).sum()} of the {len(at)} sensors working, the error is {error:.0f} "
            f"mph² × miles. The estimate is worst at milepost {x[squared.argmax()]:g}, where it "
            f"typically misses by {np.sqrt(squared.max()):.0f} mph."
        )

    return draw


def _frame(ax: Axes, title: str, top: float) -> None:
    ax.set(title=title, xlabel="milepost (miles)\n← direction of traffic")
    ax.set(xlim=(-0.02, 3.98), ylim=(240, top), xticks=range(4), ylabel="time of day")
    ax.set_yticks(range(0, 241, 60), [f"{hour:02}:00" for hour in range(6, 11)])
    ax.label_outer()
    ax.spines["left"].set_bounds(240, 0)


def _paint(ax: Axes, values: Array, look: dict[str, Any]) -> ScalarMappable:
    extent = -0.02, 3.98, 240, 0
    return ax.imshow(values, extent=extent, aspect="auto", interpolation="nearest", **look)
