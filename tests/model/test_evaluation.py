from itertools import product

import numpy as np
import pytest
from scipy.stats import chisquare, sem

import corridor_lib as cl
from corridor_lib.model.evaluation import sum_over_pairs

from ..brute_force import random_table

ROAD = cl.Corridor(10, 0.2, cl.PowerLaw())


def test_reference_values():
    assert cl.expected_error(ROAD, range(1, 10)) == pytest.approx(14.375000064, abs=1e-9)
    road = cl.Corridor(6, lambda x: np.interp(x, [1, 3, 4.5], [0.1, 0.5, 0.2]), cl.PowerLaw())
    assert cl.expected_error(road, [4.5, 1, 3]) == pytest.approx(14.58)


@pytest.mark.parametrize("seed", range(30))
def test_matches_a_list_of_every_scenario(seed):
    rng = np.random.default_rng(seed)
    x = np.cumsum(rng.uniform(0.1, 2, 9)) - 5
    sites = cl.Sites(x, rng.choice([0, 0.2, 0.7, 1], 9), rng.choice([0, 1, 5, 40], (9, 9)))
    chosen = np.flatnonzero(rng.random(7) < 0.7) + 1
    listed = 0
    for states in product([True, False], repeat=len(chosen)):
        works = np.array(states, dtype=bool)
        chain = np.r_[0, chosen[works], 8]
        chance = np.where(works, 1 - sites.q[chosen], sites.q[chosen]).prod()
        listed += chance * sites.e[chain[:-1], chain[1:]].sum()
    assert cl.expected_error(sites, x[chosen]) == pytest.approx(listed)
    used = np.r_[0, chosen, 8]
    assert sum_over_pairs(sites.q[used], sites.e[np.ix_(used, used)]) == pytest.approx(listed)


@pytest.mark.parametrize("seed", range(20))
def test_the_fast_sum_matches_the_plain_one_on_designs_too_long_to_list(seed):
    sites = random_table(np.random.default_rng(seed), 70)  # More than two blocks of levels.
    plain = sum_over_pairs(sites.q, sites.e)
    fast = cl.expected_error(sites, sites.mileposts[1:-1])
    assert fast == pytest.approx(plain, rel=1e-12, abs=0)


@pytest.mark.parametrize("q", [0, 0.3, 0.99])
@pytest.mark.parametrize("e", [cl.PowerLaw(), lambda x, a: np.expm1(a)])
def test_long_designs_match_the_sum_over_all_pairs(q, e):
    x = np.arange(302.0)
    works = np.r_[1, np.full(300, 1 - q), 1]
    j, k = np.triu_indices(302, 1)
    every_pair = np.sum(works[j] * works[k] * q ** (k - j - 1) * e(0, x[k] - x[j]))
    assert cl.expected_error(cl.Corridor(301, q, e), x[1:-1]) == pytest.approx(
        every_pair, rel=1e-12
    )


def test_simulation_is_seeded_and_its_interval_covers_the_truth():
    road, design = cl.two_bottlenecks(), [5, 11, 13, 22, 30]
    exact = cl.expected_error(road, design)
    runs = [cl.simulate_error(road, design, trials=2000, seed=seed) for seed in range(200)]
    assert 0.91 <= np.mean([run.low <= exact <= run.high for run in runs]) <= 0.99
    assert cl.simulate_error(road, design, trials=2000, seed=7) == runs[7] != runs[8]


@pytest.mark.parametrize("trials", [20_000, 450_001])  # One batch, and three.
def test_each_trials_error_is_that_of_a_scenario_and_comes_as_often(trials):
    sites = cl.Corridor(6, 0, cl.PowerLaw()).sites([0, 1, 3, 4.5, 6])
    sites = cl.Sites(sites.mileposts, [0, 0.1, 0.5, 0.2, 0], sites.e)
    errors = [9.5, 13.5, 14, 15.5, 18, 22.5, 26, 36]  # The eight scenarios, worked on paper.
    chances = np.array([0.36, 0.04, 0.09, 0.36, 0.01, 0.04, 0.09, 0.01])
    run = cl.simulate_error(sites, [1, 3, 4.5], trials=trials, seed=3)
    seen, counts = np.unique(run.errors, return_counts=True)
    assert seen.tolist() == errors and counts.sum() == trials
    assert chisquare(counts, trials * chances).pvalue > 0.01
    assert run.errors.mean() == run.mean
    assert run.standard_error == pytest.approx(sem(run.errors))
    with pytest.raises(ValueError, match="read-only"):
        run.errors[0] = 0


def test_no_sensors():
    assert cl.expected_error(ROAD, []) == cl.simulate_error(ROAD, []).mean == 100


@pytest.mark.parametrize("score", [cl.expected_error, cl.simulate_error])
@pytest.mark.parametrize(
    ("positions", "message"),
    [([11], "off the road"), ([0, 5], "an end"), ([5, 5], "twice"), ([np.nan], "finite")],
)
def test_bad_positions_are_refused(score, positions, message):
    for problem in (ROAD, ROAD.sites([0, 5, 10])):
        with pytest.raises(ValueError, match=message):
            score(problem, positions)


def test_positions_must_be_sites_up_to_rounding():
    sites = ROAD.sites([0, 0.3, 10])
    assert cl.expected_error(sites, [0.1 + 0.2]) == pytest.approx(cl.expected_error(ROAD, [0.3]))
    with pytest.raises(ValueError, match=r"nearest is at milepost 0\.3"):
        cl.expected_error(sites, [1])


def test_limits():
    with pytest.raises(ValueError, match="trials"):
        cl.simulate_error(ROAD, [5], trials=10**10)
    with pytest.raises(ValueError, match="overflows"):
        cl.expected_error(cl.Corridor(1000, 0.1, lambda x, a: np.exp(a)), [500])
