"""The average charge, against SciPy's quadrature."""

import math
from itertools import combinations

import numpy as np
import pytest
from scipy.integrate import quad

import corridor_lib as cl
from corridor_lib.examples import bottlenecks

pytestmark = pytest.mark.filterwarnings("error")
X = np.array([0, 3.3, 10.03, 10.05, 12, 29, 40])


def work_zone(x):
    return np.where((x > 10.01) & (x < 10.09), 100.0, 1.0)


def peak(x):
    return np.interp(x, [10.01, 10.05, 10.09], [1, 100, 1])


ERRORS = {
    "smooth": cl.PowerLaw(bottlenecks),
    "stepped": cl.Forgiving(work_zone, 2.5),
    "a product": lambda x, a: peak(x) * a**3,
    "for numbers": lambda x, a: math.exp(x / 20) * a**2,
    "no product": lambda x, a: a ** (2 + bottlenecks(x) / 5),
    "no product, stepped": lambda x, a: work_zone(x) * a**2 + a**3 / 50,
    "no product, peaked": lambda x, a: peak(x) * a**2 + a**3 / 50,
    "a product only on some gaps": lambda x, a: a**2 * (1 + x * ((a > 15) & (a < 30))),
    "a step that moves with the gap": lambda x, a: a**2 * np.where(x > a / 2 + 1, 5, 1),
}


@pytest.mark.parametrize("name", ERRORS)
def test_a_table_holds_the_averages(name):
    e = ERRORS[name]
    table = cl.Corridor(40, 0.3, e, charge="average").sites(X).e
    for (j, low), (k, high) in combinations(enumerate(X), 2):
        a = high - low
        area = quad(e, low, high, args=(a,), points=[10.01, 10.05, 10.09, a / 2 + 1])[0]
        assert table[j, k] == pytest.approx(area / a, rel=2e-5)


@pytest.mark.parametrize("name", ["stepped", "no product"])
def test_scoring_simulating_and_tables_agree(name):
    road = cl.Corridor(40, lambda x: 0.2 + x / 100, ERRORS[name], charge="average")
    exact = cl.expected_error(road, X[1:-1])
    assert exact == pytest.approx(cl.expected_error(road.sites(X), X[1:-1]), rel=1e-12)
    simulated = cl.simulate_error(road, X[1:-1], trials=4000)
    assert abs(simulated.mean - exact) < 4 * simulated.standard_error


def test_a_long_gap_cannot_hide_a_bottleneck():
    road = cl.Corridor(1, 0, lambda x, a: x**4 * a**2, charge="average")
    assert cl.expected_error(road, []) == pytest.approx(1 / 5)  # The midpoint gives 1/16.
    assert cl.continuum_bound(road, 0) == pytest.approx(1 / 9, rel=1e-4)


def test_a_function_is_read_afresh_at_each_call():
    height = 1
    road = cl.Corridor(10, 0, cl.PowerLaw(lambda x: 1 + height * x), charge="average")
    assert cl.expected_error(road, []) == pytest.approx(600)
    height = 2
    assert cl.expected_error(road, []) == pytest.approx(1100)


def test_overflow_is_refused():
    road = cl.Corridor(1000, 0.1, lambda x, a: (1 + x) * np.exp(a), charge="average")
    with pytest.raises(ValueError, match="overflows"):
        cl.expected_error(road, [500])


def test_only_the_average_charge_is_displayed():
    assert "average" in repr(cl.Corridor(1, 0, cl.PowerLaw(), charge="average"))
    assert "charge" not in repr(cl.Corridor(1, 0, cl.PowerLaw()))
