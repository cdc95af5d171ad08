"""Each message of ``continuum`` and ``exact`` that says what to pass leads to the right result."""

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.interpolate import interp1d
from scipy.optimize import linprog

import corridor_lib as cl
from corridor_lib.exact import bounds
from corridor_lib.examples import bottlenecks
from tests.brute_force import optimum
from tests.exact.stopping import interrupt_after

from .following import MILEPOSTS, NINE, ROAD, advised, refusal, warning

pytestmark = pytest.mark.filterwarnings("error")
SITES = ROAD.sites(MILEPOSTS)


def uniform(e, q=0.0):
    return cl.Corridor(40, q, lambda x, a: e(a))


def solve(road, n, **options):
    return cl.solve_continuum(road, n, nodes=7, **options)


def test_sites_in_place_of_a_corridor():
    for function in lambda on: solve(on, 9).predicted_error, lambda on: 10 * cl.ihc_cost(on, 5, 1):
        road = advised(refusal(function, SITES), r"pass (.*)\.", sites=SITES)
        assert function(road) == pytest.approx(15)
    assert "use optimize" in refusal(cl.refine, SITES, [3])
    assert cl.optimize(SITES, 1).positions.tolist() == [5]


def test_what_discretize_takes():
    assert "Get one from solve_continuum" in refusal(cl.discretize, ROAD)
    solution = solve(ROAD, 4)
    said = refusal(cl.discretize, solution, MILEPOSTS)
    sites = advised(said, r"use (.*)\.", road=ROAD, mileposts=MILEPOSTS)
    assert cl.discretize(solution, sites).tolist() == [2, 4, 6, 8]
    inner = cl.Sites(MILEPOSTS[1:], 0.2, SITES.e[1:, 1:])
    assert "must be the road's ends" in refusal(cl.discretize, solution, inner)


@pytest.mark.parametrize("bound", [cl.level_bound, cl.continuum_bound])
def test_keep_goes_with_sites(bound):
    said = refusal(bound, ROAD, 2, keep=[1])
    sites = advised(said, r"Pass (.*)\.", road=ROAD, mileposts=MILEPOSTS)
    best = optimum(SITES, 2, [1])
    assert best / 2 < bound(sites, 2, keep=[1]) <= best


def test_with_a_varying_q_the_bound_that_is_named_is_the_tightest():
    road, x = cl.two_bottlenecks(lambda x: 0.05 + x / 80, "average"), np.linspace(0, 40, 21)
    bound = advised(refusal(cl.level_bound, road, 8), r"Use (.*n\)),", road=road, mileposts=x, n=8)
    others = cl.level_bound(road.sites(x), 8), cl.continuum_bound(road, 8)
    assert 1.2 * max(others) < bound <= cl.optimize(road.sites(x), 8).expected_error


def test_a_road_that_is_not_concave():
    road, x = cl.two_bottlenecks(0), np.linspace(0, 40, 11)
    said = refusal(cl.continuum_bound, road, 3)
    sites = advised(said, r"pass (.*), or", road=road, mileposts=x)
    assert optimum(sites, 3) / 2 < cl.continuum_bound(sites, 3) <= optimum(sites, 3)
    averaged = cl.two_bottlenecks(0, advised(said, r"charge=(.*)\."))
    root = quad(lambda x: bottlenecks(x) ** 0.5, 0, 40)[0]
    assert cl.continuum_bound(averaged, 3) == pytest.approx(root**2 / 4, rel=1e-4)


def test_an_e_that_cannot_bound_a_table_is_left_out(monkeypatch):
    assert "Leave e out" in refusal(cl.continuum_bound, SITES, 4, e=cl.PowerLaw(100))
    monkeypatch.setattr("corridor_lib.continuum.bounds.MAX_CHECKED_SITES", 5)
    assert "Leave e out" in refusal(cl.continuum_bound, SITES, 4, e=cl.PowerLaw(1))
    assert 18 < cl.continuum_bound(SITES, 4) <= 20  # With no failures, the optimum is 5 × 2².


def test_a_table_too_large_for_a_bound(monkeypatch):
    monkeypatch.setattr(bounds, "MAX_WORK", 100)
    assert "optimize gives a bound" in refusal(cl.informed_bound, SITES, 9)
    assert cl.optimize(SITES, 9).lower_bound == pytest.approx(NINE)


def test_a_target_out_of_reach():
    target = advised(refusal(cl.fewest_sensors, SITES, 1), "A target of (.*) can")
    assert cl.fewest_sensors(SITES, target).n == 9


def test_a_search_that_stopped_short_of_its_target(monkeypatch):
    with monkeypatch.context() as patch:
        interrupt_after(patch, 0)
        said = refusal(cl.fewest_sensors, SITES, 40)
        least = advised(said, r"found is (.*)\. Raise it or the limit")
        assert cl.fewest_sensors(SITES, 1.001 * least).plan.expected_error <= 1.001 * least
    fewest = cl.fewest_sensors(SITES, 40, time_limit=None)
    assert optimum(SITES, fewest.n) <= 40 < optimum(SITES, fewest.n - 1)


