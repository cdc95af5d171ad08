"""A coarse table bounds the true one, however few its nodes and however rough the table."""

from itertools import combinations_with_replacement

import numpy as np
import pytest

import corridor_lib as cl
from corridor_lib.exact import effort
from corridor_lib.exact.coarse import choose_nodes, coarse_table
from corridor_lib.exact.completions import completions
from corridor_lib.exact.labels import label_method
from corridor_lib.exact.local_search import spread
from corridor_lib.exact.search import Search
from corridor_lib.model.problem import Problem
from tests.brute_force import bottlenecks, optimum, random_table
from tests.exact.stopping import interrupt_after


def tick():
    pass


def dense_case(seed):
    """Half the tables are smooth, where the bound is tight and a slip would show."""
    rng = np.random.default_rng(seed)
    size = rng.integers(10, 17)
    sites = random_table(rng, size)
    if seed % 2:
        x = sites.mileposts - sites.mileposts[0]
        bump = 1 + 30 * np.exp(-((((x + x[:, None]) / 2 - rng.choice(x)) / 2) ** 2))
        q = sites.q if seed % 4 == 1 else rng.uniform(0, 0.9)
        sites = cl.Sites(x, q, bump * np.abs(x - x[:, None]) ** rng.choice([1, 2, 3]))
    inner = rng.permutation(sites.mileposts[1:-1])
    keep, forbid = inner[: rng.integers(2)], inner[2 : rng.integers(2, 5)]
    return sites, len(keep) + rng.integers(1, 5), keep, forbid


def coarse(problem, count):
    return coarse_table(problem, choose_nodes(problem, count), spread(problem), tick)


def solve(table):
    ahead = completions(table.problem, 0, 4, 8, 1e9, tick)
    bound, solved = label_method(table.problem, ahead, np.inf, 10**6, 1, lambda _: None, tick)
    assert solved
    return bound


@pytest.mark.filterwarnings("error")
def test_the_coarse_optimum_is_a_bound():
    ratios = []
    for seed in range(300):
        case = dense_case(seed)
        problem, best = Problem.of(*case), optimum(*case)
        if problem.budget and best:
            ratios.append(solve(coarse(problem, 2 + seed % 7)) / best)
            assert ratios[-1] <= 1 + 1e-9, seed
    assert np.mean(np.array(ratios) > 0.5) > 0.2  # The bounds are not all near 0.


@pytest.mark.parametrize("tallest", [2, 8])
def test_sensors_that_crowd_between_two_nodes_are_bounded(tallest, monkeypatch):
    """All six belong in the middle, where there are two nodes. So they must be able to stack."""
    monkeypatch.setattr("corridor_lib.exact.coarse.TALLEST_STACK", tallest)
    x = np.r_[0, 1, np.linspace(49.9, 50.1, 20), 99, 100]
    sites = cl.Sites(x, 0.7, (x - x[:, None]) ** 4)
    problem = Problem.of(sites, 6, (), ())
    table = coarse_table(problem, np.array([0, 1, 2, 21, 22, 23]), spread(problem), tick)
    assert solve(table) <= cl.optimize(sites, 6).expected_error


def test_stacks_are_scored_as_so_many_sensors_at_one_node():
    problem = Problem.of(bottlenecks(30, q=0.5), 3, (), ())
    table = coarse(problem, 5)
    q, e = table.problem.q, table.problem.e

    def error(nodes):
        h = e[0]
        for k in nodes:
            h = (1 - q[k]) * (h[k] + e[k]) + q[k] * h
        return h[-1]

    stacked = combinations_with_replacement(range(1, len(q) - 1), 3)
    assert solve(table) == pytest.approx(min(map(error, stacked)))


def test_the_loss_falls_as_the_square_of_the_distance_between_nodes():
    problem = Problem.of(bottlenecks(401), 6, (), ())
    assert coarse(problem, 51).loss / coarse(problem, 101).loss == pytest.approx(4, rel=0.2)


def test_a_search_through_coarse_tables_is_right_after_every_round(monkeypatch):
    monkeypatch.setattr(effort, "DENSE_SITES", 0)
    monkeypatch.setattr(effort, "NODES_PER_SENSOR", (1, 2))
    monkeypatch.setattr(  # So that even the roughest copy is tried.
        "corridor_lib.exact.search.coarse_table",
        lambda *arguments: coarse_table(*arguments)._replace(loss=0),
    )
    for seed in range(60):
        case = dense_case(seed)
        search, best = Search(Problem.of(*case), 1e9, tick), optimum(*case)
        while not search.finished:
            search.advance()
            assert search.bound <= best * (1 + 2e-9), seed
        assert search.error == pytest.approx(best, rel=2e-9, abs=0), seed


def test_ten_sensors_on_a_thousand_sites_are_certified_closely(monkeypatch):
    sites = bottlenecks(1001)
    interrupt_after(monkeypatch, 6500)
    plan = cl.optimize(sites, 10)
    assert plan.gap < 0.005
