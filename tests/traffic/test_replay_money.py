"""A replay of purchases: each fails with its own q, and the rival has the same money."""

import re

import numpy as np
import pytest

import corridor_lib as cl

from .made_up import readings_from

X = np.array([0, 1, 2.5, 3, 4, 6])
OVERHAUL = cl.Sensor("overhaul", 1, 0.1)


def readings(out_at=(), share=0.0):
    rng = np.random.default_rng(0)
    speeds = rng.normal(60, [1, 9, 8, 2, 1, 1], (120, len(X)))
    for j in out_at:
        speeds[rng.random(120) < share, j] = np.nan
    return readings_from(X, speeds, 40)


@pytest.mark.parametrize(("share", "at"), [(0.6, None), (0.6, X), (1, X)])
def test_a_repaired_station_fails_with_its_new_q(share, at):
    seen = readings([2], share)
    plan = cl.spend(seen.sites(at=at), 1, [OVERHAUL], keep=X[1:-1])
    assert plan.bought == {2.5: "overhaul"}
    result = cl.replay(plan, seen)
    # No other station fails, so the replay has nothing to add to the model.
    assert result.plan.replayed == pytest.approx(plan.expected_error)
    assert result.plan.independent == pytest.approx(plan.expected_error)
    assert "What is bought has no record" in repr(result)


def test_a_station_that_is_not_repaired_fails_as_it_did():
    plan = cl.spend(readings([2], 0.6).sites(), 1, [OVERHAUL], keep=X[1:-1])
    later = readings([1, 2], 0.5)
    table, down = later.sites(), np.isnan(later.speeds[:, 1]).mean()
    expected = cl.expected_error(cl.Sites(X, [0, down, 0.1, 0, 0, 0], table.e), X[1:-1])
    assert cl.replay(plan, later).plan.replayed == pytest.approx(expected)


def test_the_rival_repairs_the_station_that_is_out_most_and_leaves_the_plans_broken():
    seen = readings([1, 4], 0.5)
    sites = seen.sites(q=[0, 0.5, 0, 0, 0.6, 0])
    plan = cl.spend(sites, 1, [OVERHAUL], keep=X[1:-1])
    result = cl.replay(plan, seen)
    assert plan.bought == {1: "overhaul"}
    assert result.rival == "overhaul at the stations that are out most"
    assert result.rival in repr(result) and "even spacing" not in repr(result)
    down = np.isnan(seen.speeds[:, 1]).mean()
    expected = cl.expected_error(cl.Sites(X, [0, down, 0, 0, 0.1, 0], sites.e), X[1:-1])
    assert result.even.replayed == pytest.approx(expected) and result.gain > 0


@pytest.mark.parametrize(("share", "at"), [(0.6, None), (1, X)])
def test_the_same_hardware_replays_the_same_in_a_later_plan(share, at):
    seen = readings([2], share)
    first = cl.spend(seen.sites(at=at), 1, [OVERHAUL], keep=X[1:-1])
    expected = cl.replay(first, seen).plan.replayed
    again = cl.spend(first.sites, 0, [OVERHAUL], keep=first.positions)
    for plan in again, cl.optimize(again.sites, 4, keep=first.positions):
        result = cl.replay(plan, seen)
        assert result.plan.replayed == result.even.replayed == expected
        assert "What is bought has no record" in repr(result)


def test_a_repair_that_is_only_assumed_in_q_gets_a_caution():
    seen = readings([2], 0.6)
    assumed, measured = (cl.optimize(seen.sites(q), 4, keep=X[1:-1]) for q in (0.02, None))
    assert re.search(r"than planned: 2.5 \(\d\d%, for q = 0.02\)", repr(cl.replay(assumed, seen)))
    assert "than planned" not in repr(cl.replay(measured, seen))


def test_buying_nothing_is_replayed_as_the_road_stands():
    seen = readings([1, 2], 0.3)
    result = cl.replay(cl.spend(seen.sites(), 0.5, [OVERHAUL], keep=[1, 2.5]), seen)
    kept = cl.replay(cl.optimize(seen.sites(), 2, keep=[1, 2.5]), seen)
    assert result.plan.replayed == result.even.replayed == kept.plan.replayed
