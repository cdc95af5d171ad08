"""An e that was measured only so far, or that levels off."""

import numpy as np
import pytest
from scipy import interpolate

import corridor_lib as cl
from corridor_lib.examples import bottlenecks

pytestmark = pytest.mark.filterwarnings("error")
GAPS = np.linspace(0, 40, 401)
CURVES = {
    "interp": lambda a: np.interp(a, GAPS, GAPS**2),
    "interp1d": interpolate.interp1d(GAPS, GAPS**2),
    "interp1d, from 0.5": interpolate.interp1d(GAPS[5:], GAPS[5:] ** 2),
    "Akima": interpolate.Akima1DInterpolator(GAPS, GAPS**2),
    "Pchip": interpolate.PchipInterpolator(GAPS, GAPS**2),
    "capped": lambda a: np.minimum(a**2, 900),
}


@pytest.mark.parametrize("q", [0, 0.3])
@pytest.mark.parametrize("name", CURVES)
def test_a_measured_curve_is_solved_where_longer_gaps_carry_no_weight(name, q):
    ca = cl.solve_continuum(cl.Corridor(40, q, lambda x, a: bottlenecks(x) * CURVES[name](a)), 20)
    smooth = cl.solve_continuum(cl.two_bottlenecks(q), 20)
    assert ca.predicted_error == pytest.approx(smooth.predicted_error, rel=1e-3)
    assert cl.discretize(ca) == pytest.approx(cl.discretize(smooth), abs=0.1)


@pytest.mark.parametrize("name", ["interp", "interp1d", "Akima", "capped"])
def test_otherwise_the_cause_and_the_repair_are_named(name):
    with pytest.raises(ValueError, match=r"beyond a gap of about (40|28\.3), .* Continue e"):
        cl.solve_continuum(cl.Corridor(40, 0.8, lambda x, a: CURVES[name](a)), 10)


def test_a_table_that_begins_too_late_says_so():
    curve = CURVES["interp1d, from 0.5"]
    with pytest.raises(ValueError, match="Begin e's table at e = 0"):
        cl.solve_continuum(cl.Corridor(40, 0, lambda x, a: bottlenecks(x) ** 2 * curve(a)), 50)


def test_a_straight_piece_of_e_gives_even_spacing_on_a_uniform_road():
    gaps = np.arange(41)
    ca = cl.solve_continuum(cl.Corridor(40, 0, lambda x, a: np.interp(a, gaps, gaps**2)), 20)
    assert ca.spacing == pytest.approx(40 / 21)
    assert ca.predicted_error == pytest.approx(21 * (3 * 40 / 21 - 2))


def test_when_giving_up_is_cheap_the_solution_warns_and_the_bound_holds():
    road = cl.Corridor(40, 0, lambda x, a: np.minimum(a * a, 25))
    with pytest.warns(UserWarning, match="leaving one long stretch"):
        assert cl.solve_continuum(road, 20).predicted_error == pytest.approx(1600 / 21)
    assert 23 < cl.continuum_bound(road, 20) <= cl.expected_error(road, []) == 25


def test_the_scan_finds_the_narrow_dips_of_an_interpolated_table():
    road = cl.load_example("utah_i15", q=0.25).corridor("interpolate")
    ca = cl.solve_continuum(road, 6, nodes=101)
    a = np.geomspace(0.3, 7, 1000)
    dips = (cl.ihc_cost(road, ca.x[:, None], a) + ca.multiplier / a).min(axis=1)
    assert (ca.cost + ca.multiplier / ca.spacing).sum() < dips.sum() * (1 + 2e-4)


@pytest.mark.parametrize("q", [0, 0.3])
def test_with_kinks_in_e_the_multiplier_is_still_the_saving_from_one_more_sensor(q):
    gaps = np.r_[0, np.geomspace(0.1, 1e6, 60)]
    road = cl.Corridor(40, q, lambda x, a: bottlenecks(x) * np.interp(a, gaps, gaps**2))
    fewer, ca, more = (cl.solve_continuum(road, n) for n in (19, 20, 21))
    saving = (fewer.predicted_error - more.predicted_error) / 2
    assert ca.multiplier == pytest.approx(saving, rel=0.02)
