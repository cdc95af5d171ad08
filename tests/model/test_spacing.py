"""Even spacing on candidate sites, and mileposts that have lost digits."""

from itertools import combinations

import numpy as np
import pytest

import corridor_lib as cl


@pytest.mark.parametrize("n", [0, 1, 3, 6])
def test_even_spacing_on_sites_is_the_nearest_choice_of_distinct_sites(n):
    x = np.sort(np.random.default_rng(n).uniform(0, 10, 11))
    even = np.linspace(x[0], x[-1], n + 2)[1:-1]
    nearest = min(combinations(x[1:-1], n), key=lambda chosen: np.sum((chosen - even) ** 2))
    assert tuple(cl.even_spacing(cl.Sites(x, 0.2, np.ones((11, 11))), n)) == nearest


def test_it_is_the_even_spacing_of_a_replay(simulated):
    early, late = simulated.split()
    rival = cl.replay(cl.optimize(early.sites(), 3), late).even
    assert cl.even_spacing(early.sites(), 3).tolist() == rival.positions.tolist()


def test_more_sensors_than_sites_are_refused():
    with pytest.raises(ValueError, match="from 0 to 3"):
        cl.even_spacing(cl.two_bottlenecks().sites([0, 5, 9, 20, 40]), 4)


def test_a_float32_milepost_finds_its_site_and_a_nearby_one_does_not():
    utah = cl.load_example("utah_i15", q=0.25)
    assert cl.optimize(utah, 3, keep=np.float32([289.09]).tolist()).keep == (289.09,)
    with pytest.raises(ValueError, match="not a candidate site"):
        cl.optimize(utah, 3, keep=[289.091])


def test_even_spacing_wastes_no_sensor_on_a_dead_station():
    sites = cl.Sites([0, 4, 5, 10], [0, 0.2, 1, 0], np.ones((4, 4)))
    assert cl.even_spacing(sites, 1).tolist() == [4]
