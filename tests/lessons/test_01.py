"""What lesson 01 says is true."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad

import corridor_lib as cl
from corridor_lib import views

from ..brute_force import error_by_scenarios


def written_c(x):
    """The lesson's formula."""
    return 1 + 4 * np.exp(-(((x - 12) / 4) ** 2)) + 2 * np.exp(-(((x - 29) / 3) ** 2))


def test_the_two_kinds_of_day(lesson, charge):
    assert (lesson.scenario_error([0, 3, 6]), lesson.scenario_error([0, 6])) == (18, 36)
    assert cl.expected_error(cl.Corridor(6, 0.2, lesson.e, charge=charge), [3]) == approx(21.6)


@pytest.mark.parametrize(("up", "down", "q"), [(120, 30, 0.2), (120, 15, 1 / 9), (240, 30, 1 / 9)])
def test_q_is_the_share_of_a_simulated_logs_days_that_are_spent_waiting(up, down, q):
    rng = np.random.default_rng(0)
    spells = np.column_stack([rng.geometric(1 / up, 5000), rng.poisson(down, 5000)])
    broken = np.repeat(np.tile([False, True], 5000), spells.ravel())
    assert broken.mean() == approx(q, rel=0.04)


def test_the_three_ways_agree_with_the_library(lesson, charge):
    assert lesson.by_listing == approx(14.58)
    assert lesson.by_pairs(lesson.x, lesson.q) == approx(14.58)
    assert cl.expected_error(replace(lesson.road, charge=charge), [1, 3, 4.5]) == approx(14.58)
    assert lesson.days.low < 14.58 < lesson.days.high
    assert lesson.days.errors.tolist() == lesson.daily


def test_the_histogram_holds_every_day(lesson):
    assert lesson.counts.sum() == 10_000 and lesson.counts[lesson.edges[1:] < 16].sum() > 8000
    assert (lesson.days.errors.min(), lesson.days.errors.max()) == (9.5, 36)


@pytest.mark.parametrize(("second", "working", "error"), [(6, [2, 8, 10], 48), (10, [2, 6, 8], 40)])
def test_failures_side_by_side_cost_more_unless_p_is_1(lesson, charge, second, working, error):
    assert lesson.scenario_error([0, *working, 12]) == error
    assert cl.expected_error(cl.Corridor(12, 0, lesson.e, charge=charge), working) == approx(error)
    explorer = views.knockout_explorer()
    explorer.controls[f"at_{second}"].value = True
    assert f"the error is {error}." in explorer.still().description
    explorer.controls["p"].value = 1
    assert "the error is 12." in explorer.still().description


def test_two_bottlenecks_is_the_road_that_is_written_out(lesson):
    road = cl.two_bottlenecks()
    assert (road.length, road.q, road.charge) == (40, 0.3, "midpoint")
    assert road.e(lesson.miles, 3) == approx(9 * written_c(lesson.miles))
    assert written_c(np.array([0, 12, 29, 40])) == approx([1, 5, 3, 1], abs=1e-3)


def test_only_the_midpoint_charge_prefers_no_sensor(lesson, charge):
    def gap(left, right):
        a = right - left
        c = written_c(left + a / 2) if charge == "midpoint" else quad(written_c, left, right)[0] / a
        return c * a**2

    road = cl.two_bottlenecks(charge=charge)
    none, one, _ = (cl.expected_error(road, design) for design in lesson.designs.values())
    assert none == approx(gap(0, 40))
    assert one == approx(0.3 * gap(0, 40) + 0.7 * (gap(0, 20) + gap(20, 40)))
    assert (none < one) == (charge == "midpoint")


def test_the_charges_nearly_agree_on_short_gaps(lesson):
    dense = lesson.designs["every 2 miles"]
    by_midpoint = cl.expected_error(cl.two_bottlenecks(), dense)
    assert by_midpoint == approx(cl.expected_error(lesson.averaged, dense), rel=0.002)


@pytest.mark.parametrize("shape", [cl.PowerLaw, cl.Forgiving, cl.Steepening])
def test_with_a_super_linear_e_only_the_midpoint_charge_lets_a_sensor_harm(shape, charge):
    rng = np.random.default_rng(1)
    road = cl.Corridor(40, 0.3, shape(written_c, 1.5), charge=charge)
    growing = [rng.uniform(0, 40, 4) for _ in range(10)]
    errors = [[cl.expected_error(road, design[:n]) for n in range(5)] for design in growing]
    assert (np.diff(errors) > 0).any() == (charge == "midpoint")


def test_the_solutions(lesson, charge):
    assert lesson.two_sensor_error == approx(15.52)
    road = replace(lesson.unreliable, charge=charge)
    best = min(np.arange(1, 30) / 10, key=lambda d: cl.expected_error(road, [d, 6 - d]))
    assert best == lesson.best_d == 2.4
    for ends, d in (False, 2), (True, 2.4):
        assert cl.discretize(cl.solve_continuum(road, 2, reliable_ends=ends)) == approx([d, 6 - d])


def test_the_gap_from_0_to_3_adds_0_45(lesson):
    def only_that_gap(x, a):
        return np.where((x == 1.5) & (a == 3), 9.0, 0.0)

    table = only_that_gap(np.add.outer(lesson.x, lesson.x) / 2, lesson.x - lesson.x[:, None])
    sites = cl.Sites(lesson.x, lesson.q, table)
    assert error_by_scenarios(sites, [1, 2, 3]) == approx(0.45)


def test_with_no_bottleneck_to_hide_the_midpoint_charge_prefers_the_sensor(lesson):
    plain = cl.Corridor(40, 0.3, lesson.e)
    assert cl.expected_error(plain, [20]) < cl.expected_error(plain, [])


def test_two_sensors_that_never_work_alone_stay_evenly_spaced(lesson):
    """The cause in exercise 1.3, removed: both work or both fail."""

    def error(d):
        return 0.5 * lesson.scenario_error([0, d, 6 - d, 6]) + 0.5 * lesson.scenario_error([0, 6])

    assert min(np.arange(1, 30) / 10, key=error) == 2
