"""The grid, the table, failures and labels of a serial sweep."""

import functools
import io
import itertools
import math
import sys
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import corridor_lib as cl


def working(q, n):
    return {"working": (1 - q) * n}


def labels_of(values):
    return cl.sweep(lambda e: 0, e=values).e.tolist()


def test_one_row_for_each_combination_with_the_last_parameter_fastest():
    table = cl.sweep(working, q=[0.0, 0.5], n=[10, 20, 30])
    expected = [(q, n, (1 - q) * n, "") for q, n in itertools.product([0.0, 0.5], [10, 20, 30])]
    columns = ["q", "n", "working", "exception"]
    pd.testing.assert_frame_equal(table, pd.DataFrame(expected, columns=columns))


@pytest.mark.parametrize(
    "n", [(1, 2), range(1, 3), np.arange(1, 3), pd.Series([1, 2]), iter([1, 2])], ids=type
)
def test_any_sequence_of_values_will_do(n):
    assert cl.sweep(working, q=0.5, n=n).equals(cl.sweep(working, q=[0.5], n=[1, 2]))


def test_single_values_are_held_fixed():
    table = cl.sweep(lambda name, e, a: e(0, a), name="I-15", e=cl.PowerLaw(2, 3), a=np.array(2.0))
    assert table.iloc[0].tolist() == ["I-15", "PowerLaw(scale=2, exponent=3)", 2.0, 16.0, ""]
    assert table.columns[3] == "result"


def test_a_dict_gives_the_labels_and_the_function_gets_the_values():
    table = cl.sweep(working, q={"old": 0.5, "new": 0.0}, n=10)
    assert table[["q", "working"]].to_numpy().tolist() == [["old", 5.0], ["new", 10.0]]


def test_results_become_plain_values():
    results = {"a": np.float32(0.5), "b": np.int8(3), "c": np.True_, "d": np.eye(2), 7: (1, "x")}
    table = cl.sweep(lambda n: results, n=1)
    assert table.iloc[0].tolist() == [1, 0.5, 3, True, [[1, 0], [0, 1]], [1, "x"], ""]
    assert [table[name].dtype for name in "abc"] == [float, np.int64, bool]


def test_a_large_whole_number_survives_a_gap_in_its_column():
    table = cl.sweep(lambda n: {"seed": 2**62 + 1} if n else {}, n=[0, 1])
    assert int(table.seed[1]) == 2**62 + 1


def test_a_failed_point_is_recorded_and_the_rest_go_on():
    with pytest.warns(RuntimeWarning, match="2 of 4 points failed.*n=0: ZeroDivision") as caught:
        table = cl.sweep(lambda n: {"gap": 40 / n}, n=[1, 0, 4, 0])
    assert [warning.filename for warning in caught] == [__file__]
    np.testing.assert_array_equal(table.gap, [40, np.nan, 10, np.nan])
    assert table.exception.tolist() == ["", "ZeroDivisionError: division by zero"] * 2


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (lambda n: None, "returned None"),
        (lambda n: {"road": cl.two_bottlenecks()}, "'road' holds .* of type Corridor"),
        (lambda n: {"z": np.array([1j])}, "return real numbers"),
        (lambda n: sys.exit(), "SystemExit"),
    ],
)
def test_a_point_with_no_usable_result_says_why(function, message):
    with pytest.warns(RuntimeWarning, match=message):
        assert cl.sweep(function, n=1).exception[0]


def test_results_never_replace_parameters_or_each_other():
    table = cl.sweep(lambda n: {"n": n - 1, "n_result": 7, "exception": "no", "error": 2.5}, n=5)
    assert table.iloc[0].to_dict() == {
        "n": 5,
        "n_result_result": 4,
        "n_result": 7,
        "exception_result": "no",
        "error": 2.5,
        "exception": "",
    }


def test_parameters_may_have_the_names_of_options():
    def study(function, grid, file, progress):
        return f"{function}{grid}{file}{progress}"

    table = cl.sweep(study, {"file": ["a", "b"], "progress": 3}, function=1, grid=2, progress=False)
    assert table.result.tolist() == ["12a3", "12b3"]


