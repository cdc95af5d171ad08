import numpy as np
import pytest

import corridor_lib as cl


@pytest.mark.parametrize("e", [cl.PowerLaw(), lambda x, a: a * a])
@pytest.mark.parametrize("n", [0, 1, 2, 9, 40])
@pytest.mark.parametrize("q", [0, 0.3, 0.9])
def test_on_a_uniform_road_the_rule_is_exact(q, n, e):
    road, k = cl.Corridor(10, q, e, start=288), (1 + q) / (1 - q)
    ca = cl.solve_continuum(road, n, nodes=11, reliable_ends=True)
    design = cl.discretize(ca)
    assert ca.predicted_error == pytest.approx(k * 100 / (n + k))
    assert cl.expected_error(road, design) == pytest.approx(k * 100 / (n + k))
    assert cl.refine(road, cl.even_spacing(road, n)) == pytest.approx(design, abs=2e-3)


def test_bisection_meets_the_same_budget():
    road = cl.Corridor(40, 0.2, cl.Forgiving(lambda x: 1 + x))
    fast, slow = (
        cl.solve_continuum(road, 6, 5, m, reliable_ends=True) for m in ("auto", "bisection")
    )
    assert cl.discretize(fast) == pytest.approx(cl.discretize(slow), rel=1e-5)
    assert slow.history[-1].gaps == pytest.approx(5 + sum(slow.end_gaps))


@pytest.mark.parametrize("n", [1, 10, 20])
def test_with_a_varying_q_the_design_is_near_the_optimum(n):
    road = cl.Corridor(
        40, lambda x: 0.2 + x / 80, cl.PowerLaw(lambda x: 1 + x / 10), charge="average"
    )
    thesis, ends = (
        cl.discretize(cl.solve_continuum(road, n, reliable_ends=r)) for r in (False, True)
    )
    best = cl.expected_error(road, cl.refine(road, ends))
    assert best <= cl.expected_error(road, ends) < 1.03 * best
    assert n == 1 or cl.expected_error(road, ends) < cl.expected_error(road, thesis)


def test_a_sliver_of_high_q_at_an_end_does_not_empty_the_road_beside_it():
    road = cl.Corridor(40, lambda x: np.where(x < 0.1, 0.95, 0.2), cl.PowerLaw())
    ca = cl.solve_continuum(road, 10, reliable_ends=True)
    assert cl.expected_error(road, cl.discretize(ca)) == pytest.approx(1.5 * 1600 / 11.5, rel=0.01)


def test_the_solution_says_that_it_has_reliable_ends():
    road = cl.two_bottlenecks(0.5)
    assert "2 and 2 spacings" in repr(cl.solve_continuum(road, 3, reliable_ends=True))
    assert "ends" not in repr(cl.solve_continuum(road, 3))
    with pytest.raises(ValueError, match="reliable_ends must be True or False"):
        cl.solve_continuum(road, 3, reliable_ends="no")
