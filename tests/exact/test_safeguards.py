"""Small parts on which a plan or its proof rests, each against a plain calculation."""

from dataclasses import replace

import numpy as np
import pytest

import corridor_lib as cl
from corridor_lib.exact import effort
from corridor_lib.exact.completions import completions
from corridor_lib.exact.gradient import error_and_slopes
from corridor_lib.exact.refining import _with_ramps
from corridor_lib.exact.search import Search
from corridor_lib.model.charges import at_midpoint
from corridor_lib.model.problem import Problem
from corridor_lib.model.purchases import Spending
from tests.brute_force import bottlenecks, optimum


def tick():
    pass


def test_a_search_claims_no_bound_before_it_has_worked():
    assert Search(Problem.of(bottlenecks(9), 3, (), ()), 100, tick).bound == 0


def test_effort_grows_from_each_round_to_the_next_without_end():
    rounds = [effort.effort_at(level) for level in range(len(effort.ROUNDS) + 3)]
    assert tuple(rounds[: len(effort.ROUNDS)]) == effort.ROUNDS
    assert (np.diff([each.forward for each in rounds]) > 0).all()


def test_stored_completions_fit_in_their_memory():
    problem = Problem.of(bottlenecks(30), 8, (), ())

    def stored(memory):
        ahead = completions(problem, 20, 64, 30, memory, tick)
        return sum(labels.nbytes for labels in ahead.near.values())

    one_label_a_site = stored(0)
    assert stored(10_000) <= 10_000 + one_label_a_site < stored(1e9)


def test_the_fewest_sensors_is_right_for_every_count():
    sites = bottlenecks(9, q=0.1)
    for n in range(6):
        assert cl.fewest_sensors(sites, optimum(sites, n) * 1.0001).n == n


def test_a_site_is_offered_if_any_one_kind_is():
    sites = cl.Corridor(4, 0.5, cl.PowerLaw()).sites(np.arange(5))
    kinds = [cl.Sensor("anywhere", 1, 0.1), cl.Sensor("nowhere", np.inf, 0)]
    assert cl.spend(sites, 1, kinds).bought == {2: "anywhere"}


def test_an_unproved_plan_prints_its_gap_in_percent():
    plan = replace(cl.optimize(bottlenecks(9), 3), gap=0.25, optimal=False)
    assert " 25%: not proved optimal" in repr(plan)


def test_a_tie_is_broken_by_a_saving_of_a_single_unit():
    sites = cl.Corridor(2, 0.5, cl.PowerLaw()).sites([0, 1, 2])
    kinds = cl.Sensor("dear", 3, 0.1), cl.Sensor("cheap", 2, 0.1)
    search = Search(Problem.in_money(Spending(3, kinds, sites, {}), (), ()), 100, tick)
    dear = np.array([0, 1, 0], np.int8)
    search.best = search.problem.error_of(dear), dear
    search.economize()
    assert search.cost == 2


def test_the_fewest_sensors_counts_the_kept_ones_in_its_bound():
    sites, keep = bottlenecks(9, q=0.1), [10]
    fewest = cl.fewest_sensors(sites, optimum(sites, 4, keep) * 1.0001, keep)
    assert (fewest.n, fewest.at_least) == (4, 4)


def test_the_kind_tried_first_is_the_best_value_of_those_on_offer():
    """Their cost (1 + q) / (1 - q) is 190, 122 and 101, but the last is over the budget."""
    sites = cl.Corridor(2, 0.5, cl.PowerLaw()).sites([0, 1, 2])
    kinds = cl.Sensor("poor", 10, 0.9), cl.Sensor("good", 100, 0.1), cl.Sensor("dear", 101, 0)
    assert Problem.in_money(Spending(100, kinds, sites, {}), (), ()).best_buy[1] == 2


def test_the_slopes_hold_for_sensors_that_nearly_touch():
    """With no failures, a slope is that of e on the gap behind, less that on the gap ahead."""
    road = cl.Corridor(10, 0, cl.PowerLaw(1, 2.5))
    _, slopes = error_and_slopes(road, at_midpoint(road), np.array([0, 3, 3 + 1e-7, 10]))
    assert slopes == pytest.approx([2.5 * 3**1.5, -2.5 * 7**1.5], rel=1e-4)


def test_the_ramps_of_two_close_steps_do_not_overlap():
    road = cl.Corridor(10, lambda x: np.where((x > 4) & (x < 5), 0.6, 0.1), cl.PowerLaw())
    ramped = _with_ramps(road, np.array([[4.0, 4], [5, 5]]), half_width=3)
    assert ramped.q_at([3.5, 4, 4.5, 5, 5.5]) == pytest.approx([0.1, 0.35, 0.6, 0.35, 0.1])