def test_a_kept_sensor_that_is_not_among_the_positions():
    road = cl.Corridor(10, 0, ROAD.e)
    said = refusal(cl.refine, road, [3], keep=[2])
    positions = advised(said, r"pass (.*)\.", positions=[3], keep=[2])
    assert cl.refine(road, positions, keep=[2]) == pytest.approx([2, 6], abs=1e-3)


def test_an_e_that_levels_off():
    road = uniform(lambda a: np.minimum(a**2, 100), q=0.3)
    said = refusal(solve, road, 20)
    continued = uniform(lambda a: advised(said, r"as (a\*\*2) does", a=a), q=0.3)
    assert solve(continued, 20).predicted_error == pytest.approx(1600 / 21 * 1.3 / 0.7)
    assert "or use more sensors" in said
    assert solve(road, 99).predicted_error == pytest.approx(16 * 1.3 / 0.7, rel=1e-6)
    sites = advised(said, "optimize on (.*), which", road=road, mileposts=4 * MILEPOSTS)
    assert cl.optimize(sites, 3).expected_error == pytest.approx(optimum(sites, 3))


def test_a_stretch_that_may_be_given_up():
    road = uniform(lambda a: np.minimum(a**2, 25))
    said = warning(solve, road, 20)
    sites = advised(said, r"optimize on (.*)\.", road=road, mileposts=np.arange(41))
    assert cl.optimize(sites, 20).expected_error == 25 < 1600 / 21


def test_an_e_that_is_not_super_linear():
    said = refusal(solve, uniform(lambda a: a), 3)
    faster = uniform(lambda a: advised(said, r"such as (.*?),", a=a))
    assert solve(faster, 3).predicted_error == pytest.approx(400)
    straight_from_2 = uniform(lambda a: a * np.minimum(a, 2))
    assert "or more sensors" in refusal(solve, straight_from_2, 3)
    assert solve(straight_from_2, 39).predicted_error == pytest.approx(40)


def test_a_curve_that_begins_too_late():
    def road(gaps):
        curve = interp1d(gaps, gaps**2)
        return cl.Corridor(40, 0, lambda x, a: (1 + 2 * x) * curve(a))

    gaps = np.arange(0.5, 40.01, 0.05)
    assert "Begin e's table at e = 0 for a gap of 0" in refusal(solve, road(gaps), 60)
    smooth = solve(cl.Corridor(40, 0, lambda x, a: (1 + 2 * x) * a**2), 60).predicted_error
    assert solve(road(np.r_[0, gaps]), 60).predicted_error == pytest.approx(smooth, rel=0.02)


def test_too_many_sensors_for_an_e_with_a_fixed_part():
    road = uniform(lambda a: 10 + a**2)
    assert "default method" in refusal(solve, road, 20, method="bisection")
    n = int(advised(refusal(solve, road, 20), r"beyond about (.*) sensors.* Lower n"))
    assert solve(road, n).predicted_error == pytest.approx(10 * (n + 1) + 1600 / (n + 1))


def test_an_e_that_bisection_cannot_take():
    def bumpy(a):
        return a**2 + 5 * a**4 / (1 + a**4)

    assert "default method handles" in refusal(solve, uniform(bumpy), 9, method="bisection")
    a = np.geomspace(0.3, 9, 1000)  # Choose how many miles get each spacing.
    best = linprog(bumpy(a) / a, [1 / a], [10], [np.ones_like(a)], [40]).fun
    assert solve(uniform(bumpy), 9).predicted_error == pytest.approx(best, rel=1e-4)


def test_a_series_that_diverges():
    def exact(q, a):
        """The IHC's cost for e = exp(a) - 1, whose two series are geometric."""
        return (1 - q) ** 2 * (np.exp(a) / (1 - q * np.exp(a)) - 1 / (1 - q)) / a

    said = refusal(cl.ihc_cost, uniform(np.expm1, 0.3), 5, 2)
    assert "grows more slowly than an exponential, a smaller q or closer sensors" in said
    assert cl.ihc_cost(uniform(np.square, 0.3), 5, 2) == pytest.approx(2 * 1.3 / 0.7)
    for q, a in (0.05, 2), (0.3, 0.5):
        assert cl.ihc_cost(uniform(np.expm1, q), 5, a) == pytest.approx(exact(q, a))


def test_a_grid_that_is_too_coarse(monkeypatch):
    monkeypatch.setattr("corridor_lib.continuum.grid.EVEN_SIZES", (401, 401, 401))

    def c(x):
        return 1.5 + np.cos(10 * np.pi * x)

    road = cl.Corridor(40, 0, cl.PowerLaw(c))
    monkeypatch.setattr("corridor_lib.continuum.grid._sees_everything", lambda *_: True)
    assert "Pass a larger nodes=" in warning(cl.solve_continuum, road, 20)
    root = 200 * quad(lambda x: c(x) ** 0.5, 0, 0.2)[0]
    finer = cl.solve_continuum(road, 20, nodes=8001)
    assert finer.predicted_error == pytest.approx(root**2 / 21, rel=1e-4)
