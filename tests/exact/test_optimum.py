import dataclasses
import io
import itertools
import pickle
import subprocess
import sys
from functools import partial
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

import corridor_lib as cl
from benchmarks import integer_program
from corridor_lib.exact import effort, stopping
from tests.brute_force import bottlenecks, optimum, random_case, random_table
from tests.exact.stopping import interrupt_after


def assert_honest(plan, best, keep=(), forbid=()):
    """What every plan promises, finished or not."""
    assert len(plan.positions) <= plan.n
    assert set(keep) <= set(plan.positions) and not set(forbid) & set(plan.positions)
    assert plan.expected_error == cl.expected_error(plan.sites, plan.positions)
    assert 0 <= plan.lower_bound <= best * (1 + 2e-9)
    assert plan.optimal == (plan.gap == 0) == (plan.stopped_by is None)


@pytest.mark.parametrize(
    ("size", "n", "error"), [(26, 8, 501.823142), (51, 10, 421.227262), (101, 20, 241.163003)]
)
def test_reference_optima(size, n, error):
    plan = cl.optimize(bottlenecks(size), n, time_limit=None)
    assert plan.optimal and plan.lower_bound == plan.expected_error
    assert plan.expected_error == pytest.approx(error, abs=1e-6)


@pytest.mark.parametrize(
    ("exclude", "error", "positions"),
    [
        ([], 399.989776, [290.06, 290.59, 291.15, 291.55, 292.32, 294.77]),
        ([291.15], 181.430764, [288.84, 290.59, 291.55, 292.98, 293.52, 294.77]),
    ],
)
def test_utah(exclude, error, positions):
    plan = cl.optimize(cl.load_example("utah_i15", q=0.25, exclude=exclude), 6)
    assert plan.optimal and plan.positions.tolist() == positions
    assert plan.expected_error == pytest.approx(error, abs=1e-6)


def test_a_thousand_sites_are_certified_within_one_percent(monkeypatch):
    sites = bottlenecks(1001)
    rounded = cl.discretize(cl.solve_continuum(cl.two_bottlenecks(), 100), sites)
    assert cl.expected_error(sites, rounded) == pytest.approx(53.24, rel=1e-3)
    interrupt_after(monkeypatch, 10_000)
    plan = cl.optimize(sites, 100, time_limit=None)
    assert plan.expected_error < cl.expected_error(sites, rounded)
    assert plan.gap < 0.01


@pytest.mark.filterwarnings("error")
def test_against_brute_force():
    for seed in range(400):
        case = random_case(seed, largest=12)
        plan, best = cl.optimize(*case), optimum(*case)
        assert plan.optimal, seed
        assert plan.expected_error == pytest.approx(best, rel=2e-9, abs=0), seed
        assert_honest(plan, best, *case[2:])


@pytest.mark.parametrize("seed", range(8))
def test_against_brute_force_on_longer_roads(seed):
    sites = random_table(np.random.default_rng(seed), 40)
    plan = cl.optimize(sites, 3, time_limit=None)
    assert plan.optimal
    assert plan.expected_error == pytest.approx(optimum(sites, 3), rel=2e-9, abs=0)


def optimum_by_dominance_alone(sites, n):
    """The label method of lesson 08, with no bound, price, merging or limit on the labels."""
    q, e, layer, errors = sites.q, sites.e, {0: [sites.e[0]]}, [sites.e[0, -1]]
    for _ in range(n):
        before, layer = layer, {}
        for k in range(1, len(q) - 1):
            grown = [
                (1 - q[k]) * (h[k] + e[k]) + q[k] * h for j in before if j < k for h in before[j]
            ]
            layer[k] = []
            for h in sorted(grown, key=lambda h: h[k + 1 :].sum()):
                if not any((other[k + 1 :] <= h[k + 1 :]).all() for other in layer[k]):
                    layer[k].append(h)
                    errors.append(h[-1])
    return min(errors)


