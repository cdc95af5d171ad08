"""Each message that says what to name or pass is followed here, and gives the right result."""

import functools
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest

import corridor_lib as cl

from .test_workers import on_worker

pytestmark = pytest.mark.filterwarnings("error")


def double(n):
    return 2 * n


def doubled(*arguments, **options):
    """Whether the sweep gives twice 1 and twice 2."""
    return cl.sweep(*arguments, **options).result.tolist() == [2, 4]


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    ("arguments", "options", "advice"),
    [
        ((double, [1, 2]), {}, "give each parameter a name"),
        ((double, {"n": [1, 2]}), {"n": [1, 2]}, "give it once"),
        ((double,), {}, "at least one parameter, such as q="),
        ((double,), {"n": {1, 2}}, "give a list"),
        ((double,), {"n": []}, "give at least one"),
        ((double,), {"n": range(1001), "m": range(1000)}, "Use fewer values"),
        ((double(1),), {"n": [1, 2]}, r"a function, without \(\)"),
    ],
)
def test_a_grid_is_a_list_for_each_name(arguments, options, advice):
    with pytest.raises(ValueError, match=advice):
        cl.sweep(*arguments, **options)
    assert doubled(double, n=[1, 2])


@pytest.mark.parametrize("name", ["executor", "file", "progress", "trust_file"])
def test_a_parameter_named_like_an_option_goes_in_a_dict(name):
    function = eval(f"lambda {name}: 2 * {name}")
    with pytest.raises(ValueError, match=rf"write sweep\(function, \{{'{name}': \[\.\.\.\]\}}\)"):
        cl.sweep(function, n=1, **{name: [1, 2]})
    assert doubled(function, {name: [1, 2]})


@pytest.mark.parametrize(
    ("name", "wrong", "advice", "right"),
    [
        ("file", 3, "such as 'study.csv'", "study.csv"),
        ("file", "study.xlsx", r"use \.csv", "study.csv"),
        ("file", "missing/study.csv", "a folder that exists", "./study.csv"),
        ("progress", "no", "True or False", False),
        ("trust_file", "yes", "True or False", True),
    ],
)
def test_an_option_takes_what_its_refusal_names(name, wrong, advice, right):
    with pytest.raises(ValueError, match=advice):
        cl.sweep(double, n=[1, 2], **{name: wrong})
    assert doubled(double, n=[1, 2], **{name: right})


def test_read_sweep_takes_a_path():
    table = cl.sweep(double, n=[1, 2], file="study.csv")
    with pytest.raises(ValueError, match=r"a path such as 'study\.csv'"):
        cl.read_sweep(3)
    assert cl.read_sweep("study.csv").equals(table)


def test_the_standard_study_refines_if_told_true():
    study = functools.partial(cl.standard_study, 0.2, cl.two_bottlenecks().e, 3, 40)
    with pytest.raises(ValueError, match="True or False"):
        study(refine="yes")
    row = study(refine=True)
    assert row["refined_error"] < row["exact_error"]


def test_a_function_returns_a_dict_of_numbers_text_or_lists():
    with pytest.warns(RuntimeWarning, match=r"column 'exception'.*return \{'error': error\}"):
        assert "returned None" in cl.sweep(lambda n: None, n=1).exception[0]
    assert cl.sweep(lambda n: {"error": 2 * n}, n=1).error[0] == 2
    with pytest.warns(RuntimeWarning, match="return real numbers, text, or lists of them"):
        cl.sweep(lambda n: n + 2j, n=1)
    assert cl.sweep(lambda n: [n, 2.0, "j"], n=1).result[0] == [1, 2.0, "j"]


def test_a_seed_as_a_parameter_gives_the_same_draws_however_they_are_run(pool):
    rng = np.random.default_rng(0)
    with pytest.warns(RuntimeWarning, match=r"Make seed a parameter.*default_rng\(seed\)"):
        cl.sweep(lambda n: rng.random(), n=[1, 2], executor=pool)
    table = cl.sweep(lambda seed: np.random.default_rng(seed).random(), seed=[1, 2], executor=pool)
    assert table.result.tolist() == [np.random.default_rng(seed).random() for seed in (1, 2)]


def test_a_function_that_holds_only_what_it_needs_can_be_saved():
    nested = functools.reduce(lambda inner, _: [2, inner], range(5000), [])
    with pytest.raises(ValueError, match="only the values that it needs"):
        cl.sweep(lambda n: nested[0] * n, n=[1, 2], file="study.csv")
    factor = nested[0]
    assert doubled(lambda n: factor * n, n=[1, 2], file="study.csv")


@pytest.mark.parametrize(
    ("function", "n", "advice"),
    [(lambda n: -n, [1, 2], "the function's code"), (double, [5, 6], "its grid")],
)
def test_another_study_takes_another_file_or_a_deleted_one(tmp_path, function, n, advice):
    cl.sweep(function, n=n, file="study.csv")
    with pytest.raises(ValueError, match=f"{advice}.*choose another file, or delete this one"):
        cl.sweep(double, n=[1, 2], file="study.csv")
    assert doubled(double, n=[1, 2], file="another.csv")
    (tmp_path / "study.csv").unlink()
    assert doubled(double, n=[1, 2], file="study.csv")


