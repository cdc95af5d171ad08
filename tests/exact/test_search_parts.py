"""Each part of the search on its own, at widths far too small, where a flaw would show."""

import numpy as np
import pytest

import corridor_lib as cl
from corridor_lib.exact import dominance, labels
from corridor_lib.exact.completions import completions
from corridor_lib.exact.local_search import shifted, spread
from corridor_lib.model.problem import Problem
from corridor_lib.model.purchases import Spending
from tests.brute_force import bottlenecks, designs, error_by_pairs, optimum, random_case
from tests.exact.test_money import money_case


def tick():
    pass


def error(problem, design):
    return cl.expected_error(problem.sites, problem.mileposts[problem.placed(design)])


def crude_completions(problem, seed, scale):
    rng = np.random.default_rng(seed)
    price = scale * rng.choice([0, 0.05, 0.5])
    width, window = rng.integers(1, 6), rng.integers(1, 12)
    return completions(problem, price, width, window, rng.choice([1, 1e9]), tick)


def test_merged_completions_bound_the_optimum_at_any_price_width_and_window():
    for seed in range(300):
        case = random_case(seed, largest=10)
        problem, best = Problem.of(*case), optimum(*case)
        ahead = crude_completions(problem, seed, best)
        assert ahead.bound(problem.budget) <= best * (1 + 1e-12), seed


def test_unmerged_completions_give_the_priced_optimum():
    sites = bottlenecks(10, q=np.linspace(0.1, 0.7, 10))
    priced = min(error_by_pairs(sites, d) + 90 * len(d) for d in designs(sites, 8))
    problem = Problem.of(sites, 8, (), ())
    ahead = completions(problem, 90, 256, 10, 1e9, tick)
    assert ahead.bound(0) == pytest.approx(priced)


def test_a_label_ends_in_the_error_of_its_design():
    problem = Problem.of(bottlenecks(12, q=np.linspace(0.1, 0.7, 12)), 4, (), ())
    design = spread(problem)
    assert labels.label(problem.q_of(design), problem.e)[-1] == pytest.approx(
        error(problem, design)
    )


@pytest.mark.parametrize(("width", "spare"), [(1, 1), (2, 1), (3, 2), (10_000, 1)])
def test_the_label_method_with_no_design_to_start_from(width, spare, monkeypatch):
    monkeypatch.setattr(labels, "FEW", 1)
    monkeypatch.setattr(dominance, "RIVALS", 4)
    monkeypatch.setattr(dominance, "BLOCK", 3)
    monkeypatch.setattr("corridor_lib.exact.completions.BLOCK", 5)
    for seed in range(200):
        case = random_case(seed, largest=11)
        problem, best, found = Problem.of(*case), optimum(*case), []
        if len(problem.q) == 2:
            continue
        ahead = crude_completions(problem, seed, best)
        bound, solved = labels.label_method(
            problem, ahead, np.inf, width, spare, found.append, tick
        )
        assert bound <= best * (1 + 2e-9), seed
        assert solved or width < 10_000, seed
        if solved:
            assert bound == pytest.approx(best, rel=2e-9, abs=0), seed
            assert error(problem, found[-1]) == pytest.approx(best, rel=2e-9, abs=0), seed


def test_local_search_spends_a_count_in_full():
    for seed in range(100):
        problem = Problem.of(*random_case(seed, largest=25))
        start = spread(problem)
        pattern = (np.random.default_rng(seed).random(len(start)) < 0.4) & problem.open
        for design in (start, spread(problem, pattern.astype("i1")), shifted(problem, start, tick)):
            assert design.sum() == design[problem.open].sum() == problem.budget


def test_local_search_keeps_within_the_money():
    for seed in range(100):
        sites, budget, kinds, keep, forbid = money_case(seed, largest=25)
        problem = Problem.in_money(Spending(budget, tuple(kinds), sites, {}), keep, forbid)
        dearest = np.where(problem.cost <= problem.budget, problem.cost, -1).argmax(axis=1)
        for design in (spread(problem), spread(problem, dearest.astype("i1"))):
            moved = shifted(problem, design, tick)
            assert problem.cost_of(moved) <= problem.cost_of(design) <= problem.budget, seed
