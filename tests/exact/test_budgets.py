import numpy as np
import pytest

import corridor_lib as cl
from tests.brute_force import bottlenecks, optimum, random_case
from tests.exact.stopping import interrupt_after


def test_every_budget_and_every_target_against_brute_force():
    for seed in range(60):
        sites, n, keep, forbid = random_case(seed, largest=9)
        budgets = np.arange(len(keep), n + 1)
        best = np.array([optimum(sites, budget, keep, forbid) for budget in budgets])
        curve = cl.error_by_budget(sites, n, keep, forbid)
        assert curve.optimal and curve.n.tolist() == budgets.tolist()
        assert curve.expected_error == pytest.approx(best, rel=2e-9, abs=0), seed
        assert all(len(plan.positions) <= plan.n == b for b, plan in curve.plans.items())
        for target in (best[-1], best.mean(), 2 * best[0]):
            fewest = cl.fewest_sensors(sites, target, keep, forbid)
            assert fewest.n == budgets[np.argmax(best <= target * (1 + 1e-9))], seed
            assert fewest.proved and fewest.plan.optimal, seed
            assert set(keep) <= set(fewest.plan.positions)


def test_targets_either_side_of_a_reference_optimum():
    sites = bottlenecks(51)
    assert cl.fewest_sensors(sites, 421.228).n == 10
    assert "11 (proved the fewest)" in repr(cl.fewest_sensors(sites, 421.227))


def test_a_target_out_of_reach_names_one_within_it():
    sites = bottlenecks(11)
    with pytest.raises(ValueError, match="out of reach") as refusal:
        cl.fewest_sensors(sites, 1)
    offered = float(str(refusal.value).split()[-4])
    assert offered == pytest.approx(optimum(sites, 9), rel=1e-5)
    assert cl.fewest_sensors(sites, offered).n == 9
    with pytest.raises(ValueError, match="target must be"):
        cl.fewest_sensors(sites, -1)


def test_a_curve_cut_short_has_covered_the_whole_range(monkeypatch):
    interrupt_after(monkeypatch, 300)
    proved = [plan.optimal for plan in cl.error_by_budget(bottlenecks(26), 8).plans.values()]
    assert proved[8] and proved[4] and not proved[7]


@pytest.mark.parametrize("ticks", [0, 30, 200, 400, 600])
def test_a_curve_cut_short_is_still_valid(monkeypatch, ticks):
    sites = bottlenecks(26)
    best = cl.error_by_budget(sites, 10).expected_error
    interrupt_after(monkeypatch, ticks)
    curve = cl.error_by_budget(sites, 10)
    assert not curve.optimal and "gap" in repr(curve)
    assert (np.diff(curve.expected_error) <= 0).all()
    assert (curve.lower_bound <= best * (1 + 1e-9)).all()
    assert (curve.expected_error >= best * (1 - 1e-9)).all()


def test_a_search_for_the_fewest_cut_short(monkeypatch):
    sites = bottlenecks(51)
    interrupt_after(monkeypatch, 0)
    with pytest.raises(ValueError, match=r"stopped \(interrupt\)"):
        cl.fewest_sensors(sites, 421.227)
    interrupt_after(monkeypatch, 300)
    fewest = cl.fewest_sensors(sites, 421.227)
    assert fewest.plan.expected_error <= 421.227
    assert fewest.at_least < 11 <= fewest.n and not fewest.proved
