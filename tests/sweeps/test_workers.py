"""A sweep sees what the user set up on its workers, and leaves them and the caller as they were."""

import os
from concurrent.futures import Executor, Future

import cloudpickle
import pytest

pytestmark = pytest.mark.filterwarnings("error")

DATABASE = """
    CONNECTION = None
    def connect():
        global CONNECTION
        CONNECTION = "open"
        os.environ["ROAD_DATABASE"] = "theirs"
    def look(): return [CONNECTION, os.environ.get("ROAD_DATABASE")]
    def study(n): return [*look(), {factor} * n]
"""


def on_worker(pool, module, source):
    """Run the source among the variables of the worker's own module, and give its ``answer``."""

    def run():
        names = {}
        exec(source, vars(__import__(module)), names)
        return names.get("answer")

    return pool.submit(run).result()


def test_a_set_up_is_seen_and_kept_even_after_a_reload(notebook, pool, capsys):
    notebook.load("database", DATABASE.format(factor=1))
    pool.submit(notebook.names["database"].connect).result()
    for factor in (1, 20):
        notebook.load("database", DATABASE.format(factor=factor))
        notebook.run("study = database.study")
        expected = [["open", "theirs", factor * n] for n in (10, 20)]
        assert notebook.sweep(executor=pool) == expected
        assert on_worker(pool, "database", "answer = study(1)") == ["open", "theirs", 1]
        assert notebook.names["database"].look() == [None, None]
        assert capsys.readouterr().err == (
            "The workers use their own database.CONNECTION, os.environ['ROAD_DATABASE'], "
            "which you have not set here.\n"
        )


def test_workers_that_agree_with_the_caller_use_their_own_modules(notebook, pool, capsys):
    source = """
        import logging, re
        log, pattern, lock = logging.getLogger(__name__), re.compile("a"), threading.Lock()
        frame, road, names = pd.DataFrame({"a": ["x"]}), cl.two_bottlenecks(), {"n", "s", "e"}
        def study(n): return id([log, pattern, lock, frame, road, names][4])
    """
    notebook.load("agreed", source)
    notebook.run("study = agreed.study")
    assert notebook.sweep(executor=pool) == [on_worker(pool, "agreed", "answer = id(road)")] * 2
    assert capsys.readouterr().err == ""


@pytest.mark.parametrize(
    ("name", "start", "set_up"),
    [
        ("assigned", "X = 1\ndef prepare():\n  global X\n  X = [2]", "prepare()"),
        ("from_outside", "X = None", "globals()['X'] = [2]"),
        ("absent", "", "globals()['X'] = [2]"),
        ("in_place", "X = []", "X.append(2)"),
        ("connected", "X = [1]", "X[:] = 2, threading.Lock()"),
    ],
)
def test_a_set_up_that_could_be_an_old_value_is_seen_with_a_warning(
    notebook, pool, name, start, set_up
):
    notebook.load(name, f"{start}\ndef study(n): return X[0]")
    notebook.run(f"study = {name}.study")
    on_worker(pool, name, set_up)
    with pytest.warns(UserWarning, match=f"their own {name}.X,"):
        assert notebook.sweep(executor=pool) == [2, 2]


def test_a_changed_value_is_the_callers_and_the_worker_keeps_its_own(notebook, pool):
    source = """
        Q = 0.9
        class Road:
            def q(self): return Q
        def study(n): return Road().q()
    """
    notebook.load("changed", source)
    notebook.run("changed.Q, study = 0.3, changed.study")
    with pytest.warns(UserWarning, match="uses your changed.Q, where the workers have another"):
        assert notebook.sweep(executor=pool) == [0.3, 0.3]
    assert on_worker(pool, "changed", "answer = Q, study(1), Road().q()") == (0.9, 0.9, 0.9)


def test_where_a_set_up_and_a_change_cannot_both_hold_it_warns(notebook, pool):
    notebook.load("both", DATABASE.format(factor=1))
    pool.submit(notebook.names["both"].connect).result()
    notebook.load("both", DATABASE.format(factor=20))
    notebook.run("def study(n):\n  import both\n  return both.study(n)")
    with pytest.warns(UserWarning, match="may be stale: the workers' both.study is not"):
        assert notebook.sweep(executor=pool)[0][0] == "open"


class Here(Executor):
    """Runs its work in the caller's process, and is no ThreadPoolExecutor."""

    def submit(self, function, *arguments):
        future = Future()
        future.set_result(function(*arguments))
        return future


def test_an_executor_in_the_same_process_uses_the_callers_own_objects(notebook):
    notebook.load("config", "SEEN = [0]")
    notebook.run(
        """
        class Log: lines = []
        def study(n):
            config.SEEN.append(n), Log.lines.append(n)
            return os.environ["ROAD_Q"]
        """
    )
    seen, lines = notebook.names["config"].SEEN, notebook.names["Log"].lines
    environment = dict(os.environ)
    assert notebook.sweep(executor=Here()) == ["0", "0"]
    assert notebook.names["config"].SEEN is seen and seen == [0, 10, 20]
    assert notebook.names["Log"].lines is lines and lines == [10, 20]
    assert os.environ == environment


def test_cloudpickles_registry_is_left_as_it_was(notebook, pool):
    for name in ("registered", "unregistered"):
        notebook.load(name, "def f(): return 1")
        (notebook.folder / f"{name}.py").unlink()
    notebook.run("def study(n): return registered.f() + unregistered.f()")
    cloudpickle.register_pickle_by_value(notebook.names["registered"])
    try:
        assert notebook.sweep(executor=pool) == [2, 2]
        assert cloudpickle.list_registry_pickle_by_value() == {"registered"}
    finally:
        cloudpickle.unregister_pickle_by_value(notebook.names["registered"])


def test_a_lambda_does_not_make_the_workers_import_its_module(notebook, pool):
    notebook.load("heavy", "Q = 0.3\nstudy = lambda n: [Q, 'hea' + str('vy') in os.sys.modules]")
    notebook.run("study = heavy.study")
    assert notebook.sweep(executor=pool) == [[0.3, False]] * 2
