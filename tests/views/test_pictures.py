"""A picture gives its Matplotlib figure, which can be changed and saved."""

import gc
import pickle
import weakref
from base64 import b64decode
from io import BytesIO

import matplotlib
import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.figure import Figure
from PIL import Image

import corridor_lib as cl
from corridor_lib import views
from corridor_lib.views.drawing.explorer import Explorer, slider

from .test_explorers import NAMES, line_scene


def plot():
    return views.lines([0, 1, 2], {"error": [4, 2, 1]})


def plan():
    return views.plan_figure(cl.optimize(cl.load_example("utah_i15", q=0.25), 3))


def still():
    return views.ihc_explorer().still()


every_kind = pytest.mark.parametrize("make", [plot, plan, still])


def colours(png):
    return np.asarray(Image.open(BytesIO(png))).astype(int)


def magenta(png):
    return (colours(png) == (255, 0, 255)).all(axis=2).sum()


def test_a_quick_plot_needs_no_labels():
    picture = plot()
    assert picture.description == "A plot of error against x."
    assert picture.figure.axes[0].get_xlabel() == ""


@every_kind
def test_each_change_shows_when_the_picture_is_displayed_again(make):
    picture = make()
    assert picture.png == picture.png and magenta(picture.png) == 0
    assert isinstance(picture.figure, Figure)
    ax = picture.figure.axes[0]
    line = ax.axvline(np.mean(ax.get_xlim()), color="magenta", linewidth=4)
    data, _ = picture._repr_mimebundle_()
    assert magenta(b64decode(data["image/png"])) > 100
    line.remove()
    assert magenta(picture.png) == 0


@every_kind
def test_pdf_and_svg_are_vectors(make, tmp_path):
    picture = make()
    for name in ("plan.pdf", "plan.svg"):
        picture.savefig(tmp_path / name)
    pdf, svg = (tmp_path / "plan.pdf").read_bytes(), (tmp_path / "plan.svg").read_text("utf-8")
    assert pdf.startswith(b"%PDF") and b"/Font" in pdf and b"/Subtype /Image" not in pdf
    assert "<path" in svg and "<image" not in svg


def test_savefig_takes_matplotlibs_options_and_keeps_the_courses_style():
    picture, saved = plot(), [BytesIO(), BytesIO()]
    picture.savefig(saved[0], format="png", dpi=200)
    with matplotlib.rc_context({"font.family": "serif", "font.size": 30}):
        plot().savefig(saved[1], format="png", dpi=200)
    assert Image.open(saved[0]).size == (1800, 720)
    assert saved[0].getvalue() == saved[1].getvalue()


@every_kind
def test_pyplot_is_untouched_and_a_dropped_figure_is_freed(make):
    figures, settings = plt.get_fignums(), matplotlib.rcParams.copy()
    picture = make()
    picture.savefig(BytesIO(), format="svg")
    figure = weakref.ref(picture.figure)
    del picture
    gc.collect()
    assert figure() is None
    assert plt.get_fignums() == figures and matplotlib.rcParams.copy() == settings


def test_a_picture_can_be_pickled():
    picture = plot()
    assert pickle.loads(pickle.dumps(picture)).png == picture.png


@pytest.mark.parametrize("name", NAMES)
def test_a_still_is_the_frame_on_show_above_its_settings(name):
    explorer = getattr(views, name)()
    frame, whole = colours(explorer.image.value), colours(explorer.still().png)
    # Matplotlib 3.8 rounds some heights down, which moves lines up by one row of pixels.
    moved = [np.roll(whole, rows, axis=0)[: len(frame)] for rows in (0, 1)]
    assert (np.abs(frame - moved).max(axis=3).min(axis=0) > 40).mean() < 0.002
    assert whole[len(frame) :].min() < 150


def test_a_still_and_its_explorer_leave_each_other_alone():
    explorer = Explorer(line_scene, {"top": slider("top", 5, 0, 99)}, height=1)
    picture = explorer.still()
    picture.figure.axes[0].set_facecolor("magenta")
    explorer.controls["top"].value = 80
    assert magenta(explorer.image.value) == 0
    assert [bar.get_height() for bar in picture.figure.axes[0].patches] == [5]


def test_the_still_of_a_refused_value_gives_the_reason():
    explorer = Explorer(line_scene, {"top": slider("top", 13, 0, 99)}, height=1)
    figure = explorer.still().figure
    assert not figure.axes and "unlucky" in figure.texts[0].get_text()
