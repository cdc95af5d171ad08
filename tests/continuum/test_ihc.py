import numpy as np
import pytest

import corridor_lib as cl


@pytest.mark.parametrize("q", [0, 1e-200, 0.01, 0.5, 0.95, 0.99, 0.999])
def test_series_matches_closed_forms(q):
    assert cl.failure_factor(q, 2) == pytest.approx((1 + q) / (1 - q), rel=1e-10)
    assert cl.failure_factor(q, 1) == pytest.approx(1, rel=1e-10)  # The levels' probabilities.
    cubic = cl.Corridor(1, q, lambda x, a: (1 + x) * a**3)
    expected = 1.5 * 4 * (1 + 4 * q + q * q) / (1 - q) ** 2
    assert cl.ihc_cost(cubic, 0.5, 2) == pytest.approx(expected, rel=1e-10)


def test_cost_matches_a_long_simulated_road():
    e = cl.Forgiving(3, 2, reach=2)
    working = 0.7 * np.flatnonzero(np.random.default_rng(0).random(1_000_000) >= 0.4)
    simulated = e(0, np.diff(working)).sum() / np.ptp(working)
    assert cl.ihc_cost(cl.Corridor(1, 0.4, e), 0, 0.7) == pytest.approx(simulated, rel=0.01)


def test_series_does_not_stop_while_e_is_still_zero():
    road = cl.Corridor(1, 0.9, lambda x, a: np.maximum(a - 50, 0) ** 2)
    assert cl.ihc_cost(road, 0, 1) == pytest.approx(0.9**50 * 1.9 / 0.1)


def test_exponential_is_summed_while_it_converges_and_refused_after():
    road = cl.Corridor(1, 0.5, lambda x, a: np.exp(a))
    assert cl.ihc_cost(road, 0, 0.6) == pytest.approx(
        0.25 * np.exp(0.6) / (1 - 0.5 * np.exp(0.6)) / 0.6
    )
    for spacing in (np.log(2), 0.7, 50):
        with pytest.raises(ValueError, match="diverges"):
            cl.ihc_cost(road, 0, spacing)


def test_series_that_diverges_only_far_out_is_refused():
    with pytest.raises(ValueError, match="diverges"):
        cl.ihc_cost(cl.Corridor(1, 0.1, lambda x, a: np.expm1(a * a)), 0, 0.1)


def test_bad_arguments():
    with pytest.raises(ValueError, match="spacing must be greater than 0"):
        cl.ihc_cost(cl.two_bottlenecks(), 1, 0)
    with pytest.raises(ValueError, match=r"up to 0\.999"):
        cl.failure_factor(0.9999999, 2)