@pytest.mark.parametrize("seed", range(4))
def test_against_plain_labels_where_brute_force_cannot_go(seed):
    rng = np.random.default_rng(seed)
    table = bottlenecks(48)
    e = table.e * np.exp(0.02 * (seed % 2) * rng.standard_normal((48, 48)))
    sites = cl.Sites(table.mileposts, rng.uniform(0.1, 0.2, 48), e)
    plan = cl.optimize(sites, 16, time_limit=None)
    assert plan.expected_error == pytest.approx(optimum_by_dominance_alone(sites, 16), rel=2e-9)


@pytest.mark.parametrize("seed", range(4))
def test_the_integer_program_of_the_benchmark_is_the_same_problem(seed):
    rng = np.random.default_rng(seed)
    e = bottlenecks(9).e * np.exp(2 * rng.standard_normal((9, 9)))
    sites = cl.Sites(np.arange(9), rng.choice([0, 0.2, 0.6, 1], 9), e)
    assert integer_program.solve(sites, 4).error == pytest.approx(optimum(sites, 4), rel=2e-4)


def test_a_sensor_that_hurts_is_left_out_unless_kept():
    sites = cl.Sites([0, 1, 2], 0.5, [[0, 5, 2], [0, 0, 5], [0, 0, 0]])
    assert cl.optimize(sites, 1).positions.size == 0
    assert cl.optimize(sites, 1, keep={1}).expected_error == 6


def test_zero_error_has_zero_gap():
    plan = cl.optimize(cl.load_example("utah_i15", q=0), 99)
    assert (plan.expected_error, plan.lower_bound, plan.gap, plan.optimal) == (0, 0, 0, True)


def interrupted(job, at_line):
    """Run a job, and press the interrupt key so many lines after it first looks at the clock.

    Returns the job's result, and the lines that it ran.
    """
    lines, before = itertools.count(), sys.gettrace()

    def trace(frame, event, arg):
        if event == "line" and next(lines) == at_line:
            raise KeyboardInterrupt
        return trace if "corridor_lib" in frame.f_code.co_filename else None

    def start_tracing(self):
        sys.settrace(trace)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(stopping.Stopwatch, "tick", start_tracing)
        try:
            return job(), next(lines)
        finally:
            sys.settrace(before)


