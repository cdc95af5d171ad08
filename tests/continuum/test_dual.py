"""Bounds for an e that is not convex, against even spacing on a uniform road."""

import numpy as np
import pytest
from scipy.interpolate import interp1d

import corridor_lib as cl
from corridor_lib.continuum import dual
from corridor_lib.examples import bottlenecks

pytestmark = pytest.mark.filterwarnings("error")
GAPS = np.linspace(0.5, 40, 80)


@pytest.mark.parametrize(
    ("curve", "n", "at_least"),
    [
        (lambda a: (np.ceil(4 * a) / 4) ** 1.2, 39, 0.99),
        (lambda a: a * a * (1.2 + np.sin(6 * a)), 3, 0.7),
        (lambda a: 5 + a * a, 39, 0.999),
        (lambda a: np.minimum(a * a, 900), 9, 0.999),
        (interp1d(GAPS, GAPS**2), 9, 0.999),
        (np.sqrt, 3, 0.999),
        (lambda a: a, 3, 0.97),
        (lambda a: 0 * a, 3, 1),
    ],
    ids=["stairs", "dents", "a fixed cost", "capped", "from 0.5", "concave", "linear", "zero"],
)
def test_the_bound_is_below_even_spacing_and_near_it(curve, n, at_least):
    gaps = np.arange(1, n + 2)
    best = (gaps * curve(40 / gaps)).min()
    bound = cl.continuum_bound(cl.Corridor(40, 0, lambda x, a: curve(a)), n)
    assert at_least * best <= bound <= best


@pytest.mark.parametrize("c", [bottlenecks, lambda x: np.where(abs(x - 10) < 0.04, 900, 1)])
def test_a_curve_that_stops_gets_nearly_the_bound_of_its_formula(c):
    formula, stops = (
        cl.continuum_bound(cl.Corridor(40, 0.3, e, charge="average"), 20)
        for e in (cl.PowerLaw(c), lambda x, a: c(x) * np.minimum(a, 40) ** 2)
    )
    assert 0.998 * formula < stops <= formula


def test_an_error_that_must_be_infinite_is_refused():
    road = cl.Corridor(40, 0, lambda x, a: np.where(a > 9, np.inf, np.ceil(a)), charge="average")
    with pytest.raises(ValueError, match="e is infinite"):
        cl.continuum_bound(road, 1)


@pytest.mark.parametrize("shape", [lambda u: np.exp(-(u**2)), lambda u: np.fmax(1 - abs(u), 0)])
def test_the_floor_is_under_a_notch_that_lies_between_the_sampled_gaps(shape):
    x, gaps, price = np.array([1.0]), np.geomspace(0.5, 8, 129), 2.0
    for notch in np.linspace(1.5, 2.5, 21):

        def e(x, a, notch=notch):
            return a**2 * (1 - 0.3 * shape((a / notch - 1) / 0.02))

        road = cl.Corridor(40, 0, e)
        every_gap = np.r_[np.geomspace(0.5, 8, 20_001), notch]
        least = ((e(x, every_gap) + price) / every_gap).min()
        floor = dual._floor(road, x, gaps, road.e_at(x[:, None], gaps), price)
        assert 0.99 * least < floor[0] <= least
