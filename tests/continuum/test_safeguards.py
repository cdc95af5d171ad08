"""Small parts on which an answer or a bound rests, each against a plain calculation."""

import warnings

import numpy as np
import pytest
from scipy.integrate import trapezoid
from scipy.optimize import linprog

import corridor_lib as cl
from corridor_lib.continuum import scan
from corridor_lib.continuum.assumptions import RUNGS, is_convex, ladder, sample
from corridor_lib.continuum.ends import end_gaps
from corridor_lib.continuum.grid import Grid, Optimum, integration_weights, is_fine_enough
from corridor_lib.continuum.series import require_convergence, sum_over_levels

ROAD = cl.Corridor(10, 0.2, cl.PowerLaw())


@pytest.mark.parametrize("nodes", [2, 3, 5])
def test_a_grid_of_few_nodes_uses_the_trapezoid_rule(nodes):
    x = np.linspace(0, 10, nodes)
    assert integration_weights(10, nodes) @ x**2 == pytest.approx(trapezoid(x**2, x))


@pytest.mark.parametrize("scanned", [False, True])
def test_a_grid_that_misses_the_shape_of_the_cost_is_not_fine_enough(scanned):
    grid = Grid.along(ROAD, 5, 21)
    spacing, jagged = np.ones(21), np.arange(21) % 2 * 0.1
    assert is_fine_enough(grid, Optimum(spacing, grid.x, 1.0), scanned)
    assert not is_fine_enough(grid, Optimum(spacing, grid.x + jagged, 1.0), scanned)


@pytest.mark.parametrize("q", [0.1, 0.5, 0.9])
def test_the_scans_floor_is_below_the_error_for_each_sensor_and_near_it(q):
    """For a constant e it is 1 - q, and rounding a gap down then loses nothing."""
    floor = scan._floor(np.array([q]), np.ones((1, 12 * RUNGS)))
    assert 0.99 * (1 - q) < floor.max() <= (1 - q) * (1 + 1e-12)


def test_the_series_keeps_its_accuracy_where_it_nearly_diverges():
    q, growth = 0.5, 1.9
    road = cl.Corridor(10, q, lambda x, a: growth**a)
    exact = (1 - q) ** 2 * growth / (1 - q * growth)
    assert cl.ihc_cost(road, 5, 1) == pytest.approx(exact, rel=2e-12, abs=0)


def test_an_end_gap_holds_one_working_sensor():
    """With a spacing of 1, a mile at q = 0.5 holds half of one, and half a mile more the rest.

    With a spacing of 1/4, the first two sensors both stand in that mile.
    """
    road = cl.Corridor(10, lambda x: np.where(x < 1, 0.5, 0), cl.PowerLaw())
    grid = Grid.along(road, 9, 1001)
    assert end_gaps(grid, np.ones(1001)) == pytest.approx((1.5, 1), abs=0.01)
    assert end_gaps(grid, np.full(1001, 0.25)) == pytest.approx((2, 1), abs=0.01)


def test_a_power_law_that_overflows_is_refused():
    with pytest.raises(ValueError, match="overflows"):
        cl.solve_continuum(cl.Corridor(1e6, 0, cl.PowerLaw(1e300, 4)), 1)


@pytest.mark.parametrize("n", [1, 2, 3, 5])
def test_rounding_does_not_lift_a_tight_table_bound_above_the_optimum(n):
    sites = cl.Corridor(12, 0, cl.PowerLaw()).sites(np.arange(13))
    assert cl.continuum_bound(sites, n) <= cl.optimize(sites, n).expected_error


def test_the_finest_grid_warns_if_it_is_still_too_coarse():
    grid = Grid.along(ROAD, 5, 6401)
    jagged = 1 + np.arange(6401) % 2 * 0.1
    with pytest.warns(UserWarning, match="uncertain by about 4.8%"):
        assert is_fine_enough(grid, Optimum(np.ones(6401), jagged, 1.0), scanned=False)


