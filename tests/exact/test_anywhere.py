"""Sensors anywhere: refining a design, and the level bound that certifies it."""

from dataclasses import replace

import numpy as np
import pytest

import corridor_lib as cl
from corridor_lib.exact.gradient import error_and_slopes
from corridor_lib.examples import bottlenecks
from corridor_lib.model.charges import CHARGES

pytestmark = pytest.mark.filterwarnings("error")
EITHER_CHARGE = pytest.mark.parametrize("charge", ["midpoint", "average"])


def work_zone(x):
    return np.where((x > 10.01) & (x < 14.3), 30.0, 1.0)


ROADS = {
    "smooth": cl.two_bottlenecks(0.6),
    "varying q": cl.two_bottlenecks(lambda x: np.maximum(0, 0.3 + 0.4 * np.sin(x / 4))),
    "no product": cl.Corridor(40, 0.3, lambda x, a: bottlenecks(x) * a**2 + a**3 / 9),
    "step in c": cl.Corridor(40, 0.3, cl.PowerLaw(work_zone)),
    "step in q": cl.two_bottlenecks(lambda x: np.where((x > 20) & (x < 26), 0.8, 0.1)),
}


def repaired(road, n):
    return cl.discretize(cl.solve_continuum(road, n, reliable_ends=True))


def best_small_move(road, x, keep=()):
    """The largest share of the error that moving one sensor a little saves."""
    moves = [step * row for row in np.eye(len(x))[~np.isin(x, keep)] for step in (-5e-3, 5e-3)]
    return 1 - min(cl.expected_error(road, x + move) for move in moves) / cl.expected_error(road, x)


@pytest.mark.parametrize(
    ("q", "n", "values"),
    [
        (0.3, 20, [242.2553, 240.4278, 253.3389, 251.0439, 251.0068, 247.896, 241.828, 138.9307]),
        (0.6, 10, [879.567, 782.6928, 932.2523, 882.361, 881.8153, 833.5844, 780.2713, 265.2314]),
        (0.3, 100, [53.11734, 53.11558, 53.33657, 53.23434, 53.23428, 53.19508, 52.8666, 28.88659]),
    ],
)
def test_reference_values(q, n, values):
    midpoint = cl.two_bottlenecks(q)
    average = replace(midpoint, charge="average")
    thesis, ends = cl.discretize(cl.solve_continuum(average, n)), repaired(average, n)
    assert [
        cl.expected_error(midpoint, ends),
        cl.expected_error(midpoint, cl.refine(midpoint, ends)),
        cl.expected_error(average, thesis),
        cl.expected_error(average, ends),
        cl.expected_error(average, cl.refine(average, ends)),
        cl.solve_continuum(average, n, reliable_ends=True).predicted_error,
        cl.level_bound(average, n),
        cl.continuum_bound(average, n),
    ] == pytest.approx(values, rel=3e-7)


@EITHER_CHARGE
@pytest.mark.parametrize("name", ["smooth", "varying q", "no product"])
def test_the_slopes_match_differences_of_the_exact_error(name, charge):
    road = replace(ROADS[name], charge=charge)
    x = np.sort(np.random.default_rng(0).uniform(0, 40, 9))
    error, slopes = error_and_slopes(road, CHARGES[charge](road), np.r_[0, x, 40])
    ahead, behind = (
        np.array([cl.expected_error(road, x + step * row) for row in np.eye(9)])
        for step in (1e-4, -1e-4)
    )
    assert error == pytest.approx(cl.expected_error(road, x))
    assert slopes == pytest.approx((ahead - behind) / 2e-4, rel=1e-3, abs=1e-3)


@EITHER_CHARGE
@pytest.mark.parametrize("name", ROADS)
def test_the_result_is_a_local_optimum(name, charge):
    road = replace(ROADS[name], charge=charge)
    start = repaired(road, 8)
    x = cl.refine(road, start)
    assert len(x) == 8
    assert np.diff(np.r_[0, x, 40]).min() > 1e-4
    assert cl.expected_error(road, x) < cl.expected_error(road, start)
    assert best_small_move(road, x) < 1e-5


@pytest.mark.parametrize("name", ["smooth", "step in c"])
def test_a_design_that_is_already_refined_gets_no_worse(name):
    x = cl.refine(ROADS[name], [5, 12, 30])
    again = cl.refine(ROADS[name], x)
    assert cl.expected_error(ROADS[name], again) <= cl.expected_error(ROADS[name], x)


@pytest.mark.parametrize(
    ("unit", "size", "start"), [(1, 1, 0), (1609, 1e-30, 4e7), (1e-4, 1e30, -3)]
)
def test_from_a_heap_of_sensors_in_any_units(unit, size, start):
    e = cl.PowerLaw(lambda x: size * bottlenecks((x - start) / unit))
    road = cl.Corridor(40 * unit, 0.6, e, start, charge="average")
    x = cl.refine(road, start + unit * (4 + 1e-9 * np.arange(10)))
    assert cl.expected_error(road, x) / size / unit**2 == pytest.approx(881.8153, rel=1e-6)


