"""Each sensor's worth and room to move, against scoring every changed design afresh."""

import dataclasses

import numpy as np
import pytest

import corridor_lib as cl
from corridor_lib.exact.margins import margins


@pytest.mark.parametrize("seed", range(12))
def test_margins_agree_with_the_changed_designs(seed):
    rng = np.random.default_rng(seed)
    smooth = cl.two_bottlenecks().sites(np.linspace(0, 40, 61))
    x, q = smooth.mileposts, rng.choice([0.2, 0.21, 0.22, 1], 61, p=[0.3, 0.3, 0.35, 0.05])
    sites = cl.Sites(x, q, smooth.e * rng.uniform(1, 1.02, smooth.e.shape))
    chosen = rng.choice(x[1:-1], 12, replace=False)
    design, forbid = np.sort(chosen[: 1 + seed % 8]), tuple(chosen[8:])
    error = cl.expected_error(sites, design)
    plan = dataclasses.replace(
        cl.optimize(sites, 0), positions=design, expected_error=error, forbid=forbid
    )
    for at, (rise, low, high) in zip(design, margins(plan), strict=True):
        others = design[design != at]
        assert rise == pytest.approx(cl.expected_error(sites, others) - error, abs=1e-9)

        def free(place, others=others):
            if place in (0, 40, *others, *forbid):
                return False
            return cl.expected_error(sites, [*others, place]) < 1.01 * error

        first, last = np.searchsorted(x, [low, high])
        assert low <= at <= high and all(map(free, x[first : last + 1]))
        assert not free(x[first - 1]) and not free(x[last + 1])


def test_one_perfect_sensor_on_a_uniform_road():
    """E = 50 + 2 d² at d from the middle, which is under 50.5 while d < 0.5."""
    sites = cl.Corridor(10, 0, cl.PowerLaw(1, 2)).sites(np.linspace(0, 10, 51))
    assert list(margins(cl.optimize(sites, 1))) == [pytest.approx((50, 4.6, 5.4))]
