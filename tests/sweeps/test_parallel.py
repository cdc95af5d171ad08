"""Sweeps on threads, processes and a Dask cluster, and from a real notebook kernel."""

import multiprocessing
import os
import threading
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import loky
import nbformat
import numpy as np
import pandas as pd
import pytest
from nbclient import NotebookClient

import corridor_lib as cl
from corridor_lib.sweeps import parallel


def spawned(**options):
    """A standard pool that starts its workers as Windows and macOS do."""
    return ProcessPoolExecutor(2, multiprocessing.get_context("spawn"), **options)


@pytest.fixture(scope="module")
def client():
    distributed = pytest.importorskip("distributed", reason="the dask extra is not installed")
    import dask

    with (
        dask.config.set({"distributed.scheduler.allowed-failures": 0}),
        distributed.LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        ) as cluster,
        distributed.Client(cluster) as client,
    ):
        yield client


@pytest.fixture(scope="module", params=["threads", "processes", "loky", "dask"])
def executor(request):
    if request.param == "dask":
        yield request.getfixturevalue("client").get_executor(pure=False)
        return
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
    sent, submit = [], executor.submit
    monkeypatch.setattr(executor, "submit", lambda *a: sent.append(a) or submit(*a))
    table = cl.sweep(lambda n: 2 * n, n=range(20_000), executor=executor)
    assert table.result.tolist() == list(range(0, 40_000, 2))
    assert 4 < len(sent) < 500


def test_a_batch_that_turns_out_slow_is_handed_back(monkeypatch):
    monkeypatch.setattr(parallel, "BATCH_SECONDS", 0.002)

    def study(n):
        time.sleep(0.01 * (100 <= n < 110))
        return n

    outcomes, _ = parallel._run_batch(study, [{"n": n} for n in range(100, 110)], "")
    assert len(outcomes) == 1
    with ThreadPoolExecutor(2) as pool:
        assert cl.sweep(study, n=range(400), executor=pool).result.tolist() == list(range(400))


def test_an_interruption_stops_the_work_and_keeps_what_was_done(tmp_path):
    def study(n):
        time.sleep(0.01)
        if n == 30:
            raise KeyboardInterrupt
        (tmp_path / f"ran {n}").touch()
        return n

    with ThreadPoolExecutor(1) as pool, pytest.raises(KeyboardInterrupt):
        cl.sweep(study, n=range(1000), executor=pool, file=tmp_path / "study.csv")
    assert 0 < len(cl.read_sweep(tmp_path / "study.csv")) <= len(list(tmp_path.glob("ran*"))) < 100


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


def test_dask_repeats_random_work_even_without_pure_false(client):
    def draw(n):
        return np.random.default_rng().random()

    table = cl.sweep(draw, n=[1] * 8, executor=client.get_executor())
    assert table.result.nunique() == 8


def test_a_dask_client_is_told_how_to_be_an_executor(client):
    with pytest.raises(ValueError, match=r"get_executor\(pure=False\)"):
        cl.sweep(lambda n: n, n=[1], executor=client)


def test_a_point_that_kills_its_dask_worker_fails_alone(client):
    with pytest.warns(RuntimeWarning, match="1 of 60"):
        table = cl.sweep(deadly(), n=range(60), executor=client.get_executor(pure=False))
    assert_only_the_deadly_point_failed(table)


DEFINITIONS = """
import multiprocessing, os, time
from concurrent.futures import ProcessPoolExecutor
import loky
import corridor_lib as cl

LENGTH = 10

def road(q, e):
    return cl.Corridor(LENGTH, q, e)

def study(q, e):
    time.sleep(0.05)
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

    assert len({line for line in shown if "/6" in line}) > 2
    assert [output.data for output in notebook.cells[1].outputs] == [{}]
    assert not notebook.metadata.get("widgets")

    run_notebook(tmp_path, "1", DEFINITIONS, save, "assert os.getpid() not in set(serial.pid)")
