"""Every explorer that ``views`` exports, driven to the ends of its controls."""

import gc
import inspect
import itertools
import random
import threading
import tracemalloc
from io import BytesIO

import matplotlib
import numpy as np
import pytest
from PIL import Image

from corridor_lib import views
from corridor_lib.views.drawing.explorer import Explorer, slider
from corridor_lib.views.drawing.picture import house_style, pixels

NAMES = [
    name
    for name in views.__all__
    if name.endswith("_explorer")
    and all(
        p.default is not p.empty
        for p in inspect.signature(getattr(views, name)).parameters.values()
    )
]


def extremes(control):
    if hasattr(control, "options"):
        return [option[1] if isinstance(option, tuple) else option for option in control.options]
    return [control.min, control.max] if hasattr(control, "min") else [False, True]


def shown(explorer):
    return np.asarray(Image.open(BytesIO(explorer.image.value)))


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.filterwarnings("error")
def test_extreme_settings_draw_something(name):
    explorer = getattr(views, name)()
    corners = list(itertools.product(*map(extremes, explorer.controls.values())))
    if len(corners) > 40:
        corners = [corners[0], corners[-1], *random.Random(0).sample(corners, 38)]
    for corner in corners:
        values = dict(zip(explorer.controls, corner, strict=True))
        frame, description = explorer.stage.render(**values)
        axes_alone = np.asarray(_background(explorer))
        assert (np.asarray(frame) != axes_alone).any(axis=2).sum() > 200, values
        edges = np.asarray(frame)[:, [0, -1]], np.asarray(frame)[[0, -1]]
        assert all(edge.min() > 200 for edge in edges), f"a label is cut off at {values}"
        assert not {"nan", "inf"} & set(description.replace(".", " ").split()), values


def _background(explorer):
    explorer.stage._restore_background()
    return pixels(explorer.stage.figure)


@pytest.mark.parametrize("name", NAMES)
def test_picture_follows_the_first_control_and_forgets_its_past(name):
    explorer = getattr(views, name)()
    control = next(iter(explorer.controls.values()))
    start, first = control.value, shown(explorer)
    for value in extremes(control):
        control.value = value
        assert value == start or not np.array_equal(shown(explorer), first)
    control.value = start
    assert np.array_equal(shown(explorer), first)


def line_scene(figure):
    ax = figure.subplots()

    def draw(top):
        if top == 13:
            raise ValueError("<b>unlucky</b>")
        ax.bar([0.5], [top], color="black")
        ax.set_ylim(0, 100)
        return f"A bar of height {top}."

    return draw


def test_a_refused_value_replaces_the_picture_with_its_reason():
    explorer = Explorer(line_scene, {"top": slider("top", 5, 0, 99)}, height=1)
    before = shown(explorer)
    explorer.controls["top"].value = 13
    assert "&lt;b&gt;unlucky" in explorer.caption.value
    assert shown(explorer).shape != before.shape


def test_two_threads_take_turns_with_the_house_style_and_leave_the_users_settings():
    inside, left, seen = threading.Event(), threading.Event(), []

    def callback():
        with house_style():
            inside.set()
            left.wait()
            seen.append(matplotlib.rcParams["font.size"])

    with matplotlib.rc_context({"font.size": 30}):
        other = threading.Thread(target=callback)
        with house_style():
            other.start()
            inside.wait(0.2)  # It gets in only if nothing makes it wait.
            matplotlib.rcParams["axes.grid"] = True  # As a cell might, meanwhile.
        left.set()
        other.join()
        assert seen == [11]
        assert matplotlib.rcParams["font.size"] == 30 and matplotlib.rcParams["axes.grid"]


def test_redrawing_keeps_no_memory():
    explorer = Explorer(line_scene, {"top": slider("top", 5, 0, 99)}, height=1)

    def memory_after(redraws):
        for i in range(redraws):
            explorer.controls["top"].value = 20 + i % 50
        gc.collect()
        return tracemalloc.get_traced_memory()[0]

    tracemalloc.start()
    try:
        warm, later = memory_after(50), memory_after(50)
    finally:
        tracemalloc.stop()
    assert later - warm < 100_000  # One bar that is kept takes about 10,000 bytes.