def test_rows_that_still_hold_are_trusted_once(capsys):
    cl.sweep(lambda n: n + n, n=[1, 2], file="study.csv")
    with pytest.raises(ValueError, match="pass trust_file=True"):
        cl.sweep(double, n=[1, 2], file="study.csv")
    assert doubled(double, n=[1, 2], file="study.csv", trust_file=True)
    assert doubled(double, n=[1, 2], file="study.csv")
    assert capsys.readouterr().err.count("Reused 2 of 2") == 2


def test_a_file_of_notes_is_kept_and_another_is_chosen(tmp_path):
    (tmp_path / "notes.csv").write_text("my notes")
    with pytest.raises(ValueError, match="choose another file"):
        cl.sweep(double, n=[1, 2], file="notes.csv")
    assert doubled(double, n=[1, 2], file="study.csv")


def test_an_edited_line_is_deleted_and_an_edited_heading_is_read_with_pandas(tmp_path):
    file = tmp_path / "study.csv"
    cl.sweep(double, n=[1, 2], file=file)
    heading, first, second = file.read_bytes().splitlines(keepends=True)
    file.write_bytes(heading + first.replace(b"1,2", b"1,7") + second)
    with pytest.raises(ValueError, match=r"at line 2,.*delete that line"):
        cl.sweep(double, n=[1, 2], file=file)
    file.write_bytes(heading + second)
    assert doubled(double, n=[1, 2], file=file)

    file.write_bytes(heading.replace(b"result", b"twice") + first + second)
    with pytest.raises(ValueError, match=r"pandas\.read_csv"):
        cl.read_sweep(file)
    assert pd.read_csv(file).twice.tolist() == [2, 4]


def test_an_executor_that_was_shut_down_is_made_anew():
    with ThreadPoolExecutor(1) as closed:
        pass
    with pytest.raises(ValueError, match="make a new one"):
        cl.sweep(double, n=[1, 2], executor=closed)
    with ThreadPoolExecutor(1) as new:
        assert doubled(double, n=[1, 2], executor=new)


def test_what_cannot_be_sent_is_opened_inside_or_run_without_workers(pool):
    lock = threading.Lock()

    def outside(n):
        with lock:
            return 2 * n

    def inside(n):
        with threading.Lock():
            return 2 * n

    with pytest.raises(ValueError, match=r"inside the function.*or leave out the executor"):
        cl.sweep(outside, n=[1, 2], executor=pool)
    assert doubled(inside, n=[1, 2], executor=pool) and doubled(outside, n=[1, 2])


def test_new_workers_have_the_callers_environment(notebook, pool):
    notebook.run("os.environ['ROAD_Q'] = '0.6'\ndef study(n): return os.environ['ROAD_Q']")
    with pytest.warns(UserWarning, match="pass a number of new workers"):
        assert notebook.sweep(executor=pool) == ["0", "0"]
    with pytest.raises(ValueError, match="or 1 to 256"):
        notebook.sweep(executor=0)
    assert notebook.sweep(executor=1) == ["0.6", "0.6"]


def test_a_workers_value_that_a_function_declares_global_is_used(notebook, pool):
    source = "SCALE = 1\ndef study(n): return SCALE * n"
    notebook.load("scale", source)
    notebook.run("study = scale.study")
    on_worker(pool, "scale", "globals()['SCALE'] = 2")
    with pytest.warns(UserWarning, match="a function of that module that declares it global"):
        assert notebook.sweep(executor=pool) == [10, 20]
    notebook.load("scale_set", f"{source}\ndef prepare():\n  global SCALE\n  SCALE = 2")
    notebook.run("study = scale_set.study")
    pool.submit(notebook.names["scale_set"].prepare).result()
    with pytest.warns(UserWarning, match=r"their own scale_set\.SCALE"):
        assert notebook.sweep(executor=pool) == [20, 40]


@pytest.mark.parametrize(
    ("name", "wrong", "advice", "right"),
    [
        (
            "importing",
            "def q():\n  import importing\n  return importing.Q",
            "Import it at the top",
            "import importing\ndef q(): return importing.Q",
        ),
        (
            "holding",
            "class Log:\n  lock = threading.Lock()\n  def q(): return Q\ndef q(): return Log.q()",
            "Open files, locks and connections inside the function",
            "def q():\n  with threading.Lock(): return Q",
        ),
    ],
)
def test_points_that_had_to_run_here_go_to_the_workers(notebook, pool, name, wrong, advice, right):
    def sweep(source):
        notebook.load(name, f"Q = 0.9\n{source}")
        notebook.run(f"{name}.Q = 0.3\ndef study(n): return [{name}.q(), os.getpid()]")
        return notebook.sweep(executor=pool)

    with pytest.warns(UserWarning, match=f"run here, one by one: .*{name}.Q.*{advice}"):
        assert sweep(wrong) == notebook.sweep()
    with pytest.warns(UserWarning, match=f"uses your {name}.Q"):
        assert sweep(right) == [[0.3, on_worker(pool, name, "answer = os.getpid()")]] * 2
