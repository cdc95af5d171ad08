"""A Series or a DataFrame that is indexed by milepost is read by its index, never by position."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

import corridor_lib as cl
from tests.traffic.made_up import readings_from

X = np.array([0.0, 2, 4, 7, 10])
Q = np.array([0, 0.1, 0.2, 0.5, 0])
COST = np.array([np.inf, 1, np.inf, np.inf, np.inf])
E = np.subtract.outer(X, X) ** 2
NAMES = ["a", "b", "c", "d", "e"]
SHUFFLE = [3, 0, 4, 2, 1]
LABELS = pytest.mark.parametrize(
    "labels",
    [X, X.astype(int), X.astype(np.float32), X.astype(str)],
    ids=["floats", "ints", "float32", "text"],
)


def purchases(cost, q=0.1, x=X):
    sites = cl.Sites(x, 0.3, np.subtract.outer(x, x) ** 2, NAMES)
    return cl.spend(sites, 1, [cl.Sensor("radar", cost, q)])


@LABELS
def test_on_a_descending_road_a_sensor_is_bought_only_where_it_is_offered(labels):
    cost, q = (pd.Series(values, labels).iloc[::-1] for values in (COST, Q))
    plan = purchases(cost, q, X[::-1])
    assert plan.bought == {2: "radar"} and plan.sites.q[1] == 0.1


def test_an_index_may_hold_the_names_or_more_mileposts_than_the_sites():
    assert purchases(pd.Series(COST, NAMES).iloc[SHUFFLE]).bought == {2: "radar"}
    assert purchases(pd.Series([0, *COST], [5.0, *X])).bought == {2: "radar"}


@pytest.mark.parametrize("rows", [range(5), [4, 3, 2, 1, 0], [3, 8, 9, 21, 22], list("vwxyz")])
def test_row_numbers_go_by_position(rows):
    assert purchases(pd.Series(COST, rows)).bought == {2: "radar"}


def test_on_mileposts_0_to_4_a_default_index_goes_by_position_and_one_of_floats_by_label():
    x = np.arange(5.0)
    assert_array_equal(cl.Sites(x[::-1], pd.Series(Q), E).q, Q[::-1])
    assert_array_equal(cl.Sites(x[::-1], pd.Series(Q, x), E).q, Q)


def test_an_index_of_other_mileposts_is_refused_and_its_advice_works():
    cost = pd.Series(COST, X + 0.5)
    with pytest.raises(ValueError, match=r"cost of 'radar' .* site at 0\. .*\.to_numpy\(\)"):
        purchases(cost)
    assert purchases(cost.to_numpy()).bought == {2: "radar"}
    with pytest.raises(ValueError, match="twice"):
        purchases(pd.Series([1, *COST], [4.0, *X]))


def test_an_index_that_could_be_either_is_refused_and_its_advice_works():
    cost, x = pd.Series(COST, [4, 3, 2, 1, 0]), np.arange(5)
    with pytest.raises(ValueError, match=r"rename_axis\('milepost'\).*\.to_numpy\(\)"):
        purchases(cost, x=x)
    assert purchases(cost.rename_axis("milepost"), x=x).bought == {3: "radar"}
    assert purchases(cost.to_numpy(), x=x).bought == {1: "radar"}


@LABELS
def test_the_tables_of_sites(labels):
    q, names = (pd.Series(values, labels).iloc[SHUFFLE] for values in (Q, NAMES))
    e = pd.DataFrame(E, labels, labels).iloc[SHUFFLE, ::-1]
    for x in X, X[::-1]:
        sites = cl.Sites(x, q, e, names)
        assert_array_equal(sites.q, Q)
        assert_array_equal(sites.e, np.triu(E))
        assert sites.names == tuple(NAMES)


def test_columns_of_one_table_stay_together():
    table = pd.DataFrame({"x": [4, 3, 2, 1, 0], "q": Q}).sort_values("x")
    assert_array_equal(cl.Sites(table.x, table.q, E).q, Q[::-1])


def test_the_q_of_readings_and_of_an_example():
    readings = readings_from(X, np.random.default_rng(0).normal(60, 5, (9, 5)))
    q = pd.Series(Q, X).iloc[SHUFFLE]
    assert_array_equal(readings.sites(q).q, Q)
    assert_array_equal(readings.sites(q, exclude=[4]).q, np.delete(Q, 2))
    assert_array_equal(readings.sites(q, at=X[::-1]).q, Q)
    x = cl.load_example("utah_i15", q=0).mileposts
    q = pd.Series(np.linspace(0, 0.5, len(x)), x)
    assert_array_equal(cl.load_example("utah_i15", q[::-1]).q[1:-1], q.iloc[1:-1])
