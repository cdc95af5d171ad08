"""No plan builds a sensor that saves nothing."""

import numpy as np
import pytest

import corridor_lib as cl
from tests.brute_force import random_case
from tests.traffic.made_up import readings_from

X = np.array([288.54, 289.09, 290.3, 291.55, 292.98, 294.7, 296.86])


@pytest.mark.parametrize("charge", ["midpoint", "average"])
def test_a_linear_error_gets_no_sensor(charge):
    sites = cl.Corridor(X[-1] - X[0], 0.3, lambda x, a: 0.7 * a, X[0], charge=charge).sites(X)
    assert cl.optimize(sites, 4).bought == {}
    assert cl.optimize(sites, 4, keep=[290.3]).positions.tolist() == [290.3]
    assert not any(plan.bought for plan in cl.error_by_budget(sites, 4).plans.values())
    assert cl.spend(sites, 1, [cl.Sensor("gift", 0, 0.3)]).bought == {}
    assert cl.optimize(sites, 4).optimal


@pytest.mark.parametrize("slope", [0, 1.1])
def test_speeds_that_the_ends_give_exactly_get_no_sensor(slope):
    speeds = np.random.default_rng(0).uniform(30, 70, (20, 1)) + slope * (X - X[0])
    assert cl.optimize(readings_from(X, speeds).sites(0.2), 3).bought == {}


def test_every_new_sensor_saves_something_on_tables_full_of_ties():
    for seed in range(80):
        sites, n, keep, forbid = random_case(seed, largest=10)
        steps = np.abs(np.subtract.outer(range(len(sites.q)), range(len(sites.q))))
        tied = cl.Sites(sites.mileposts, sites.q, [steps > 2, np.maximum(steps - 3, 0)][seed % 2])
        plan = cl.optimize(tied, n, keep, forbid)
        for x in plan.bought:
            without = cl.expected_error(tied, np.setdiff1d(plan.positions, x))
            assert without > plan.expected_error * (1 + 1e-13), seed
