"""The prose of lesson 13."""

from itertools import combinations

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import minimize

import corridor_lib as cl
from corridor_lib import views


def test_the_opening_question(lesson):
    sites, stations = lesson.measured, [lesson.obvious, lesson.best]
    assert lesson.obvious == sites.q.argmax() and round(sites.q.max(), 2) == 0.35
    assert sites.q[lesson.best] < sites.q.max() / 2
    before = cl.expected_error(sites, sites.mileposts[1:-1])
    saved = [before - lesson.error_with(sites, [j], 0.02) for j in stations]
    assert np.round(saved, 1).tolist() == [2.5, 14.3]
    assert saved == approx([(sites.q[j] - 0.02) * lesson.worth(sites, j) for j in stations])
    assert round(lesson.worth(sites, lesson.best) / lesson.worth(sites, lesson.obvious)) == 14


def test_the_measured_table_charges_nothing_around_the_dead_stations(lesson):
    assert lesson.modelled.mileposts[lesson.dead].tolist() == [13.51, 13.74]
    assert lesson.measured.mileposts[-2] < 13.51 and lesson.measured.e[-2, -1] == 0


@pytest.mark.parametrize("p", [1.5, 2, 3])
def test_the_density_and_the_least_error_agree_with_a_general_solver(p):
    c, b, money = np.array([1.0, 5, 2]), np.array([1.0, 4, 2]), 20
    ck = c * cl.failure_factor([0.1, 0.3, 0.5], p)
    found = minimize(
        lambda density: np.sum(ck / density ** (p - 1)),
        np.ones(3),
        bounds=[(0.01, None)] * 3,
        constraints={"type": "eq", "fun": lambda density: b @ density - money},
        tol=1e-12,
    )
    density = (ck / b) ** (1 / p)
    assert found.x == approx(density * money / (b @ density), rel=1e-3)
    assert found.fun == approx(np.sum((ck * b ** (p - 1)) ** (1 / p)) ** p / money ** (p - 1))


def test_exact_errors_come_in_the_rules_order(lesson, charge, capsys):
    lesson.compare_kinds(charge)
    radar, sturdy, on_sale = (float(x.split()[-1]) for x in capsys.readouterr().out.splitlines())
    assert on_sale < sturdy < radar < 1.1 * sturdy


def test_the_rule_says_sturdy_at_every_site_and_the_plan_is_a_mixture(lesson):
    radar, sturdy = (
        cl.failure_factor(kind.q, 2) * np.array(kind.cost) for kind in (lesson.radar, lesson.sturdy)
    )
    assert (sturdy < radar).all()
    assert round(sturdy.min() / cl.failure_factor(0.35, 2), -1) == 5650
    radars = lesson.utah.index([x for x, name in lesson.plan.bought.items() if name == "radar"])
    assert (radars[1::2] - radars[::2]).tolist() == [1, 1]
    savings = []
    for table in lesson.tables.values():
        both, *pure = (cl.spend(table, 60_000, kinds).expected_error for kinds in lesson.fleets)
        savings.append(round(100 * (1 - both / min(pure))))
    assert savings == [5, 2]


def test_the_explorer_opens_on_the_lessons_plan_and_changes_kind_gradually(lesson):
    explorer = views.fleet_explorer()
    assert "4 radar and 3 sturdy, for 59,000 dollars" in explorer.caption.value
    explorer.controls["radar_price"].value = 4000
    assert "10 radar and 1 sturdy" in explorer.caption.value
    explorer.controls["radar_price"].value = lesson.lowest_price
    assert lesson.lowest_price == 8000 and " 0 radar" in explorer.caption.value


def test_repairs_interact_and_spend_finds_the_best_three(lesson):
    sites, dead = lesson.modelled, list(lesson.dead)

    def saved(stations):
        return lesson.as_it_stands - lesson.error_with(sites, list(stations), 0.02)

    assert [round(saved([j])) for j in dead] == [42, 42]
    assert saved(dead) - saved(dead[:1]) < saved(dead[1:]) / 2
    best = max(combinations(np.flatnonzero(sites.q > 0.005), 3), key=saved)
    assert list(lesson.repairs.bought) == sites.mileposts[list(best)].tolist()
    assert saved(dead) > 0.85 * saved(best)


def test_the_solutions(lesson):
    cheapest = sorted(lesson.losses, key=lesson.losses.get)[:2]
    assert [(x, round(lesson.losses[x], 1)) for x in cheapest] == [(8.97, 4.8), (8.17, 5.1)]
    assert lesson.worth(lesson.measured, 1) < lesson.worth(lesson.measured, lesson.obvious)
    assert lesson.site_cost == 3800