def test_a_parameter_mistaken_for_an_option_gets_a_hint(tmp_path):
    with pytest.raises(ValueError, match=r"sweep\(function, \{'file': \[...\]\}\)"):
        cl.sweep(lambda file, n: n, file=tmp_path / "speeds.csv", n=[1])
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({}, "at least one parameter"),
        ({"q": [], "n": 1}, "q has no values"),
        ({"q": {0.1, 0.2}, "n": 1}, "no order"),
        ({"q": 0.1}, r"takes \(q, n\) but the sweep gives it \(q\)"),
        ({"q": 0.1, "n": 1, "N": 2}, "'N'"),
        ({"exception": [1]}, "cannot be called 'exception'"),
        ({"q": 0.1, "n": 1, "executor": 0}, "executor must be an Executor"),
        ({"q": 0.1, "n": 1, "file": ["a", "b"]}, "To pass file to your function"),
        ({"q": 0.1, "n": 1, "progress": [0.5]}, "progress must be True or False"),
        ({"q": range(1001), "n": range(1000)}, "1,001,000 points.*limit is 1,000,000"),
        ({"q": 0.1, "n": itertools.count()}, "n has over 1,000,000 values"),
    ],
)
def test_bad_requests_are_refused(arguments, message):
    with pytest.raises(ValueError, match=message):
        cl.sweep(working, **arguments)


@pytest.mark.parametrize(
    ("first", "message"),
    [
        ((working(0, 1),), "function must be a function"),
        ((working, [0.1]), "give each parameter a name"),
        ((working, {"n": 2}), "n is given both"),
        ((working, {3: 2}), "name must be text"),
    ],
)
def test_bad_positional_arguments_are_refused(first, message):
    with pytest.raises(ValueError, match=message):
        cl.sweep(*first, n=1)


def test_lambdas_on_one_line_are_labelled_by_their_own_source():
    assert labels_of([lambda x, a: a**2, lambda x, a: a**3, lambda x, a: x]) == [
        "lambda x, a: a ** 2",
        "lambda x, a: a ** 3",
        "lambda x, a: x",
    ]


def test_functions_from_one_line_of_code_show_the_values_that_differ():
    def power(p):
        def cost(x, a):
            return a**p

        return cost

    assert labels_of([power(2), power(3)]) == ["cost [p=2]", "cost [p=3]"]
    assert labels_of([lambda a, p=p: a**p for p in (2, 2.5)])[1] == "lambda a, p: a ** p [p=2.5]"
    assert labels_of([(lambda p: lambda a: a**p)(4)]) == ["lambda a: a ** p [p=4]"]


def test_error_functions_show_their_fields():
    first, second = labels_of([cl.PowerLaw(lambda x: 1 + x), cl.PowerLaw(lambda x: 2 + x)])
    assert first == "PowerLaw(scale=lambda x: 1 + x, exponent=2)"
    assert second == "PowerLaw(scale=lambda x: 2 + x, exponent=2)"


def test_other_values_are_readable_and_free_of_addresses():
    class Cost:
        def __init__(self, p):
            self.p = p

        def at(self, a):
            return a**self.p

    values = {
        "Cost(p=2)": Cost(2),
        "Cost(p=<1,000 values>)": Cost(np.arange(1000)),
        "Cost(p=3).at": Cost(3).at,
        "working(q=0.1)": functools.partial(working, q=0.1),
        "sin": np.sin,
        "exp": math.exp,
        "(1, 2.5)": [1, 2.5],
        "1/3": Fraction(1, 3),
        "{'a': object()}": {"a": object()},
        "list_iterator()": iter([]),
    }
    assert labels_of(list(values.values())) == list(values)


def test_values_that_read_alike_are_numbered():
    without_source = [eval("lambda a: a**2"), eval("lambda a: a**3"), "lambda #1"]
    assert labels_of(without_source) == ["lambda #2", "lambda #3", "lambda #1"]
    long = labels_of([np.arange(1000.0) / 7, np.arange(1001.0) / 7])
    assert len(set(long)) == 2 and max(map(len, long)) < 110


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.mark.parametrize(
    ("stream", "progress", "shown"),
    [(Terminal, True, True), (Terminal, False, False), (io.StringIO, True, False)],
)
def test_the_bar_shows_in_a_terminal_and_not_in_a_log(monkeypatch, stream, progress, shown):
    monkeypatch.setattr(sys, "stderr", stream())
    cl.sweep(working, q=0.1, n=range(7), progress=progress)
    assert ("0/7" in sys.stderr.getvalue()) == shown
    assert "\n" not in sys.stderr.getvalue()
