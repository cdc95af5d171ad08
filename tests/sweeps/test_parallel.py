"""Sweeps on threads and processes, and from a real notebook kernel."""

import multiprocessing
import os
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from types import SimpleNamespace

import loky
import nbformat
import pandas as pd
import pytest
from nbclient import NotebookClient

import corridor_lib as cl
from corridor_lib.sweeps import parallel


class AtOnce(ThreadPoolExecutor):
    """One worker that finishes each batch as it is sent, so that nothing depends on timing."""

    def __init__(self):
        super().__init__(1)

    def submit(self, *arguments):
        future = super().submit(*arguments)
        future.exception()
        return future


def spawned(**options):
    """A standard pool that starts its workers as Windows and macOS do."""
    return ProcessPoolExecutor(2, multiprocessing.get_context("spawn"), **options)


@pytest.fixture(scope="module", params=["threads", "processes", "loky"])
def executor(request):
    pools = {"threads": lambda: ThreadPoolExecutor(2), "loky": lambda: loky.ProcessPoolExecutor(2)}
    with pools.get(request.param, spawned)() as pool:
        yield pool


def test_results_are_identical_however_they_were_run(executor, tmp_path):
    def study(q, e, seed):
        road = cl.Corridor(10, q, e)
        simulated = cl.simulate_error(road, cl.even_spacing(road, 4), trials=200, seed=seed)
        return {"mean": simulated.mean, "interval": (simulated.low, simulated.high)}

    grid = {"q": [30, 0.1, 0.4], "e": [cl.PowerLaw(), lambda x, a: a**3], "seed": range(10)}
    with pytest.warns(RuntimeWarning, match="20 of 60"):
        serial = cl.sweep(study, grid, file=tmp_path / "serial.csv")
    with pytest.warns(RuntimeWarning, match="20 of 60"):
        table = cl.sweep(study, grid, file=tmp_path / "parallel.csv", executor=executor)
    assert serial["mean"].nunique() > 35
    pd.testing.assert_frame_equal(table, serial, check_exact=True)
    assert (tmp_path / "parallel.csv").read_bytes() == (tmp_path / "serial.csv").read_bytes()


def test_small_points_go_in_batches(executor, monkeypatch):
    monkeypatch.setattr(parallel, "BATCH_SECONDS", 1e9)  # However slow the machine, they fit.
    sent, submit = [], executor.submit
    monkeypatch.setattr(executor, "submit", lambda *a: sent.append(a) or submit(*a))
    table = cl.sweep(lambda n: 2 * n, n=range(20_000), executor=executor)
    assert table.result.tolist() == list(range(0, 40_000, 2))
    assert 4 < len(sent) < 500


def test_a_batch_that_turns_out_slow_is_handed_back(monkeypatch):
    now, batches, run_points = [0.0], [], parallel._run_points
    clock = SimpleNamespace(perf_counter=lambda: now[0], monotonic=lambda: 0.0)

    def study(n):
        now[0] += 10 * (n == 100)
        return n

    def noted(function, points):
        reply = run_points(function, points)
        batches.append([point["n"] for point in points[len(reply.outcomes) :]])
        return reply

    monkeypatch.setattr(parallel, "time", clock)
    monkeypatch.setattr(parallel, "_run_points", noted)
    with AtOnce() as pool:
        assert cl.sweep(study, n=range(400), executor=pool).result.tolist() == list(range(400))
    assert [left[0] for left in batches if left] == [101]


def test_an_interruption_stops_the_work_and_keeps_what_was_done(tmp_path, monkeypatch):
    monkeypatch.setattr(parallel, "MAX_BATCH", 1)

    def study(n):
        if n == 30:
            raise KeyboardInterrupt
        (tmp_path / f"ran {n}").touch()
        return n

    with AtOnce() as pool, pytest.raises(KeyboardInterrupt):
        cl.sweep(study, n=range(1000), executor=pool, file=tmp_path / "study.csv")
    assert cl.read_sweep(tmp_path / "study.csv").n.tolist()[:30] == list(range(30))
    assert len(list(tmp_path.glob("ran*"))) == 31  # Point 31 was sent along with point 30.


def test_a_number_of_workers_starts_a_pool_but_not_in_a_browser(monkeypatch):
    def process(n):
        return os.getpid()

    workers = set(cl.sweep(process, n=range(4), executor=2).result)
    assert not workers & {os.getpid(), *(child.pid for child in multiprocessing.active_children())}
    monkeypatch.setattr("sys.platform", "emscripten")
    assert set(cl.sweep(process, n=range(4), executor=2).result) == {os.getpid()}


