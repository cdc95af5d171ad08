"""The standard study, against closed forms, reference values and brute force."""

import itertools

import numpy as np
import pytest

import corridor_lib as cl
from corridor_lib.sweeps.standard import candidates


def test_a_uniform_road_matches_its_closed_form():
    row = cl.standard_study(q=0.2, e=lambda x, a: a**2, n=9, length=10, start=288.5)
    assert row["predicted_error"] == pytest.approx(15)
    assert row["multiplier"] == pytest.approx(1.5)
    assert [row["exact_error"], row["even_error"]] == pytest.approx([14.375000064] * 2)


def test_two_bottlenecks():
    row = cl.sweep(cl.standard_study, q=0.3, e=cl.two_bottlenecks().e, n=20, length=40).iloc[0]
    assert row.e == "PowerLaw(scale=bottlenecks, exponent=2)"
    assert [row.predicted_error, row.multiplier, row.exact_error] == pytest.approx(
        [258.014227, 12.286392, 244.319994], rel=1e-5
    )
    assert 0.94 * row.exact_error < row.lower_bound < row.exact_error < row.even_error


def test_the_bound_is_below_both_designs_even_where_they_are_optimal():
    table = cl.sweep(
        cl.standard_study,
        q=[0.0, 0.01, 0.9, lambda x: 0.3 + 0.25 * np.sin(x)],
        e=[cl.PowerLaw(), cl.two_bottlenecks().e, cl.Forgiving(lambda x: 1 + x**4 / 1000)],
        n=[0, 1, 6, 13],
        length=40,
    )
    assert (table.lower_bound > 0).all()
    assert (table.lower_bound <= table[["exact_error", "even_error"]].min(axis=1)).all()
    assert table.lower_bound[2] == pytest.approx(40**2 / 7, rel=1e-9)  # q = 0, e = a^2, n = 6.


@pytest.mark.parametrize("q", [0.0, 0.4, lambda x: 0.1 + x / 80])
def test_the_bound_holds_for_every_design_on_the_candidate_sites(q):
    road = cl.two_bottlenecks(q)
    designed, even = cl.discretize(cl.solve_continuum(road, 3)), cl.even_spacing(road, 3)
    x = candidates(road, designed, even)
    assert {*designed, *even} <= set(x)
    best = min(cl.expected_error(road, design) for design in itertools.combinations(x[1:-1], 3))
    assert 0.7 * best < cl.standard_study(q, road.e, 3, 40)["lower_bound"] <= best


def test_designs_that_coincide_do_not_probe_e_at_a_rounding_error():
    row = cl.standard_study(q=0.0, e=lambda x, a: np.exp(a) - 1 - a, n=9, length=7)
    assert row["lower_bound"] == pytest.approx(10 * (np.exp(0.7) - 1.7))


def test_too_many_sensors_are_refused():
    with pytest.raises(ValueError, match="n must be a whole number, from 0 to 1,000"):
        cl.standard_study(0.3, cl.PowerLaw(), 1001, 40)


def test_the_default_columns_are_the_released_ones():
    row = cl.standard_study(0.0, cl.two_bottlenecks().e, 2, 40)
    assert list(row) == [
        "predicted_error",
        "exact_error",
        "even_error",
        "multiplier",
        "lower_bound",
    ]
    assert row["lower_bound"] == pytest.approx(647.35, abs=0.005)


def test_the_repairs_can_be_swept():
    table = cl.sweep(
        cl.standard_study,
        q=0.3,
        e=cl.two_bottlenecks().e,
        n=20,
        length=40,
        charge=["midpoint", "average"],
        reliable_ends=True,
        refine=True,
    )
    assert table.exact_error.tolist() == pytest.approx([242.2553, 251.0439], abs=1e-4)
    assert table.refined_error.tolist() == pytest.approx([240.4278, 251.0068], abs=1e-4)
    assert table.bound_anywhere.tolist() == pytest.approx([np.nan, 241.828], abs=1e-4, nan_ok=True)


def test_the_bound_for_sensors_anywhere_holds_where_q_varies():
    study = {"q": lambda x: 0.1 + x / 80, "e": cl.two_bottlenecks().e, "n": 20, "length": 40}
    row = cl.standard_study(**study, charge="average")
    assert row["bound_anywhere"] == pytest.approx(138.9307, abs=1e-4)
    assert np.isnan(row["refined_error"])
    with pytest.raises(ValueError, match="refine must be True or False"):
        cl.standard_study(**study, refine="no")
