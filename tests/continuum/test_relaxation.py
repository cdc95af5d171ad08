import math

import numpy as np
import pytest
from scipy.integrate import quad, simpson
from scipy.optimize import brentq, linprog

import corridor_lib as cl
from corridor_lib.continuum.bisection import bisect
from corridor_lib.examples import bottlenecks

pytestmark = pytest.mark.filterwarnings("error")
METHODS = pytest.mark.parametrize("method", ["auto", "bisection"])


def solve(e, q=0.3, n=20, length=40, **options):
    return cl.solve_continuum(cl.Corridor(length, q, e), n, **options)


def bumpy(x, a):
    return a**2 + 5 * a**4 / (1 + a**4)


@METHODS
@pytest.mark.parametrize("e", [cl.PowerLaw(), lambda x, a: a * a])
def test_uniform_reference(e, method):
    ca = solve(e, q=0.2, n=9, length=10, method=method, nodes=11)
    assert ca.spacing == pytest.approx(1)
    assert (ca.multiplier, ca.predicted_error) == pytest.approx((1.5, 15))


@METHODS
def test_two_bottlenecks_reference(method):
    road = cl.two_bottlenecks()
    ca = cl.solve_continuum(road, 20, method=method)
    assert (ca.predicted_error, ca.multiplier) == pytest.approx((258.014227, 12.286392), abs=1e-6)
    positions = cl.discretize(ca)
    assert positions[[0, 9, 19]] == pytest.approx([2.56624, 16.58089, 37.42808], abs=1e-5)
    assert cl.expected_error(road, positions) == pytest.approx(244.319994, abs=1e-5)


@pytest.mark.parametrize("q", [0, 0.5, 0.99])
@pytest.mark.parametrize(
    ("unit", "size", "start"), [(1, 1, 0), (1609, 1e-9, 4e5), (1e-4, 1e12, -3)]
)
def test_any_q_units_and_start_against_quadrature(q, unit, size, start):
    """e = c a^2 + a^3 has C = c K2 A + K3 A^2, which SciPy can solve without a grid or a series."""
    k2, k3 = (1 + q) / (1 - q), (1 + 4 * q + q * q) / (1 - q) ** 2

    def c(x):
        return np.exp(x / 2)

    def spacing(x, w):
        return brentq(lambda a: c(x) * k2 * a**2 + 2 * k3 * a**3 - w, 1e-9, 1e4, xtol=1e-14)

    w = brentq(lambda w: quad(lambda x: 1 / spacing(x, w), 0, 10)[0] - 8, 1, 1e7)
    error = quad(lambda x: c(x) * k2 * spacing(x, w) + k3 * spacing(x, w) ** 2, 0, 10)[0]

    def e(x, a):
        return size * (c((x - start) / unit) * (a / unit) ** 2 + (a / unit) ** 3)

    ca = cl.solve_continuum(cl.Corridor(10 * unit, q, e, start), 7)
    assert (ca.multiplier / size, ca.predicted_error / size) == pytest.approx((w, error), rel=1e-6)
    assert ca.spacing[[0, -1]] / unit == pytest.approx([spacing(0, w), spacing(10, w)], rel=1e-6)


@pytest.mark.parametrize(
    "e",
    [
        cl.Forgiving(bottlenecks, 1.2),
        cl.Steepening(bottlenecks, 4),
        lambda x, a: bottlenecks(x) * a * np.log1p(a),
        lambda x, a: bottlenecks(x) * (np.exp(a / 20) - 1 - a / 20),
    ],
)
def test_newton_agrees_with_bisection(e):
    fast, slow = (solve(e, lambda x: x / 80, nodes=21, method=m) for m in ("auto", "bisection"))
    assert (fast.method, slow.method) == ("Newton", "bisection")
    assert fast.spacing == pytest.approx(slow.spacing, rel=1e-5)
    assert fast.multiplier == pytest.approx(slow.multiplier, rel=1e-5)


def test_scalar_e_and_q():
    scalar = solve(lambda x, a: math.exp(x / 20) * a * a, q=lambda x: 0.3 if x >= 0 else 0)
    assert scalar.predicted_error == pytest.approx(13 / 7 * (40 * (math.e - 1)) ** 2 / 21)


def test_grid_is_refined_for_a_narrow_feature():
    def c(x):
        return 1 + 50 * np.exp(-(((x - 13.03) / 0.1) ** 2))

    integral = quad(lambda x: np.sqrt(c(x)), 0, 40, points=[12.5, 13, 13.5])[0]
    assert solve(cl.PowerLaw(c), q=0).predicted_error == pytest.approx(integral**2 / 21, rel=1e-6)


def test_a_feature_too_sharp_for_any_even_grid_is_followed():
    def c(x):
        return 1 + 1e8 * np.exp(-(((x - 20) / 0.002) ** 2))

    integral = quad(lambda x: np.sqrt(c(x)), 0, 40, points=[19.98, 20, 20.02])[0]
    assert solve(cl.PowerLaw(c), q=0).predicted_error == pytest.approx(integral**2 / 21, rel=1e-4)


