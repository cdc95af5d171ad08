"""The plain plot that the lessons share, and the figure of designs."""

import numpy as np
import pytest

import corridor_lib as cl
from corridor_lib import views
from corridor_lib.views.drawing.picture import new_figure

WORDS = {"xlabel": "x", "ylabel": "y", "description": "A test."}


def drawn(x, series, **options):
    figure = new_figure(3)
    views.lines.__wrapped__(figure, x, series, **WORDS, **options)
    return figure.axes[0]


def test_a_histogram_is_drawn_as_bars_between_its_edges():
    counts, edges = np.histogram([1, 1, 2.5], bins=range(4))
    ax = drawn(edges, {"days": counts})
    heights, between, _ = ax.patches[0].get_data()
    assert (heights.tolist(), between.tolist(), len(ax.lines)) == ([0, 2, 1], [0, 1, 2, 3], 0)


def test_several_values_at_one_x_are_points_and_a_function_stays_a_line():
    ax = drawn([1, 1, 2], {"single": [3, 5, 6], "mean": [4, 4, 6]}, marks=True)
    assert [line.get_linestyle() for line in ax.lines] == ["None", "--"]


@pytest.mark.parametrize("series", [[1, 2, 3], {"too short": [1]}])
def test_series_that_do_not_fit_are_refused(series):
    with pytest.raises(ValueError, match=r"series must label|same first dimension"):
        views.lines([1, 2, 3], series, **WORDS)


@pytest.mark.parametrize("designs", [[10, 20], {}])
def test_designs_without_labels_are_refused(designs):
    with pytest.raises(ValueError, match="designs must label"):
        views.design_figure(cl.two_bottlenecks(), designs)
