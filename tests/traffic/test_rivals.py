"""A gain is measured against what a sensible engineer would do, and the same rival everywhere."""

import re

import numpy as np
import pytest

import corridor_lib as cl
from corridor_lib.traffic.rivals import rivals_of
from tests.exact.test_money import OVERHAUL, TWO_KINDS, assert_within, money_case

from .made_up import readings_from

SQUARE = cl.Corridor(12, 0.1, cl.PowerLaw(1, 2)).sites(range(13))


def with_outages(q):
    return cl.Sites(SQUARE.mileposts, [q.get(x, 0.1) for x in range(13)], SQUARE.e)


def bought(rival):
    return {x: kind for x, kind in rival.design.items() if kind}


def random_road(rng, dead=0):
    """Two days at ten stations, of which some are often out, and the mileposts of the dead."""
    x = np.r_[0, np.sort(rng.choice(np.arange(1, 40), 8, replace=False)), 40] / 4
    speeds = 60 + (rng.normal(size=(60, 10)) * rng.uniform(1, 6, 10)).cumsum(axis=1)
    speeds[:, 1:-1][rng.random((60, 8)) < rng.choice([0.02, 0.1, 0.4], 8)] = np.nan
    gone = rng.choice(np.arange(1, 9), dead, replace=False)
    speeds[:, gone] = np.nan
    return readings_from(x, speeds, 30), x[gone]


def gains(plan, readings):
    result = cl.replay(plan, readings)
    errors = [rival.error for rival in rivals_of(plan)]
    return [plan._rows()["gain"], result._rows()["gain"]], [result.gain, *errors]


def assert_same_gains(plan, other, readings, seed):
    (said, figures), (other_said, other_figures) = gains(plan, readings), gains(other, readings)
    assert said == other_said, seed
    assert figures == pytest.approx(other_figures, abs=1e-9), seed


def test_keeping_a_dead_station_changes_no_gain():
    for seed in range(24):
        rng = np.random.default_rng(seed)
        readings, dead = random_road(rng, dead=rng.integers(1, 4))
        x = readings.mileposts
        sites = readings.sites(at=[*x, *np.arange(0.6, 10, 0.9)] if seed % 3 else x)
        live = [at for at in x[1:-1] if at not in dead and rng.random() < 0.6]
        new = int(rng.integers(1, 4))
        kinds = [cl.Sensor("radar", 2, 0.3), cl.Sensor("sturdy", 3, 0.05)]
        plans = [
            cl.spend(sites, 2 * new, kinds, keep)
            if seed % 2
            else cl.optimize(sites, len(keep) + new, keep)
            for keep in (live, [*live, *dead])
        ]
        assert_same_gains(*plans, readings, seed)


def test_the_price_of_a_site_that_neither_design_uses_changes_no_gain():
    compared = 0
    for seed in range(16):
        rng = np.random.default_rng(seed)
        readings, _ = random_road(rng)
        sites, dear = readings.sites(), rng.random(10) < 0.3
        keep = sites.mileposts[1:-1][rng.random(8) < 0.25 * (seed % 2)]
        costs, budget = rng.choice([5, 6, 8], 10 if seed % 3 else None), rng.integers(20, 36)
        plans = [
            cl.spend(sites, budget, [cl.Sensor("radar", np.where(dear, price, costs), 0.05)], keep)
            for price in (np.inf, 0.6 * budget, 0.9 * budget)
        ]
        for plan in plans[1:]:
            if not {*plan.bought, *bought(rivals_of(plan)[0])} & set(sites.mileposts[dear]):
                assert_same_gains(plans[0], plan, readings, seed)
                compared += 1
        # Nor can a dear site on offer make the rival worse.
        assert rivals_of(plans[2])[0].error <= rivals_of(plans[0])[0].error, seed
    assert compared >= 20


def test_on_utah_dead_stations_divide_no_gap():
    frame = cl.read_detectors(cl.example_file("utah_speeds.csv")).to_frame().drop(columns=291.15)
    frame[[291.55, 291.99, 292.32]] = np.nan
    earlier, later = cl.read_detectors(frame).split(11)
    x = earlier.mileposts
    plan = cl.optimize(earlier.sites(at=[*x, *np.arange(288.6, 296.85, 0.1)]), 18, keep=x[1:-1])
    result = cl.replay(plan, later)
    for rows in plan._rows(), result._rows():
        assert rows["gain"] == "There is no gain: even spacing does as well."
    assert result.gain == 0


@pytest.mark.parametrize("price", [25_000, np.inf])
def test_on_utah_the_rule_of_thumb_avoids_dear_sites_and_says_what_it_spent(price):
    sites = cl.load_example("utah_i15", q=0.2, exclude=[291.15])
    dear = (sites.mileposts > 292) & (sites.mileposts < 294)
    rows = cl.spend(sites, 30_000, [cl.Sensor("radar", np.where(dear, price, 6000), 0.2)])._rows()
    assert "miss is 3% below that of the rule of thumb" in rows["gain"]
    assert "even spacing of radar" in rows["rivals"] and "spends 30,000" in rows["rivals"]


