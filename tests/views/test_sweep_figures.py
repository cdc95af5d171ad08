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


def test_the_explorer_buys_whole_sensors_and_reports_their_exact_error():
    explorer = views.purchase_explorer()
    _, text = explorer.stage.render(**explorer.values | {"price": 1.1, "money": 33, "better": 0.3})
    road = cl.two_bottlenecks()
    error = cl.expected_error(road, cl.discretize(cl.solve_continuum(road, 30)))
    assert f"30 better ones, with an error of {error:.1f}. The ordinary sensors win" in text