def test_kept_sensors_stay_and_the_others_may_pass_them():
    road, keep = cl.Corridor(40, 0.5, cl.PowerLaw()), {0.3, 1.0}
    x = cl.refine(road, [0.1, 0.1 + 0.2, 0.5, 1.0, 2], keep=keep)
    assert x[:2].tolist() == [0.1 + 0.2, 1.0]
    assert best_small_move(road, x, x[:2]) < 1e-9
    assert cl.refine(road, [5, 5 + 1e-9, 5 + 2e-9], keep=[5, 5 + 2e-9])[2] > 10
    assert cl.refine(road, [3, 1], keep=[1, 3]).tolist() == [1, 3]


def test_a_refined_design_is_as_good_as_the_best_on_a_grid():
    for q, n in [(0, 3), (0.3, 6), (0.6, 4)]:
        road = replace(cl.two_bottlenecks(q), charge="average")
        on_grid = cl.optimize(road.sites(np.linspace(0, 40, 41)), n).expected_error
        assert cl.expected_error(road, cl.refine(road, repaired(road, n))) <= on_grid


def test_what_refine_refuses():
    road = cl.two_bottlenecks()
    with pytest.raises(ValueError, match="For Sites, use optimize"):
        cl.refine(road.sites([0, 5, 40]), [5])
    with pytest.raises(ValueError, match="keep holds 7, which is not among"):
        cl.refine(road, [5], keep=[7])
    with pytest.raises(ValueError, match="off the road"):
        cl.refine(road, [50])
    with pytest.raises(ValueError, match="too many to refine"):
        cl.refine(cl.two_bottlenecks(0.9), cl.even_spacing(road, 100_000))


def random_road(rng):
    """A road on which the level bound holds: any e on average, or a concave e at the midpoint."""
    knots, heights = np.sort(rng.uniform(0, 10, 4)), 10 ** rng.uniform(-1, 1, 5)
    charge, c = [
        ("average", lambda x: heights[np.searchsorted(knots, x)]),
        ("average", lambda x: np.interp(x, knots, heights[1:])),
        ("midpoint", lambda x: heights[0] + heights[1] * x * (10 - x)),
    ][rng.integers(3)]
    shape = [cl.PowerLaw, cl.PowerLaw, cl.Forgiving, cl.Steepening][rng.integers(4)]
    return cl.Corridor(
        10, rng.choice([0, rng.uniform(0, 0.9)]), shape(c, rng.uniform(1.3, 3)), charge=charge
    )


@pytest.mark.parametrize("seed", range(24))
def test_the_level_bound_is_below_refined_designs_and_fine_grids(seed):
    road, n = random_road(np.random.default_rng(seed)), seed % 8
    bound = cl.level_bound(road, n)
    assert 0 < cl.continuum_bound(road, n) * (1 - 1e-9) <= bound
    assert bound <= cl.expected_error(road, cl.refine(road, repaired(road, n)))
    assert bound <= cl.level_bound(road.sites(np.linspace(0, 10, 201)), n)
    assert bound <= cl.optimize(road.sites(np.linspace(0, 10, 17)), n).expected_error


@pytest.mark.parametrize("e", [cl.PowerLaw(), lambda x, a: a * a])
def test_the_level_bound_on_a_road_is_its_series(e):
    r = np.arange(300)
    m, b = np.divmod(7, r + 1)
    series = 0.6**r * 0.4**2 @ (b * 100 / (m + 2) + (r + 1 - b) * 100 / (m + 1))
    assert cl.level_bound(sites=cl.Corridor(10, lambda x: 0.6, e), n=7) == pytest.approx(series)


def test_the_level_bound_refuses_where_it_is_no_bound():
    with pytest.raises(ValueError, match=r'not concave.*charge="average"'):
        cl.level_bound(cl.two_bottlenecks(), 5)
    with pytest.raises(ValueError, match="q varies"):
        cl.level_bound(replace(ROADS["varying q"], charge="average"), 5)
    with pytest.raises(ValueError, match="go with Sites"):
        cl.level_bound(cl.Corridor(10, 0.1, cl.PowerLaw()), 5, keep=[3])


def test_a_start_that_is_worse_by_many_powers_of_ten_still_reaches_the_optimum():
    road = cl.Corridor(40, 0.05, lambda x, a: np.expm1(a) - a)
    from_heap, from_even = (
        cl.expected_error(road, cl.refine(road, start))
        for start in (np.linspace(0.01, 0.1, 8), cl.even_spacing(road, 8))
    )
    assert from_heap == pytest.approx(from_even, rel=1e-6)


def test_refining_steers_round_gaps_that_a_measured_curve_does_not_reach():
    road = cl.Corridor(40, 0.3, lambda x, a: np.where(a < 0.5, np.nan, a * a))
    k = 1.3 / 0.7
    refined = cl.refine(road, [1, 2, 3, 4, 5])
    assert cl.expected_error(road, refined) == pytest.approx(k * 1600 / (5 + k))
    with pytest.raises(ValueError, match="is nan"):
        cl.refine(road, [1, 1.1])