def test_an_interrupt_at_any_moment_leaves_an_honest_plan(monkeypatch):
    sites, keep, forbid = bottlenecks(41, q=0.5), [4.0], [12.0]
    monkeypatch.setattr(effort, "DENSE_SITES", 0)  # So that the search goes through every phase.
    monkeypatch.setattr(effort, "NODES_PER_SENSOR", (3,))
    search = partial(cl.optimize, sites, 5, keep, forbid)
    best, lines = interrupted(search, at_line=None)
    for line in np.linspace(0, 0.95 * lines, 30).astype(int):
        plan, _ = interrupted(search, line)
        assert plan.stopped_by == "interrupt" or plan.optimal
        assert_honest(plan, best.expected_error, keep, forbid)
    assert interrupted(search, lines // 10)[0].stopped_by == "interrupt"


@pytest.fixture
def slow_machine(monkeypatch):
    """Every look at the clock takes 10 ms."""
    readings = itertools.count(step=0.01)
    monkeypatch.setattr(stopping, "time", SimpleNamespace(monotonic=lambda: next(readings)))
    return readings


@pytest.mark.parametrize("limit", [0.001, 0.5, 2, 3])
def test_the_time_limit_stops_the_search_at_once(slow_machine, limit):
    plan = cl.optimize(bottlenecks(101), 20, time_limit=limit)
    assert next(slow_machine) < limit + 0.03
    assert plan.stopped_by == "time limit" and "time limit" in repr(plan)
    assert_honest(plan, 241.163003)
    assert plan.gap == (plan.expected_error / plan.lower_bound - 1 if plan.lower_bound else np.inf)


MEASURE_MEMORY = """
import tracemalloc
import corridor_lib as cl
from corridor_lib.exact import effort
from tests.brute_force import bottlenecks

# Few backward labels, so that merging takes next to nothing and the forward pass needs much.
effort.ROUNDS = (effort.Effort(backward=8, forward=10**6, spare=32),)
sites = bottlenecks(61, q=0.85)
cl.optimize(sites, 1)  # Loads the modules that a search needs.
tracemalloc.start()
for limit in (1, 3):
    plan = cl.optimize(sites, 14, time_limit=None, memory_limit=limit, progress=False)
    print(tracemalloc.get_traced_memory()[1] / 1e6 / limit, plan.stopped_by)
"""


def test_the_memory_limit_is_kept():
    """In a process of its own, since tracemalloc also counts the threads that other tests left."""
    root = Path(__file__).parents[2]
    printed = subprocess.check_output([sys.executable, "-c", MEASURE_MEMORY], cwd=root, text=True)
    for line in printed.splitlines():
        share, stopped_by = line.split(maxsplit=1)
        assert 0.2 < float(share) < 1 and stopped_by == "memory limit"
    assert len(printed.splitlines()) == 2


def test_a_search_with_no_memory_ends_with_an_honest_plan(monkeypatch):
    sites = bottlenecks(31, q=0.85)
    best = cl.optimize(sites, 10).expected_error
    monkeypatch.setattr(effort, "ROUNDS", effort.ROUNDS[:4])
    plan = cl.optimize(sites, 10, memory_limit=0.001)
    assert plan.stopped_by == "memory limit" and 0 < plan.gap < 0.1
    assert_honest(plan, best)


class Terminal(io.StringIO):
    def isatty(self):
        return True


def test_only_long_runs_show_progress(monkeypatch, slow_machine):
    monkeypatch.setattr(sys, "stderr", Terminal())
    cl.optimize(bottlenecks(101), 20, time_limit=1.5)
    cl.optimize(bottlenecks(101), 20, time_limit=3, progress=False)
    assert sys.stderr.getvalue() == ""
    cl.optimize(bottlenecks(101), 20, time_limit=3)
    *_, last, erased = filter(None, sys.stderr.getvalue().split("\r"))
    assert "of 3 s: best error 24" in last and erased.isspace()


def test_progress_in_a_notebook_is_one_output_that_ends_empty(monkeypatch, slow_machine):
    shown = []
    publisher = SimpleNamespace(publish=lambda data, **how: shown.append((data, "update" in how)))
    shell = SimpleNamespace(kernel=None, display_pub=publisher)
    monkeypatch.setitem(sys.modules, "IPython", SimpleNamespace(get_ipython=lambda: shell))
    cl.optimize(bottlenecks(101), 20, time_limit=3)
    assert shown[0] == ({}, False) and shown[-1] == ({}, True)
    assert shown[1:-1] and all("gap" in data["text/plain"] and new for data, new in shown[1:-1])


def test_a_plan_is_a_frozen_record_of_its_problem():
    sites = bottlenecks(11)
    plan = cl.optimize(sites, 3.0, keep=(x for x in [4]), forbid=12)
    assert (plan.sites, plan.n, plan.keep, plan.forbid) == (sites, 3, (4.0,), (12.0,))
    assert "proved optimal" in plan._repr_html_()
    assert repr(pickle.loads(pickle.dumps(plan))) == repr(plan)
    with pytest.raises(dataclasses.FrozenInstanceError):
        plan.gap = 1
    with pytest.raises(ValueError, match="read-only"):
        plan.positions[0] = 1


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"n": -1}, "n must be a whole number"),
        ({"n": None}, "n must be"),
        ({"keep": [4, 8, 12, 16]}, "includes the kept"),
        ({"keep": [4], "forbid": [4]}, "both keep and forbid"),
        ({"keep": [5]}, "keep holds 5, which is not a candidate"),
        ({"forbid": [40]}, "forbid holds 40, which is an end"),
        ({"time_limit": 0}, "time_limit must be greater"),
        ({"time_limit": "10"}, "time_limit must be a finite number"),
        ({"memory_limit": -1}, "memory_limit must be greater"),
        ({"sites": cl.two_bottlenecks()}, r"road\.sites"),
        ({"sites": cl.Sites([0, 1], 0, [[0, 1e308], [0, 0]])}, "must be below"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(ValueError, match=message):
        cl.optimize(**{"sites": bottlenecks(11), "n": 3} | arguments)
