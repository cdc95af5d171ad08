import math
import pickle
import subprocess
import sys
import warnings
from dataclasses import FrozenInstanceError

import numpy as np
import pytest
from scipy.interpolate import CubicSpline, interp1d

import corridor_lib as cl

SQUARE = cl.PowerLaw()
TABLE = np.triu(np.ones((3, 3)), 1)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"q": 30}, "30 percent, write 0.3"),
        ({"q": "30"}, "percent"),
        ({"q": 1}, "below 1"),
        ({"q": -0.1}, "at least 0"),
        ({"q": math.nan}, "q must be finite"),
        ({"q": [0.1, 0.2]}, "use Sites"),
        ({"q": lambda x: x / 5}, r"q\(x\) must be a probability"),
        ({"length": 0}, "length must be greater than 0"),
        ({"length": -10}, "let start be the lowest"),
        ({"charge": "mean"}, "charge must be"),
        ({"length": math.inf}, "length must be a finite"),
        ({"length": "10"}, "length must be a finite"),
        ({"start": math.nan}, "start must be a finite"),
        ({"start": 1e18}, "lost in rounding"),
        ({"e": 2}, "e must be a function"),
        ({"e": cl.PowerLaw}, "e must be a function"),
        ({"e": lambda a: a**2}, "TypeError"),
        ({"e": lambda x, a: -a}, "must be 0 or more"),
        ({"e": lambda x, a: a * np.nan}, "is nan"),
        ({"e": lambda x, a: None}, "gave no number"),
    ],
)
def test_bad_corridor_is_refused(changes, message):
    with pytest.raises(ValueError, match=message):
        cl.Corridor(**{"length": 10, "q": 0.2, "e": SQUARE} | changes)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([0, 2, 1], 0.1, TABLE), "1 follows 2"),
        (([0, 1, 1], 0.1, TABLE), "ascend strictly"),
        (([0], 0.1, [[0]]), "from 2 to"),
        ((np.arange(6000), 0.1, TABLE), "from 2 to 5,001"),
        (([0, 1, 2], [0.1, 0.1], TABLE), "one number or 3"),
        (([0, 1, 2], 12, TABLE), "write 0.12"),
        (([0, 1, 2], 0.1, np.ones((2, 2))), "3 x 3"),
        (([0, 1, 2], 0.1, TABLE * np.nan), r"e\[0, 1\]"),
        (([0, 1, 2], 0.1, -TABLE), "0 or more"),
        (([0, 1, 2], 0.1, TABLE.T), "only below"),
        (([0, 1, 2], 0.1, SQUARE), "must be a table"),
        (([0, 1, 2], 0.1, TABLE, ["a"]), "3 names"),
    ],
)
def test_bad_sites_are_refused(arguments, message):
    with pytest.raises(ValueError, match=message):
        cl.Sites(*arguments)


@pytest.mark.parametrize(
    "arguments", [{"exponent": 1}, {"scale": 0}, {"scale": math.nan}, {"reach": -1}]
)
def test_bad_shape_is_refused(arguments):
    with pytest.raises(ValueError, match=next(iter(arguments))):
        cl.Forgiving(**arguments)


def test_shapes_follow_their_formulas():
    assert cl.PowerLaw(lambda x: x, 3)(5, 2) == 40
    assert cl.Forgiving(5, 2, reach=2)(0, 2) == 10
    assert cl.Steepening(5, 2, reach=2)(0, 2) == 40


def test_sites_read_above_the_diagonal_and_own_their_arrays():
    e = np.where(TABLE > 0, TABLE, np.nan)
    sites = cl.Sites([0, 1, 2], 1, e)
    e[0, 1] = 99
    assert np.array_equal(sites.e, TABLE)
    assert sites.q.tolist() == [0, 1, 0]
    with pytest.raises(FrozenInstanceError):
        sites.q = 0
    with pytest.raises(ValueError, match="read-only"):
        sites.e[0, 1] = 2


