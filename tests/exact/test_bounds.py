"""The table bounds, each against its own definition and against the brute-force optimum."""

from functools import cache
from itertools import pairwise

import numpy as np
import pytest

import corridor_lib as cl
from tests.brute_force import (
    bottlenecks,
    designs,
    error_by_pairs,
    error_by_scenarios,
    optimum,
    random_case,
    random_table,
)

BOUNDS = [cl.failure_free_bound, cl.level_bound, cl.informed_bound, cl.continuum_bound]


def test_the_brute_force_formula_agrees_with_listing_scenarios():
    for seed in range(30):
        sites = random_table(np.random.default_rng(seed), 8)
        design = [1, 2, 4, 6]
        assert error_by_pairs(sites, design) == pytest.approx(
            error_by_scenarios(sites, design), rel=1e-12, abs=0
        )


@pytest.mark.parametrize(
    ("bound", "size", "n", "value"),
    [
        (cl.failure_free_bound, 101, 20, 138.805001),
        (cl.informed_bound, 101, 20, 204.986414),
        (cl.level_bound, 101, 20, 231.901920),
        (cl.level_bound, 1001, 100, 52.807903),
    ],
)
def test_reference_values(bound, size, n, value):
    assert bound(bottlenecks(size), n) == pytest.approx(value, abs=1e-6)


def test_no_bound_exceeds_the_optimum():
    fewer_is_better = 0
    for seed in range(400):
        sites, n, *_ = case = random_case(seed, largest=10)
        best = optimum(*case)
        for bound in BOUNDS:
            assert 0 <= bound(*case) <= best * (1 + 1e-12), (seed, bound)
        full = [error_by_pairs(sites, d) for d in designs(*case) if len(d) == n]
        fewer_is_better += bool(full) and best < min(full)
    assert fewer_is_better > 20  # The cases do include tables where a further sensor hurts.


def test_without_failures_the_three_bounds_are_the_optimum():
    for seed in range(60):
        sites, n, keep, forbid = random_case(seed, largest=9)
        sites = cl.Sites(sites.mileposts, 0, sites.e)
        for bound in (cl.failure_free_bound, cl.informed_bound):
            best = optimum(sites, n, keep, forbid)
            assert bound(sites, n, keep, forbid) == pytest.approx(best, rel=1e-12, abs=0)
        best = optimum(sites, n, forbid=forbid)
        assert cl.level_bound(sites, n, forbid=forbid) == pytest.approx(best, rel=1e-12, abs=0)


def test_a_kept_sensor_that_hurts_is_not_forced_on_the_survivors():
    sites = cl.Sites([0, 1, 2], 0.5, [[0, 5, 2], [0, 0, 5], [0, 0, 0]])
    assert cl.expected_error(sites, [1]) == 6
    assert cl.failure_free_bound(sites, 1, keep=[1]) == 2  # Forcing the stop would give 10.


@pytest.mark.parametrize("bound", BOUNDS[:3])
def test_keep_and_forbid_tighten_the_bounds(bound):
    sites = bottlenecks(41)
    assert bound(sites, 6, keep=[1, 2, 3]) > 1.05 * bound(sites, 6)
    assert bound(sites, 6, forbid=range(6, 20)) > 1.05 * bound(sites, 6)


def test_level_bound_is_its_series():
    for seed in range(20):
        rng = np.random.default_rng(seed)
        table, q, n = random_table(rng, 8), rng.uniform(0.05, 0.9), int(rng.integers(1, 7))
        sites = cl.Sites(table.mileposts, q, table.e)
        least = [
            min(sum(table.e[j, k] for j, k in pairwise([0, *d, 7])) for d in designs(sites, m))
            for m in range(n + 2)
        ]
        total = 0
        for r in range(1000):
            m, b = divmod(n, r + 1)
            total += q**r * (1 - q) ** 2 * (b * least[m + 1] + (r + 1 - b) * least[m])
        assert cl.level_bound(sites, n) == pytest.approx(total, rel=1e-10, abs=0)


def informed_by_recursion(sites, n):
    q, e, end = sites.q, sites.e, len(sites.q) - 1

    @cache
    def value(j, k, left):
        tries = [
            (1 - q[i]) * (e[j, i] + value(i, i, left - 1)) + q[i] * value(j, i, left - 1)
            for i in range(k + 1, end if left else 0)
        ]
        return min([e[j, end], *tries])

    return value(0, 0, n)


def test_informed_bound_is_its_recursion():
    for seed in range(0, 120, 2):
        sites, n, _, _ = random_case(seed)
        expected = informed_by_recursion(sites, n)
        assert cl.informed_bound(sites, n) == pytest.approx(expected, rel=1e-12, abs=0)


@pytest.mark.parametrize("bound", BOUNDS[:3])
def test_bad_arguments(bound):
    with pytest.raises(ValueError, match=r"road\.sites"):
        bound(cl.two_bottlenecks(), 3)
    for n in (-1, 2.5, None):
        with pytest.raises(ValueError, match="n must be"):
            bound(bottlenecks(5), n)


def test_too_much_work_is_refused():
    sites = cl.Sites(np.arange(3200), 0.3, np.zeros((3200, 3200)))
    with pytest.raises(ValueError, match="too large"):
        cl.informed_bound(sites, 3000)