def test_a_replay_meets_the_rivals_of_the_summary_and_leads_with_the_same_measure():
    rng = np.random.default_rng(1)
    speeds = 60 + rng.normal(size=(200, 13)).cumsum(axis=1) * 4
    speeds[rng.random(200) < 0.7, 4] = np.nan
    readings = readings_from(range(13), speeds, 50)
    sites = readings.sites()
    plan = cl.optimize(sites, 2)
    result = cl.replay(plan, readings)
    summary, replayed = plan._rows(), result._rows()
    # One station fails, on the planning days themselves, so the replay must repeat the summary.
    assert replayed["gain"] == summary["gain"] and "the fair rival" in summary["gain"]
    assert replayed["result"].lower() == f"on 4 test days, {summary['result']}".lower()
    assert summary["fair rival"] in replayed["rivals"]
    assert list(replayed)[:3] == ["result", "rivals", "gain"]
    assert "Squared error saved" in replayed["by day, against the fair rival"]
    # The fields are still those of even spacing itself, and of the squared error.
    assert result.even.positions.tolist() == cl.even_spacing(sites, 2).tolist() == [4, 8]
    assert result.rival == "even spacing"
    assert result.gain == 1 - result.plan.by_day.mean() / result.even.by_day.mean()


def test_the_fair_rival_keeps_what_the_plan_must_keep():
    e = cl.Corridor(12, 0.1, cl.PowerLaw(lambda x: 1 + 99 * (x < 3), 2), charge="average")
    even, fair = rivals_of(cl.optimize(e.sites(range(13)), 3, keep=[1, 2]))
    assert (list(even.design), even.about) == ([3, 6, 9], "free to move the kept sensors")
    assert (list(fair.design), fair.about) == ([1, 2, 7], "which adds to the kept sensors")


def test_a_kept_station_that_is_nearly_always_out_divides_no_gap():
    sites = with_outages({5: 0.95})
    (rule,) = rivals_of(cl.spend(sites, 1, [cl.Sensor("loop", 1, 0.1)], keep=[5]))
    assert list(bought(rule)) == [6]
    walk = 60 + np.random.default_rng(0).normal(size=(300, 13)).cumsum(axis=1)
    modelled = readings_from(range(13), walk).sites(sites.q, exclude=[1], at=range(13))
    fair = rivals_of(cl.optimize(modelled, 2, keep=[5]))[-1]
    assert (list(fair.design), fair.about) == ([5, 6], "which does not count on 5 (out 95%)")


def test_the_fair_rival_avoids_bad_sites_even_where_most_are_bad():
    sites = with_outages(dict.fromkeys([1, 2, 4, 5, 6, 7, 8, 10, 11], 0.8))
    assert list(rivals_of(cl.optimize(sites, 2))[-1].design) == [3, 9]


def test_even_spacing_wastes_no_sensor_on_a_dead_station():
    plan = cl.optimize(cl.Sites([0, 1, 2, 3.5, 4], [0, 0, 1, 0, 0], np.ones((5, 5))), 1)
    assert list(rivals_of(plan)[0].design) == [1]


def test_the_rule_of_thumb_keeps_to_the_same_money_and_never_beats_the_plan():
    for seed in range(60):
        sites, budget, kinds, _, forbid = case = money_case(seed)
        plan = cl.spend(*case)
        (rule,) = rivals_of(plan)
        assert rule.error >= plan.expected_error * (1 - 3e-9), seed
        assert not set(bought(rule)) & set(forbid), seed
        total = assert_within(budget, bought(rule), sites, kinds)
        assert float(re.sub(",", "", rule.spent)) == pytest.approx(total), seed


def test_the_rule_of_thumb_is_the_better_fleet_or_mends_the_worst_station():
    (rule,) = rivals_of(cl.spend(SQUARE, 10, TWO_KINDS))
    assert (rule.rule, bought(rule)) == ("even spacing of dear", {4: "dear", 8: "dear"})
    (rule,) = rivals_of(cl.spend(with_outages({3: 0.2, 6: 0.9}), 5, TWO_KINDS, keep=[3, 6, 9]))
    assert (rule.rule, bought(rule)) == ("dear at the stations that are out most", {6: "dear"})


def test_on_i405_the_rule_of_thumb_repairs_the_station_that_is_out_most():
    sites = cl.load_example("i405")
    (rule,) = rivals_of(cl.spend(sites, 1, [OVERHAUL], keep=sites.mileposts[1:-1]))
    assert list(bought(rule)) == [8.97] and rule.error == pytest.approx(19.419493, abs=1e-6)


def test_what_is_left_after_the_repairs_buys_new_sensors():
    at_station = SQUARE.mileposts == 6
    mend = cl.Sensor("mend", np.where(at_station, 1, np.inf), 0.1)
    radar = cl.Sensor("radar", np.where(at_station, np.inf, 4), 0.1)
    (rule,) = rivals_of(cl.spend(with_outages({6: 0.9}), 9, [mend, radar], keep=[6]))
    assert (bought(rule), rule.spent) == ({3: "radar", 6: "mend", 9: "radar"}, "9")
    assert rule.rule == "mend at the stations that are out most, then even spacing of radar"


def test_the_rule_of_thumb_avoids_the_sites_where_its_kind_fails_often():
    kind = cl.Sensor("radar", 1, np.where(SQUARE.mileposts == 6, 0.9, 0.1))
    (rule,) = rivals_of(cl.spend(SQUARE, 1, [kind]))
    assert list(bought(rule)) in ([5], [7])
