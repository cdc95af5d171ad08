"""Lesson 09's heat map and explorer."""

import numpy as np
import pandas as pd
import pytest

import corridor_lib as cl
from corridor_lib import views
from corridor_lib.views.drawing.picture import new_figure

WORDS = {"xlabel": "n", "ylabel": "q", "label": "error", "description": "A map."}


def test_each_number_is_written_in_its_own_cell_and_a_failed_point_is_blank():
    table = pd.DataFrame([[1.0, np.nan], [-0.01, 4.0]], index=[0.1 + 0.2, 0.5], columns=["$a", 7])
    figure = new_figure(4)
    views.heat_map.__wrapped__(figure, table, **WORDS)
    figure.canvas.draw()
    ax = figure.axes[0]
    assert {t.get_position(): t.get_text() for t in ax.texts} == {
        (0, 0): "1",
        (0, 1): "0",
        (1, 1): "4",
    }
    assert [t.get_text() for t in ax.get_yticklabels()] == ["0.3", "0.5"]
    assert [t.get_text() for t in ax.get_xticklabels()] == ["$a", "7"]


def test_a_large_map_has_few_labels_and_no_numbers():
    figure = new_figure(4)
    views.heat_map.__wrapped__(figure, pd.DataFrame(np.ones((50, 90))), log=True, **WORDS)
    assert not figure.axes[0].texts and len(figure.axes[0].get_xticks()) <= 14


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (cl.sweep(lambda n: n, n=[1, 2]), "pivot"),
        (pd.Series([1.0]), "pivot"),
        (pd.DataFrame([[np.nan]]), "grid of numbers"),
        (pd.DataFrame([[0.0, 1.0]]), "positive"),
    ],
)
def test_what_cannot_be_mapped_is_refused(table, message):
    with pytest.raises(ValueError, match=message):
        views.heat_map(table, log=True, **WORDS)


def test_a_quick_map_takes_its_words_from_the_table():
    table = cl.sweep(lambda q, n: {"error": q * n}, q=[1, 2], n=[3, 4])
    picture = views.heat_map(table.pivot(index="q", columns="n", values="error"))
    ax = picture.figure.axes[0]
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("n", "q")
    assert picture.description == "A heat map of values from 3 to 8, over n and q."
    assert "over columns and rows" in views.heat_map(pd.DataFrame([[1, 2]])).description


def test_maps_are_saved_as_vectors(tmp_path):
    table = pd.DataFrame({"q": [0, 0, 1, 1], "n": [1, 2, 1, 2], "excess": range(4), "kind": "a"})
    grid = table.pivot(index="q", columns="n", values="excess")
    for picture in views.heat_map(grid), views.trust_map(table, by="kind"):
        picture.savefig(tmp_path / "map.svg")
        assert "<image" not in (tmp_path / "map.svg").read_text("utf-8")


def test_the_explorers_bar_is_as_long_as_its_share_on_axes_that_stay():
    explorer, limits, heights = views.purchase_explorer(), set(), []
    moves = [{"exponent": 4}, {}, {"price": 2}, {"ordinary": 0.1}, {"price": 3, "ordinary": 0}]
    for move in moves:
        explorer.stage.render(**explorer.values | move)
        bars = explorer.stage.figure.axes[1]
        limits.add(tuple(ax.viewLim.bounds for ax in explorer.stage.figure.axes))
        heights.append(bars.patches[-1].get_height())
        assert any(line.get_marker() == "^" for line in bars.lines) == (heights[-1] > 300)
    assert len(limits) == 1
    assert np.round(heights[:4]).tolist() == [40, 89, 117, 134] and heights[4] > 300


def test_the_explorer_buys_whole_sensors_and_reports_their_exact_error():
    explorer = views.purchase_explorer()
    _, text = explorer.stage.render(**explorer.values | {"price": 1.1, "money": 33, "better": 0.3})
    road = cl.two_bottlenecks(charge="average")
    error = cl.expected_error(road, cl.discretize(cl.solve_continuum(road, 30)))
    assert f"30 better ones, with an error of {error:.1f}. The ordinary sensors win" in text