def test_a_road_too_rough_to_follow_is_reported():
    with pytest.warns(UserWarning, match="changes too often") as caught:
        solve(cl.PowerLaw(lambda x: 1 + np.sin(1e7 * x) ** 2))
    assert caught[0].filename == __file__


@pytest.mark.parametrize("e", [cl.PowerLaw(lambda x: x**4), lambda x, a: x**4 * a**2])
def test_error_may_vanish_at_a_point(e):
    ca = solve(e, q=0, n=0, length=1)
    assert ca.predicted_error == pytest.approx(1 / 9)
    assert ca.spacing[0] == np.inf


def test_count_falls_as_the_price_rises_and_the_brackets_hold_the_answer():
    ca = cl.solve_continuum(cl.two_bottlenecks(), 20, nodes=21, method="bisection")
    assert all(step.low < ca.multiplier < step.high for step in ca.history)
    by_price = sorted(ca.history[:20], key=lambda step: step.multiplier)
    assert (np.diff([step.gaps for step in by_price]) < 0).all()


def test_as_the_price_vanishes_so_does_the_error():
    few, many = (cl.solve_continuum(cl.two_bottlenecks(), n) for n in (9, 999_999))
    assert many.multiplier == pytest.approx(few.multiplier * 1e-10)
    assert many.predicted_error == pytest.approx(few.predicted_error * 1e-5)


def test_bisect_takes_the_predicted_number_of_steps():
    brackets = list(bisect(lambda x: x > np.array([2, 300]), 1e-3, 1e3, 1e-6))
    assert len(brackets) - 1 == math.ceil(math.log2(math.log(1e6) / 1e-6))
    assert brackets[-1][0] == pytest.approx([2, 300], rel=1e-6)


def test_a_jump_in_the_count_is_mixed_to_the_linear_programs_optimum():
    with pytest.warns(UserWarning, match="jumps"):
        ca = solve(bumpy, q=0, n=35, nodes=101)
    a = np.geomspace(0.3, 6, 3000)  # Choose how many miles get each spacing.
    best = linprog(bumpy(0, a) / a, [1 / a], [36], [np.ones_like(a)], [40])
    assert ca.predicted_error == pytest.approx(best.fun, rel=1e-6)
    assert len(cl.discretize(ca)) == 35


def test_scan_takes_the_deepest_dip_at_every_node():
    road = cl.Corridor(40, 0.05, lambda x, a: bottlenecks(x) * bumpy(x, a))
    ca = cl.solve_continuum(road, 30, nodes=401)
    a = np.geomspace(0.1, 20, 1000)
    dips = (cl.ihc_cost(road, ca.x[:, None], a) + ca.multiplier / a).min(axis=1)
    assert ca.method == "scan"
    assert ca.predicted_error == pytest.approx(simpson(dips, x=ca.x) - 31 * ca.multiplier, rel=1e-4)


def test_spare_sensors_are_spread_out_at_price_zero():
    ca = solve(lambda x, a: np.maximum(a - 3, 0) ** 2, q=0)
    assert (ca.multiplier, ca.predicted_error) == (0, 0)
    assert ca.spacing == pytest.approx(40 / 21)


def test_e_need_not_reach_past_the_road_when_nothing_fails():
    ca = solve(lambda x, a: np.where(a > 40, np.nan, a * a), q=0)
    assert ca.predicted_error == pytest.approx(1600 / 21)


@METHODS
@pytest.mark.parametrize(
    ("e", "message"),
    [
        (lambda x, a: a, "not super-linear"),
        (lambda x, a: math.sqrt(a), "not super-linear"),
        (lambda x, a: 1, "not super-linear"),
        (lambda x, a: np.minimum(a * a, 100), "levels off .* gap of about 10, .* 3.8% of"),
        (lambda x, a: 10 + a * a, "not super-linear on short gaps|No multiplier"),
        (lambda x, a: 0 * a, "0 everywhere"),
        (lambda x, a: math.exp(a) - 1, "diverges"),
        (lambda x, a: np.where(a > 10, np.nan, a * a), "not defined beyond .* 10"),
        (lambda x, a: a * a + math.sqrt(10.01 - a) * 0, "Continue e so that"),
    ],
)
def test_traps_end_in_a_message(e, message, method):
    with pytest.raises(ValueError, match=message):
        solve(e, method=method, nodes=7)


def test_bisection_refuses_several_dips():
    with pytest.raises(ValueError, match="not convex"):
        solve(bumpy, method="bisection")


@pytest.mark.parametrize(
    "options",
    [
        {"n": -1},
        {"n": 2.5},
        {"n": True},
        {"n": "5"},
        {"n": math.nan},
        {"nodes": 1},
        {"method": "x"},
    ],
)
def test_bad_options_are_named(options):
    with pytest.raises(ValueError, match=f"^{next(iter(options))} must"):
        solve(cl.PowerLaw(), **options)
