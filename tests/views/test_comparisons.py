"""Designs side by side: the figure, the trust map, and the game of lesson 12."""

import itertools

import numpy as np
import pandas as pd
import pytest

import corridor_lib as cl
from corridor_lib import views
from corridor_lib.course import check
from corridor_lib.views.lesson12_sensors_anywhere import rivals

SIX = cl.Corridor(length=6, q=0.5, e=cl.PowerLaw())


def play(places, **settings):
    explorer = views.anywhere_explorer()
    values = explorer.values | {f"at{i}": x for i, x in enumerate(places, start=1)} | settings
    return explorer.stage.render(**values)[1]


def test_the_figure_scores_on_the_table_if_there_is_one():
    designs = {"even": [2, 4]}
    table = cl.Sites(range(7), 0, SIX.sites(range(7)).e)
    assert "error 22." in views.comparison_figure(SIX, designs).description
    assert "error 12." in views.comparison_figure(SIX, designs, table).description


def test_the_figure_marks_kept_and_forbidden_sites():
    limits = [{}, {"keep": [2]}, {"forbid": [3]}]
    assert len({views.comparison_figure(SIX, {"a": [2, 4]}, **each).png for each in limits}) == 3


@pytest.mark.parametrize(
    ("road", "designs", "limits", "cause"),
    [
        (SIX.sites(range(7)), {"a": [2]}, {}, "sites.corridor"),
        (SIX, {}, {}, "at least one design"),
        (SIX, {"a": [2]}, {"forbid": [9]}, "forbid"),
    ],
)
def test_the_figure_names_what_it_refuses(road, designs, limits, cause):
    with pytest.raises(ValueError, match=cause):
        views.comparison_figure(road, designs, **limits)


def test_the_map_counts_each_panel_and_names_its_yardstick():
    cases = pd.DataFrame(itertools.product(["old", "new"], [0, 0.5], [2, 4]))
    results = cases.set_axis(["method", "q", "n"], axis=1).assign(excess=[0, 1, 7, 30, 0, 0, 0, 2])
    told = views.trust_map(results, by="method", yardstick="a rival").description
    assert told.endswith('within 1% of a rival: "old": 1 of 4. "new": 3 of 4.')
    with pytest.raises(ValueError, match="roughness"):
        views.trust_map(results)


def test_sensors_may_share_a_milepost_and_pass_each_other():
    # All four act as one sensor that fails with probability q^4.
    as_one = cl.expected_error(cl.two_bottlenecks(0.5**4), [20])
    assert f"Your error is {as_one:.1f}." in play([20] * 4, q=0.5, charge="midpoint")
    assert play([30, 10, 20, 15]) == play([10, 15, 20, 30])


def test_the_sliders_can_win_what_the_lesson_says_they_can():
    assert play([10.4, 14.8, 20.8, 28.2]).endswith('You beat "CA" and "CA with ends".')
    told = play([7.4, 8.8, 9.8, 31.6], charge="midpoint")
    assert "2.6% below" in told and told.endswith("all three designs.")


@pytest.mark.parametrize("q", [0, 0.4, 0.8])
def test_with_the_average_charge_no_design_on_a_fine_grid_beats_refined(q):
    road, _, errors = rivals(q, "average")
    optimum = cl.optimize(road.sites(np.linspace(0, 40, 81)), 4, time_limit=None).expected_error
    assert errors[-1] <= optimum < 1.002 * errors[-1]


def test_any_four_mileposts_that_win_the_game_pass_its_check():
    assert check("12.2", [32, 9, 9, 7.4])
    for losing in [8, 16, 24, 32], [7.4, 8.8, 9.8, 31.6, 33], [7, 9, 10, 50], "near 9", 9:
        assert not check("12.2", losing)
