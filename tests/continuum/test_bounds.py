import numpy as np
import pytest
from scipy.optimize import linprog

import corridor_lib as cl
from tests.brute_force import bottlenecks, optimum, random_table


def hump(x):
    return 1 + x * (10 - x) / 5


@pytest.mark.parametrize("n", [0, 3, 9])
def test_the_bound_is_tight_on_a_uniform_road_and_never_above(n):
    road = cl.Corridor(10, 0, cl.PowerLaw(), start=288)
    assert 1 - 1e-9 < cl.continuum_bound(road, n) / (100 / (n + 1)) <= 1


@pytest.mark.parametrize("q", [0, 0.4, lambda x: x / 11])
@pytest.mark.parametrize("e", [cl.PowerLaw(hump), cl.Forgiving(lambda x: 1 + x), cl.PowerLaw(3, 4)])
def test_a_concave_road_is_bounded_for_any_q(e, q):
    road = cl.Corridor(10, q, e)
    bound = cl.continuum_bound(road, 4)
    failure_free = cl.solve_continuum(cl.Corridor(10, 0, e), 4).predicted_error
    assert bound == pytest.approx(failure_free, rel=1e-5)
    assert bound <= cl.optimize(road.sites(np.linspace(0, 10, 41)), 4).expected_error


def test_without_concavity_the_ca_is_no_bound_and_is_refused():
    road = cl.Corridor(1, 0, lambda x, a: x**4 * a**2)
    assert cl.solve_continuum(road, 0).predicted_error == pytest.approx(1 / 9, rel=1e-4)
    assert cl.expected_error(road, []) == 1 / 16
    with pytest.raises(ValueError, match="not concave"):
        cl.continuum_bound(road, 0)


def test_two_bottlenecks_meets_neither_condition():
    road, sites = cl.two_bottlenecks(q=0), bottlenecks(101)
    assert cl.solve_continuum(road, 20).predicted_error > cl.failure_free_bound(sites, 20)
    with pytest.raises(ValueError, match="not concave"):
        cl.continuum_bound(road, 20)
    with pytest.raises(ValueError, match="must average at most"):
        cl.continuum_bound(sites, 20, e=road.e)


@pytest.mark.parametrize(
    "e",
    [
        lambda x, a: (1 + 1e-4 * x**2) * a**2,
        lambda x, a: a**2 * (9 + np.where(a < 0.01, x**2, 0) / 1e3),
        lambda x, a: a**2 * (2 - np.exp(-(((x - 3.33) / 0.01) ** 2))),
    ],
    ids=["slight", "only on short gaps", "narrow"],
)
def test_inconspicuous_convexity_is_caught(e):
    with pytest.raises(ValueError, match="not concave"):
        cl.continuum_bound(cl.Corridor(10, 0, e), 3)


def test_the_finite_site_condition_is_at_most_and_not_at_least():
    """The thesis prints "at least", which a huge e meets while bounding nothing."""
    sites = cl.Corridor(10, 0.2, cl.PowerLaw()).sites(np.arange(11))
    huge = cl.Corridor(10, 0, cl.PowerLaw(100))
    assert (huge.sites(sites.mileposts).e >= sites.e).all()
    assert cl.solve_continuum(huge, 4).predicted_error > optimum(sites, 4)
    with pytest.raises(ValueError, match="at most their pair error"):
        cl.continuum_bound(sites, 4, e=huge.e)
    assert cl.continuum_bound(sites, 4, e=cl.PowerLaw(0.5)) == pytest.approx(10)
    assert cl.continuum_bound(sites, 4, e=cl.PowerLaw(1)) == pytest.approx(20)


def test_the_built_e_meets_the_condition_and_rises_with_the_gap():
    for seed in range(25):
        sites = random_table(np.random.default_rng(seed), 7)
        m, e = sites.mileposts, cl.bounding_error(sites)
        for j, k in zip(*np.triu_indices(7, 1), strict=True):
            x = np.linspace(m[j], m[k], 30)[1:-1]
            assert (e(x, m[k] - m[j]) <= sites.e[j, k]).all()
        values = e(m[3] + 0.01, np.linspace(0, m[-1] - m[0], 50))
        assert (np.diff(values) >= 0).all()
        assert values[-1] == sites.e[0, -1]


def test_the_table_bound_is_the_ca_optimum_of_the_built_e():
    """The CA as a linear program: the share of each stretch of road that takes each spacing."""
    for seed in range(25):
        table, n = random_table(np.random.default_rng(seed), 6), seed % 5
        m = table.mileposts
        sites = cl.Sites(m, 0.3, np.minimum(table.e / (table.e.max() or 1) * 1e3, 50))
        e, widths = cl.bounding_error(sites), np.diff(m)[:, None]
        spacings = (m - m[:, None])[np.triu_indices(6, 1)]
        costs = widths * e((m[1:] + m[:-1])[:, None] / 2, spacings) / spacings
        program = linprog(
            costs.ravel(),
            A_ub=[(widths / spacings).ravel()],
            b_ub=[n + 1],
            A_eq=np.kron(np.eye(5), np.ones(len(spacings))),
            b_eq=np.ones(5),
        )
        assert cl.continuum_bound(sites, n) == pytest.approx(program.fun, rel=1e-6, abs=1e-6)
        assert cl.continuum_bound(sites, n, e=e) == cl.continuum_bound(sites, n)


def test_a_real_table_with_zero_errors_gets_a_useful_bound():
    sites = cl.load_example("utah_i15", q=0.25)
    assert 0.5 < cl.continuum_bound(sites, 6) / cl.failure_free_bound(sites, 6) <= 1


def test_bad_arguments():
    with pytest.raises(ValueError, match="go with Sites"):
        cl.continuum_bound(cl.two_bottlenecks(), 3, keep=[4])
    with pytest.raises(ValueError, match="Corridor or Sites"):
        cl.continuum_bound([1, 2], 3)
    with pytest.raises(ValueError, match="must be Sites"):
        cl.bounding_error(cl.two_bottlenecks())


@pytest.mark.parametrize("growth", [1, 2])
def test_the_grids_own_error_does_not_lift_the_bound_above_the_optimum(growth):
    """Simpson's rule is too high on an exponential, whose optimum has a closed form."""
    road = cl.Corridor(10, 0, cl.PowerLaw(lambda x: np.exp(2 * growth * x)), charge="average")
    best = (np.expm1(10 * growth) / growth) ** 2 / 5
    assert 1 - 1e-5 < cl.continuum_bound(road, 4) / best <= 1
