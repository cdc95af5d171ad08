"""Roads with a work zone, against the answer for three uniform stretches."""

import numpy as np
import pytest
from scipy.optimize import brentq

import corridor_lib as cl

pytestmark = pytest.mark.filterwarnings("error")


def zone(low, high, inside, outside=1.0):
    return lambda x: np.where((x >= low) & (x <= high), inside, outside)


def random_zone(rng):
    width = rng.choice([0.2, rng.uniform(0.2, 3)])  # The narrowest is 1/500 of the road.
    low = rng.uniform(0, 100 - width)
    return np.array([0, low, low + width, 100]), 10 ** rng.uniform(-2, 3), rng.uniform(0, 0.9)


def assert_matches(ca, edges, spacing, cost):
    assert ca.predicted_error == pytest.approx(np.diff(edges) @ cost, rel=1e-5)
    count = np.interp(cl.discretize(ca), edges, np.r_[0, np.cumsum(np.diff(edges) / spacing)])
    assert count == pytest.approx(np.arange(1, ca.n + 1), abs=1e-3)


def test_the_work_zone_that_even_grids_agreed_to_get_wrong():
    ca = cl.solve_continuum(cl.Corridor(100, 0.2, cl.PowerLaw(zone(10.01, 10.74, 100))), 50)
    assert ca.predicted_error == pytest.approx(334.034, abs=1e-3)
    assert (np.diff(ca.x) > 0).all()


def test_random_work_zones_with_a_power_law():
    for seed in range(200):
        rng = np.random.default_rng(seed)
        (edges, c, q), p, n = random_zone(rng), rng.choice([1.5, 2, 3]), rng.integers(5, 100)
        c, q = [(c, 0.2), (1, q), (c, q)][seed % 3]
        road = cl.Corridor(100, zone(*edges[1:3], q, 0.2), cl.PowerLaw(zone(*edges[1:3], c), p))
        ck = np.array([1, c, 1]) * cl.failure_factor([0.2, q, 0.2], p)
        spacing = np.diff(edges) @ ck ** (1 / p) / (n + 1) / ck ** (1 / p)
        assert_matches(cl.solve_continuum(road, n), edges, spacing, ck * spacing ** (p - 1))


@pytest.mark.parametrize("seed", range(12))
def test_random_work_zones_with_another_e(seed):
    edges, c, _ = random_zone(np.random.default_rng(seed))
    scale, k2, k3 = np.array([1, c, 1]), 1.5, 2.875  # K at q = 0.2, for p = 2 and p = 3.

    def spacing(w):
        return np.array(
            [brentq(lambda a, c=c: c * k2 * a**2 + 2 * k3 * a**3 - w, 0, 1e4) for c in scale]
        )

    a = spacing(brentq(lambda w: np.diff(edges) @ (1 / spacing(w)) - 31, 1e-3, 1e7))
    road = cl.Corridor(100, 0.2, lambda x, a: zone(*edges[1:3], c)(x) * a**2 + a**3)
    assert_matches(cl.solve_continuum(road, 30), edges, a, scale * k2 * a + k3 * a**2)


def test_a_staircase_far_from_the_origin():
    edges = 4e5 + np.linspace(0, 100, 301)
    c = np.random.default_rng(0).uniform(1, 9, 300)
    e = cl.PowerLaw(lambda x: c[np.searchsorted(edges[1:-1], x)])
    spacing = np.sqrt(c).sum() / 3 / 41 / np.sqrt(c)
    assert_matches(cl.solve_continuum(cl.Corridor(100, 0, e, 4e5), 40), edges, spacing, c * spacing)


def test_a_narrow_peak_between_the_first_nodes_is_seen():
    e = cl.PowerLaw(lambda x: np.interp(x, [10.02, 10.12, 10.22], [1, 10, 1]) ** 2)
    ca = cl.solve_continuum(cl.Corridor(100, 0, e), 9)
    assert ca.predicted_error == pytest.approx(100.9**2 / 10, rel=1e-5)


def test_the_continuum_bound_follows_steps_too():
    for seed in range(20):
        edges, c, q = random_zone(np.random.default_rng(seed))
        road = cl.Corridor(100, q, cl.PowerLaw(zone(*edges[1:3], c)), charge="average")
        optimum = (np.diff(edges) @ np.sqrt([1, c, 1])) ** 2 / 8
        assert 1 - 1e-4 < cl.continuum_bound(road, 7) / optimum <= 1
        sites = road.sites(np.linspace(0, 100, 11))
        assert 1 - 1e-4 < cl.continuum_bound(sites, 7, e=road.e) / optimum <= 1


def test_a_narrow_zone_breaks_the_finite_site_condition():
    sites = cl.Corridor(100, 0, cl.PowerLaw(1.01)).sites([0, 100])
    for low in np.linspace(40, 42, 9):
        with pytest.raises(ValueError, match=r"averages 11980"):
            cl.continuum_bound(sites, 3, e=cl.PowerLaw(zone(low, low + 0.2, 100)))


def test_a_step_that_only_long_gaps_feel_is_followed():
    def predicted(low):  # Where the zone lies cannot matter to the approximation.
        extra = zone(low, low + 0.73, 300, 0)
        road = cl.Corridor(100, 0.8, lambda x, a: a * a + extra(x) * np.maximum(a - 9, 0) ** 2)
        return cl.solve_continuum(road, 50).predicted_error

    assert predicted(10.01) == pytest.approx(predicted(31.37), rel=1e-5)
