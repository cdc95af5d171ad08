from itertools import combinations

import numpy as np
import pytest

import corridor_lib as cl

RISING = cl.Corridor(12, 0.2, cl.PowerLaw(lambda x: (x - 100) ** 2), start=100)


@pytest.mark.parametrize("n", [0, 1, 3, 200])
def test_positions_match_a_closed_form(n):
    positions = cl.discretize(cl.solve_continuum(RISING, n))
    assert positions == pytest.approx(100 + 12 * np.sqrt(np.arange(1, n + 1) / (n + 1)), abs=1e-5)


@pytest.mark.parametrize("seed", range(20))
def test_sites_are_distinct_and_the_closest_set(seed):
    rng = np.random.default_rng(seed)
    inner = np.sort(rng.uniform(100, 112, 8))
    ca = cl.solve_continuum(RISING, rng.integers(0, 9))
    wanted = cl.discretize(ca)
    best = min(combinations(inner, ca.n), key=lambda chosen: np.sum((chosen - wanted) ** 2))
    assert cl.discretize(ca, RISING.sites([100, *inner, 112])).tolist() == list(best)


def test_a_dead_site_is_a_last_resort():
    road = cl.Corridor(10, 0.1, cl.PowerLaw())
    sites = cl.Sites([0, 2, 5, 10], [0, 0.1, 1, 0], road.sites([0, 2, 5, 10]).e)
    assert cl.discretize(cl.solve_continuum(road, 1), sites).tolist() == [2]
    assert cl.discretize(cl.solve_continuum(road, 2), sites).tolist() == [2, 5]


def test_sites_must_suit_the_solution():
    ca = cl.solve_continuum(RISING, 3)
    with pytest.raises(ValueError, match="only 1 sites"):
        cl.discretize(ca, RISING.sites([100, 105, 112]))
    with pytest.raises(ValueError, match="must be the road's ends"):
        cl.discretize(ca, cl.Corridor(9, 0.2, RISING.e, start=100).sites(range(100, 110)))
    with pytest.raises(ValueError, match=r"road\.sites"):
        cl.discretize(ca, [100, 105, 112])
