"""The problem that closes lesson 06 has many right answers, and its check must know them."""

import numpy as np
import pandas as pd
import pytest

import corridor_lib as cl
from corridor_lib.course import check
from corridor_lib.course.exercises import find

POLES = cl.Corridor(
    24, lambda x: np.interp(x, [0, 8, 24], [0.1, 0.5, 0.1]), lambda x, a: (1 + x / 2) * a**2.5
).sites(np.arange(49) / 2)


def best(n):
    return cl.optimize(POLES, n, time_limit=None).positions


def test_only_the_fewest_sensors_pass():
    assert cl.expected_error(POLES, best(15)) > 745 > cl.expected_error(POLES, best(16))
    assert [check("6.4", best(n)).passed for n in (15, 16, 17)] == [False, True, False]


def test_a_design_passes_exactly_when_it_meets_the_limit():
    moves = 0.5 * np.vstack([np.eye(16), -np.eye(16)])
    designs = [x for x in best(16) + moves if np.diff(x).all()]
    meets = [cl.expected_error(POLES, x) <= 745 for x in designs]
    assert [check("6.4", list(x)).passed for x in designs] == meets
    assert 1 < sum(meets) < len(meets)


@pytest.mark.parametrize("answer", [16, "16", [], [[1, 2], [3]], best(16) + 0.1, {1: 2}])
def test_what_is_no_design_on_the_poles_fails_without_raising(answer):
    assert "not yet" in check("6.4", answer).message


@pytest.mark.parametrize(
    "written",
    [
        lambda x: [0, *x, 24],
        lambda x: np.r_[0, x],
        lambda x: (*x, 24.0),
        lambda x: x[::-1],
        lambda x: {0, *x, 24},
        pd.Series,
    ],
)
def test_a_design_is_judged_alike_however_it_is_listed(written):
    assert [check("6.4", written(best(n))).passed for n in (15, 16, 17)] == [False, True, False]


def test_a_plan_is_judged_by_its_positions():
    assert [check("6.4", cl.optimize(POLES, n)).passed for n in (15, 16)] == [False, True]


def test_a_usual_mistake_keeps_its_advice_when_listed_with_its_ends():
    for advice, mistake in find("6.4").mistakes.items():
        assert advice in check("6.4", [0, *mistake(), 24]).message


@pytest.mark.parametrize("extra", [best(16)[0], -0.5, 24.5, np.nan, "end", None])
def test_only_the_ends_are_forgiven(extra):
    assert "not yet" in check("6.4", [extra, *best(16)]).message
