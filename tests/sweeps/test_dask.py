"""Sweeps on a Dask cluster."""

import numpy as np
import pytest

import corridor_lib as cl

from . import test_parallel
from .notebook import Notebook, right
from .test_parallel import assert_only_the_deadly_point_failed, deadly
from .test_workers import DATABASE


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


def test_results_are_identical_on_a_cluster(client, tmp_path):
    executor = client.get_executor(pure=False)
    test_parallel.test_results_are_identical_however_they_were_run(executor, tmp_path)


def test_small_points_go_to_a_cluster_in_batches(client, monkeypatch):
    test_parallel.test_small_points_go_in_batches(client.get_executor(pure=False), monkeypatch)


def test_dask_repeats_random_work_even_without_pure_false(client):
    def draw(n):
        return np.random.default_rng().random()

    table = cl.sweep(draw, n=[1] * 8, executor=client.get_executor())
    assert table.result.nunique() == 8


@pytest.mark.filterwarnings("error::UserWarning")
def test_a_cluster_runs_the_callers_values(client, tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)  # Which the workers do not have.
    notebook = Notebook(tmp_path)
    notebook.load("only_here", "Q = 0.9\ndef study(n): return error(Q, n)")
    for q in (0.1, 0.6):
        notebook.run(f"only_here.Q, study = {q}, only_here.study")
        assert notebook.sweep(executor=client.get_executor(pure=False)) == right(q)


@pytest.mark.filterwarnings("error::UserWarning")
def test_a_cluster_keeps_and_uses_what_was_set_up_on_it(client, notebook):
    notebook.load("on_dask", DATABASE.format(factor=1))
    client.run(exec, f"import sys; sys.path.append({str(notebook.folder)!r})")
    client.run(notebook.names["on_dask"].connect)
    look = "__import__('on_dask').look()"
    for factor in (1, 20):
        notebook.load("on_dask", DATABASE.format(factor=factor))
        notebook.run("study = on_dask.study")
        table = notebook.sweep(executor=client.get_executor(pure=False))
        assert table == [["open", "theirs", 10 * factor], ["open", "theirs", 20 * factor]]
        assert list(client.run(eval, look).values()) == [["open", "theirs"]] * 2


def test_a_dask_client_is_told_how_to_be_an_executor(client):
    with pytest.raises(ValueError, match=r"get_executor\(pure=False\)"):
        cl.sweep(lambda n: n, n=[1], executor=client)
    assert cl.sweep(lambda n: n, n=[1], executor=client.get_executor(pure=False)).result[0] == 1


def test_a_point_that_kills_its_dask_worker_fails_alone(client):
    with pytest.warns(RuntimeWarning, match="1 of 60"):
        table = cl.sweep(deadly(), n=range(60), executor=client.get_executor(pure=False))
    assert_only_the_deadly_point_failed(table)
