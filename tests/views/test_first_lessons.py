"""The figures of lessons 00 to 05 say true things, and lesson 00 loads little."""

import subprocess
import sys

import nbformat
import numpy as np
import pytest
from scipy.integrate import quad

from corridor_lib import two_bottlenecks, views
from corridor_lib.views import lesson00_start_here, lesson03_lagrangian_relaxation
from corridor_lib.views.drawing.comparison import comparison_axes, draw_comparison
from corridor_lib.views.drawing.picture import new_figure
from corridor_lib.views.lesson01_sensors_that_fail import _knockout_scene
from tools.lesson_times import LESSONS

from .test_explorers import extremes


def drawn(lesson, **values):
    """The axes of one frame of a lesson's explorer, and its sentence."""
    figure = new_figure(4)
    sentence = lesson._scene(figure)(**values)
    return figure.axes, sentence


def plan(**changes):
    """The mileposts that the main explorer draws as planned, and its sentence."""
    values = vars(lesson00_start_here.Settings()) | {"n": 12, "reliable_ends": False} | changes
    (road, *_), sentence = drawn(lesson00_start_here, **values)
    return next(line.get_xdata() for line in road.lines if line.get_marker() == "o"), sentence


def test_the_reliable_ends_start_switched_off():
    assert views.main_explorer().values["reliable_ends"] is False


@pytest.mark.parametrize("reliable_ends", [False, True])
@pytest.mark.parametrize("n", [1, 2, 60])
def test_the_sentence_says_what_q_does_to_the_plan(n, reliable_ends):
    before, sentence = plan(n=n, reliable_ends=reliable_ends, q=0.2)
    after, _ = plan(n=n, reliable_ends=reliable_ends, q=0.25)
    moved_inwards = after[0] > before[0] + 0.01 and after[-1] < before[-1] - 0.01
    assert moved_inwards == (reliable_ends and n > 1)
    assert ("away from the ends" in sentence) == moved_inwards
    assert ("moves no sensor" in sentence) == np.allclose(before, after)


def test_the_spacing_curve_shows_the_longer_end_gaps():
    values = vars(lesson00_start_here.Settings()) | {"n": 12, "reliable_ends": True, "q": 0.7}
    axes, _ = drawn(lesson00_start_here, **values)
    curve = next(ax for ax in axes if ax.get_label() == "spacing").lines[0].get_ydata()
    first, *_, last = plan(**values)[0]
    assert curve[[0, -1]] == pytest.approx([first, 40 - last])


@pytest.mark.parametrize("changes", [{"shape": "forgiving"}, {"extra": 0.4}])
def test_the_sentence_is_silent_on_q_where_the_rule_does_not_hold(changes):
    before, sentence = plan(q=0.2, **changes)
    assert not np.allclose(before, plan(q=0.8, **changes)[0])
    assert "higher q" not in sentence


def test_the_sentence_warns_of_a_poor_prediction_until_the_ends_repair_it():
    assert "lesson 12" in plan(q=0.9)[1]
    assert "lesson 12" not in plan(q=0.9, reliable_ends=True)[1]


@pytest.mark.parametrize(("w", "n", "q"), [(4, 20, 0.3), (40, 30, 0), (1, 14, 0.5)])
def test_the_dual_lies_under_its_tangent(w, n, q):
    (*_, dual), _ = drawn(lesson03_lagrangian_relaxation, w=w, n=n, q=q)
    _, curve, _, tangent = (np.asarray(line.get_ydata()) for line in unmarked(dual))
    assert (tangent - curve).min() == pytest.approx(0, abs=1e-9)


def unmarked(ax):
    """The lines of a panel, less its arrowheads."""
    return [line for line in ax.lines if line.get_gid() != "overflow"]


def arrowheads(ax):
    return [line.get_marker() for line in ax.lines if line.get_gid() == "overflow"]


@pytest.mark.parametrize(
    "name", ["main", "knockout", "ihc", "price", "bisection", "discretization"]
)
def test_no_axis_moves_with_a_control(name):
    explorer = getattr(views, f"{name}_explorer")()

    def limits():
        return [(ax.get_xlim(), ax.get_ylim()) for ax in explorer.stage.figure.axes]

    at_first = limits()
    for key, control in explorer.controls.items():
        for value in set(extremes(control)) - {control.value}:
            explorer.stage.render(**explorer.values | {key: value})
            assert limits() == at_first, (key, value)


def error_bars(**changes):
    """The main explorer's three bars, as shares of their panel's height, and its arrowheads."""
    values = vars(lesson00_start_here.Settings()) | {"n": 12, "reliable_ends": False} | changes
    axes, _ = drawn(lesson00_start_here, **values)
    ax = next(ax for ax in axes if ax.get_label() == "bars")
    tops = [(0, bar.get_height()) for bar in ax.containers[0]]
    return (ax.transScale + ax.transLimits).transform(tops)[:, 1], arrowheads(ax)


@pytest.mark.parametrize("move", [{"q": 0.9}, {"peak": 10}, {"extra": 0.8}, {"exponent": 4}])
def test_an_error_that_grows_looks_longer_and_fits(move):
    (before, _), (after, marks) = error_bars(), error_bars(**move)
    assert (after > before + 0.02).all() and after.max() < 1 and not marks


def test_what_does_not_fit_is_marked():
    assert error_bars(n=1, exponent=4)[1] == ["^"] * 3
    (*_, dual), _ = drawn(lesson03_lagrangian_relaxation, w=40, n=30, q=0)
    assert arrowheads(dual) == ["v"]
    for p, marks in (2, []), (3, ["^"]):
        figure = new_figure(4)
        _knockout_scene(figure)(q=0.2, p=p, **dict.fromkeys("abcde", True))
        assert arrowheads(figure.axes[0]) == marks


def test_only_a_comparisons_bar_that_is_too_long_ends_in_an_arrowhead():
    road = two_bottlenecks()
    axes = comparison_axes(new_figure(4), road, ["fits", "too long"], most=50)
    draw_comparison(axes, road, [[10], [20]], shares=[49, 80])
    assert axes["excess"].get_xlim() == (0, 50)
    assert [line.get_xydata().tolist() for line in axes["excess"].lines] == [[[50, 1]]]


def test_the_shaded_area_is_the_integral_of_the_squared_miss():
    def speed(x):
        return 66 - x - 32 * np.exp(-(((x - 3.1) / 1.5) ** 2))

    def error(known):
        return quad(lambda x: (speed(x) - np.interp(x, known, speed(known))) ** 2, 0, 6)[0]

    description = views.gap_error_figure().description
    for known in [0, 3, 6], [0, 6]:
        assert f" is {error(np.array(known)):,.0f}." in description


def test_lesson_00_loads_nothing_for_tables_files_or_sweeps():
    """It is the first download in a browser."""
    cells = nbformat.read(LESSONS[0], 4).cells
    lesson = "\n".join(cell.source for cell in cells if cell.cell_type == "code")
    program = [sys.executable, "-c", f"{lesson}\nimport sys; print(*sys.modules)"]
    loaded = subprocess.run(program, capture_output=True, text=True, check=True).stdout.split()
    assert "corridor_lib.views" in loaded
    unwanted = {"pandas", "tqdm", "cloudpickle", "loky", "matplotlib.pyplot"}
    assert not {*unwanted, "corridor_lib.files", "corridor_lib.sweeps"}.intersection(loaded)
