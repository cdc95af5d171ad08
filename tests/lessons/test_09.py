"""The numbers in lesson 09's prose, its morals under both charges, and its causes."""

from dataclasses import replace

import nbformat
import numpy as np
import pytest
from scipy.stats import binom

import corridor_lib as cl
from corridor_lib.examples import bottlenecks
from tools.lesson_times import LESSONS

from .running import run


@pytest.fixture
def error(lesson, charge):
    """The lesson's ``planned``, under either charge."""

    def error(q, n, p=2):
        road = cl.Corridor(40, q, cl.PowerLaw(bottlenecks, p), charge=charge)
        return cl.expected_error(road, lesson.design(road, n))

    return error


def test_the_numbers_of_the_core(lesson):
    assert lesson.mine.error.round().tolist() == [153, 104, 253, 172]
    assert lesson.error_grid.loc[0.3, 20] == lesson.mine.error[2]  # The library's loop agrees.
    slopes = [lesson.slope(lesson.errors[p], 100, 200) for p in (1.5, 2, 3)]
    assert np.allclose(slopes, [-0.5, -1, -2], atol=0.01)
    assert np.ceil(lesson.needed.loc[0.3].round(6)).tolist() == [38, 38, 29]
    assert np.allclose(lesson.needed.sweep, lesson.needed.formula, atol=1.0001)
    assert round(lesson.worth, 2) == 1.68
    assert lesson.with_typo.error.isna().tolist() == [False, True, False]


@pytest.mark.parametrize("p", [1.5, 2, 3])
def test_the_error_falls_with_the_slope_that_the_ca_predicts(error, p):
    slope = np.log(error(0.3, 199, p) / error(0.3, 99, p)) / np.log(2)
    assert slope == pytest.approx(1 - p, abs=0.015)


def test_it_takes_38_sensors_to_match_20_perfect_ones(error):
    assert error(0.3, 38) <= error(0, 20) < error(0.3, 37)


def test_the_simple_guess_would_be_right_if_the_survivors_were_spaced_afresh(lesson):
    need = np.sqrt(lesson.planned(q=0, n=20)["error"] * 21)  # I, as the error is I^2 / (N + 1).
    survivors = np.arange(30)
    respaced = np.sum(binom.pmf(survivors, 29, 0.7) * need**2 / (survivors + 1))
    assert respaced == pytest.approx(need**2 / 21, rel=0.01)
    assert lesson.planned(q=0.3, n=29)["error"] > 1.25 * respaced


def test_with_no_failures_in_a_row_a_larger_exponent_adds_no_worth():
    def error(failed_in_20, p):
        """Of 20 gaps on a ring. Each failure stands alone, and joins two of them."""
        return 20 - 2 * failed_in_20 + failed_in_20 * 2**p

    worth = [(error(6, p) / error(1, p)) ** (1 / (p - 1)) for p in (2, 4)]
    assert worth[1] == pytest.approx(worth[0], abs=0.01)


def test_better_sensors_are_worth_about_what_the_formula_says(error):
    assert error(0.05, 20) < error(0.05, 18) < error(0.3, 30) < error(0.05, 17)  # 30 / 1.68 = 17.9
    assert error(0.1, 30) < 0.8 * error(0.05, 20)


def test_a_larger_exponent_raises_their_worth_but_punishes_few_sensors(error):
    def ratio(n, p):
        return error(0.05, n, p) / error(0.3, 30, p)

    assert round((cl.failure_factor(0.3, 4) / cl.failure_factor(0.05, 4)) ** (1 / 3), 2) == 2.03
    assert ratio(15, 4) < 1 < ratio(15, 2)
    assert 1 < ratio(10, 1.5) < ratio(10, 2) < ratio(10, 3) < ratio(10, 4)


def test_the_solutions(lesson, error):
    assert round(lesson.growth, 1) == 2.1
    assert abs(lesson.estimated_exponent(lesson.errors.index - 1, lesson.errors[3]) - 3) < 0.1
    assert error(0.05, 16, 3) < error(0.3, 30, 3) < error(0.05, 15, 3)
    assert round(np.sqrt(cl.failure_factor(0.3, 3) / cl.failure_factor(0.05, 3)), 2) == 1.87


def test_a_wrong_milepost_costs_more_than_a_wrong_exponent(lesson, charge):
    truth = replace(lesson.truth, charge=charge)

    def error(centre=12, p=2):
        return cl.expected_error(truth, lesson.design(lesson.road_with(centre, p), 20))

    even = cl.expected_error(truth, cl.even_spacing(truth, 20))
    assert max(error(p=p) for p in lesson.regrets.index) < 1.04 * error() < even < error(centre=20)
    assert round(lesson.regrets.loc[2, 20]) == 26


def test_workers_and_a_file_give_the_plain_table(lesson):
    plain = cl.sweep(lesson.simulated, n=[10, 20], seed=range(4))
    assert lesson.first.equals(plain) and lesson.again.equals(plain)


def test_planning_saves_most_on_a_high_and_narrow_bottleneck(lesson):
    curves = lesson.curves
    assert np.allclose(curves.loc[1], 0, atol=1e-6)
    assert curves.loc[2].max() < 6 and curves[16].max() < 6 and curves.loc[50, 2] > 40


@pytest.mark.parametrize("name", ["fig", "my_figure"])
def test_each_plot_is_labelled_and_needs_no_colour(lesson, name):
    (ax,) = getattr(lesson, name).axes
    assert "(" in ax.get_ylabel() and ax.get_xlabel() and ax.get_legend().get_title().get_text()
    assert len({line.get_marker() for line in ax.lines}) == 3
    assert len({line.get_linestyle() for line in ax.lines}) == 3


def test_saving_the_figure_leaves_a_students_file_alone(lesson, tmp_path, monkeypatch):
    (path,) = (path for path in LESSONS if path.name.startswith("09"))
    (cell,) = (cell for cell in nbformat.read(path, as_version=4).cells if cell.id == "my-pdf")
    monkeypatch.chdir(tmp_path)
    (tmp_path / "my_study.pdf").write_text("mine")
    printed, *_ = run(cell.source, dict(vars(lesson)))
    assert "my_study.pdf" in printed
    assert [file.read_text() for file in tmp_path.iterdir()] == ["mine"]