def deadly():
    return lambda n: os._exit(1) if n == 25 else os.environ.get("ROAD", "") + str(n)


def assert_only_the_deadly_point_failed(table, prefix=""):
    assert table.n[table.exception != ""].tolist() == [25]
    assert "worker died" in table.exception[25]
    assert table.result.dropna().tolist() == [f"{prefix}{n}" for n in range(60) if n != 25]


@pytest.mark.parametrize("pool", [spawned, lambda **o: loky.ProcessPoolExecutor(2, **o)])
def test_a_point_that_kills_its_worker_fails_alone(pool):
    with pool(initializer=exec, initargs=("import os; os.environ['ROAD'] = 'I-'",)) as executor:
        with pytest.warns(RuntimeWarning) as caught:
            table = cl.sweep(deadly(), n=range(60), executor=executor)
        with pytest.raises(ValueError, match="executor cannot take work"):
            cl.sweep(lambda n: n, n=[1], executor=executor)
    assert_only_the_deadly_point_failed(table, "I-")
    assert "new workers" in str(caught[0].message) and "1 of 60" in str(caught[-1].message)


def test_a_sweep_gives_up_when_every_point_kills_its_worker(monkeypatch):
    monkeypatch.setattr(parallel, "MAX_DEATHS", 1)
    with loky.ProcessPoolExecutor(1) as executor, pytest.warns(RuntimeWarning):
        table = cl.sweep(lambda n: os._exit(1), n=range(100), executor=executor)
    assert table.exception.str.startswith("not run").sum() == 99


def test_an_executor_shut_down_midway_leaves_the_finished_points():
    pool = ThreadPoolExecutor(1)

    def study(n):
        if n == 3:
            pool.shutdown(wait=False, cancel_futures=True)
        return n

    with pytest.warns(RuntimeWarning, match="not run"):
        table = cl.sweep(study, n=range(1000), executor=pool)
    assert table.result[:4].tolist() == [0, 1, 2, 3] and table.exception[999]


def test_what_cannot_be_sent_is_refused_but_threads_need_not_send():
    lock = threading.Lock()
    with spawned() as pool:
        with pytest.raises(ValueError, match="the function cannot be sent"):
            cl.sweep(lambda n: lock.locked(), n=[1], executor=pool)
        with pytest.raises(ValueError, match="a value of n cannot be sent"):
            cl.sweep(lambda n: 1, n=[1, lock], executor=pool)
    with ThreadPoolExecutor(1) as pool:
        assert cl.sweep(lambda n: lock.locked(), n=[1], executor=pool).result.tolist() == [False]


DEFINITIONS = """
import multiprocessing, os
from concurrent.futures import ProcessPoolExecutor
import loky
import corridor_lib as cl

LENGTH = 10

def road(q, e):
    return cl.Corridor(LENGTH, q, e)

def study(q, e):
    return {"error": cl.simulate_error(road(q, e), [3, 6], seed=1).mean, "pid": os.getpid()}

grid = dict(q=[0.1, 0.2, 0.3], e=[lambda x, a: a**2, lambda x, a: a**3])
"""
IN_PARALLEL = """
with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as standard:
    for pool in (loky.get_reusable_executor(2), standard):
        table = cl.sweep(study, grid, executor=pool)
        assert os.getpid() not in set(table.pid)
        assert table.drop(columns="pid").equals(serial.drop(columns="pid"))
print(table.e[1])
"""


def run_notebook(folder, *sources):
    """The executed cells, and every text that a display showed along the way."""
    shown = []

    class Client(NotebookClient):
        def process_message(self, message, *arguments):
            if message["msg_type"] == "update_display_data":
                shown.extend(message["content"]["data"].values())
            return super().process_message(message, *arguments)

    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, sources)))
    Client(notebook, timeout=180, resources={"metadata": {"path": folder}}).execute()
    return notebook, shown


def test_functions_from_a_notebook_run_in_parallel_and_resume_after_a_restart(tmp_path):
    save = "serial = cl.sweep(study, grid, file='study.csv')"
    notebook, shown = run_notebook(tmp_path, DEFINITIONS, save, IN_PARALLEL)
    assert "lambda x, a: a ** 3\n" in [output.get("text") for output in notebook.cells[2].outputs]

    assert any("0/6" in line for line in shown)
    assert [output.data for output in notebook.cells[1].outputs] == [{}]
    assert not notebook.metadata.get("widgets")

    run_notebook(tmp_path, "1", DEFINITIONS, save, "assert os.getpid() not in set(serial.pid)")