def test_sites_off_the_road_are_refused():
    with pytest.raises(ValueError, match="off the road"):
        cl.Corridor(10, 0.1, SQUARE, start=100).sites([0, 5, 10])


def in_place(x, a):
    a *= a
    return a * (1 + x)


def masked(x, a):
    result = a * a * (1 + x)
    result[x < 0] = 0
    return result


@pytest.mark.parametrize(
    "e",
    [
        lambda x, a: (1 + x) * math.exp(2 * math.log(a)),
        lambda x, a: (1 + x) * a**2 if x >= 0 else 0,
        lambda x, a: np.mean([1 + x, 1 + x]) * a**2,
        lambda x, a: np.prod([1 + x, a, a]),
        in_place,
        masked,
    ],
)
def test_e_may_be_written_for_numbers_or_for_arrays(e):
    x, a = np.array([[1.0], [2.0], [7.0]]), np.array([0.5, 3.0])
    assert cl.Corridor(10, 0.1, e).e_at(x, a) == pytest.approx((1 + x) * a**2)
    assert a.tolist() == [0.5, 3.0]


def test_records_display_and_pickle():
    road = pickle.loads(pickle.dumps(cl.two_bottlenecks()))
    assert "0 to 40" in repr(road)
    assert "258.014" in cl.solve_continuum(road, 20)._repr_html_()
    assert "&lt;lambda&gt;" in cl.Corridor(1, 0, lambda x, a: a * a)._repr_html_()


def test_import_loads_no_plotting_or_notebook_library():
    code = (
        "import sys, corridor_lib; print({'matplotlib', 'ipywidgets', 'IPython'} & {*sys.modules})"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


def test_sites_that_stop_short_of_the_ends_say_how_to_include_them():
    road, mileposts = cl.two_bottlenecks(), np.arange(2, 40, 2)
    with pytest.warns(UserWarning, match=r"only 2 to 38.*union1d"):
        assert road.sites(mileposts).mileposts.tolist() == mileposts.tolist()
    with warnings.catch_warnings(action="error"):
        whole = road.sites(np.union1d(mileposts, [road.start, road.end]))
        cl.Corridor(0.2, 0, SQUARE, start=0.1).sites([0.1, 0.3])  # The end is 0.3 up to rounding.
    assert cl.expected_error(whole, [2, 20]) == pytest.approx(cl.expected_error(road, [2, 20]))


def test_descending_mileposts_are_turned_round():
    e = [[0, 1, 2, 3], [0, 0, 4, 5], [0, 0, 0, 6], [0, 0, 0, 0]]
    sites = cl.Sites([9, 7, 4, 0], [0, 0.1, 0.5, 0], e, names=list("abcd"))
    assert (sites.mileposts.tolist(), sites.names) == ([0, 4, 7, 9], tuple("dcba"))
    assert cl.expected_error(sites, [7]) == pytest.approx(0.9 * (1 + 5) + 0.1 * 3)
    assert cl.expected_error(sites, [4]) == pytest.approx(0.5 * (2 + 6) + 0.5 * 3)
    road = cl.two_bottlenecks()
    assert np.array_equal(road.sites([40, 12, 0]).e, road.sites([0, 12, 40]).e)


def test_a_spline_is_not_taken_for_a_function_of_two_variables():
    gaps = np.arange(41.0)
    with pytest.raises(ValueError, match=r"Pass e=lambda x, a: curve\(a\)"):
        cl.Corridor(40, 0.3, CubicSpline(gaps, gaps**2))


@pytest.mark.parametrize("charge", ["midpoint", "average"])
def test_a_curve_as_long_as_the_road_is_enough_despite_rounding(charge):
    curve = interp1d([0, 12.3], [0, 7])
    road = cl.Corridor(12.3, 0.3, lambda x, a: curve(a), 288.1, charge=charge)
    assert road.end - road.start > road.length
    assert cl.expected_error(road, [290]) == pytest.approx(7)