@pytest.mark.parametrize("unit", [1e-3, 1e3])
def test_the_gaps_that_are_sampled_do_not_depend_on_the_unit_of_length(unit):
    scaled = cl.Corridor(10 * unit, 0.2, cl.PowerLaw())
    assert ladder(Grid.along(scaled, 6, 5)) == pytest.approx(unit * ladder(Grid.along(ROAD, 6, 5)))


def test_a_fixed_cost_says_how_many_sensors_are_of_use():
    """(4 + a^2) / a is least at a = 2, and 40 miles then have 20 gaps."""
    with pytest.raises(ValueError, match="beyond about 19 sensors"):
        cl.solve_continuum(cl.Corridor(40, 0, lambda x, a: 4 + a**2), 30)


def test_an_e_of_zero_meets_the_condition_on_pairs_of_zero_error():
    sites = cl.Sites([0, 1, 2], 0.1, [[0, 0, 4], [0, 0, 0], [0, 0, 0]])
    assert cl.continuum_bound(sites, 0, e=lambda x, a: np.where(a > 1.5, a, 0 * x)) <= 4


def test_an_e_that_levels_off_too_high_to_matter_gets_no_caveat():
    road = cl.Corridor(40, 0, lambda x, a: np.minimum(a, 30) ** 2)
    with warnings.catch_warnings(action="error"):
        assert cl.solve_continuum(road, 9).predicted_error == pytest.approx(160)


def test_a_slow_series_is_summed_until_its_whole_tail_is_small():
    total = sum_over_levels(lambda r, growth: growth**r, 0.5, 1.98, tolerance=1e-4)
    assert total == pytest.approx(1 / (1 - 0.99), rel=1e-4)


def test_terms_that_rise_far_out_are_refused_however_slowly_they_rise():
    road = cl.Corridor(10, 0.5, lambda x, a: 2.0001**a)
    x, q, spacing, total = np.array([[5], [0.5], [1], [1]])
    with pytest.raises(ValueError, match="At milepost 5, spacing 1,"):
        require_convergence(road, x, q, spacing, total)


def test_rounding_on_tiny_gaps_does_not_hide_that_e_is_convex():
    grid = Grid.along(cl.Corridor(10, 0.2, lambda x, a: (1 + a**5) - 1), 9, 3)
    assert is_convex(grid, *sample(grid))


def test_a_narrow_smooth_peak_gets_a_grid_that_sees_it():
    """For e = c a^2 and no failures, the error is (the integral of root c)^2 / (N + 1)."""

    def c(x):
        return (1 + 30 * np.exp(-(((x - 13.05) / 0.01) ** 2))) ** 2

    road = cl.Corridor(40, 0, cl.PowerLaw(c))
    exact = (40 + 30 * 0.01 * np.sqrt(np.pi)) ** 2 / 10
    with warnings.catch_warnings(action="error"):
        assert cl.solve_continuum(road, 9).predicted_error == pytest.approx(exact, rel=1e-5)


@pytest.mark.parametrize(
    ("q", "n", "excess"), [(0, 3, 2e-3), (0, 11, 1e-5), (0, 40, 1e-5), (0.6, 3, 1.5e-3)]
)
def test_a_scan_of_stairs_comes_close_to_a_linear_program_over_their_edges(q, n, excess):
    """A best spacing puts some level's gap at the edge of a stair, which is a quarter mile long."""
    road = cl.Corridor(10, q, lambda x, a: (1 + x / 3) * a * np.ceil(4 * a))
    grid = Grid.along(road, n, 21)
    edges = np.unique(np.outer(np.arange(1, 41) / 4, 1 / np.arange(1, 9))) * (1 - 1e-12)
    spacings, weights = np.tile(edges, (21, 1)), grid.weights[:, None]
    best = linprog(
        (weights * grid.error_per_sensor(spacings) / spacings).ravel(),
        A_ub=[(weights / spacings).ravel()],
        b_ub=[n + 1],
        A_eq=np.repeat(np.eye(21), len(edges), axis=1),
        b_eq=np.ones(21),
    ).fun
    with warnings.catch_warnings(action="ignore"):  # The count jumps, and a caveat says so.
        found = cl.solve_continuum(road, n, nodes=21).predicted_error
    assert best * (1 - 1e-6) <= found <= best * (1 + excess)
