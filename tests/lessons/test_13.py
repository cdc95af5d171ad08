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


def test_the_six_mile_road():
    errors = [cl.expected_error(cl.Corridor(6, q, cl.PowerLaw()), [3]) for q in (0, 0.1, 0.2)]
    assert errors == approx([18, 18 + 1.8, 18 + 2 * 1.8])


def test_a_station_is_worth_little_only_if_its_neighbours_can_replace_it(lesson):
    sites, j, other = lesson.measured, lesson.obvious, lesson.best
    assert sites.e[other - 1, other + 1] > 14 * sites.e[j - 1, j + 1]
    q = sites.q.copy()
    q[[j - 1, j + 1]] = 1
    assert lesson.worth(cl.Sites(sites.mileposts, q, sites.e), j) > 4 * lesson.worth(sites, j)


def test_the_measured_table_charges_nothing_around_the_dead_stations(lesson):
    assert lesson.modelled.mileposts[lesson.modelled.q == 1].tolist() == [13.51, 13.74]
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


def test_exact_errors_come_in_the_rules_order(charge):
    errors = []
    for price, q in (6000, 0.35), (10_000, 0.08), (4000, 0.35):
        road = cl.two_bottlenecks(q, charge)
        design = cl.discretize(cl.solve_continuum(road, 300_000 // price))
        errors.append(cl.expected_error(road, design))
    radar, sturdy, on_sale = errors
    assert on_sale < sturdy < radar < 1.1 * sturdy


def test_the_rule_says_sturdy_at_every_site(lesson):
    assert cl.failure_factor([0.35, 0.08], 2) == approx([2.077, 1.174], abs=5e-4)
    radar, sturdy = (
        cl.failure_factor(kind.q, 2) * np.array(kind.cost) for kind in (lesson.radar, lesson.sturdy)
    )
    assert np.round([radar.min(), sturdy.min()]).tolist() == [12_462, 11_739]
    assert (sturdy < radar).all()
    assert round(sturdy.min() / cl.failure_factor(0.35, 2), -1) == 5650


def radars_and_sturdy(sites, budget, kinds):
    bought = list(cl.spend(sites, budget, kinds).bought.values())
    return bought.count("radar"), bought.count("sturdy")


def test_utahs_mixture_goes_with_the_odd_money_and_not_with_the_tables_blindness(lesson):
    readings = cl.read_detectors(cl.example_file("utah_speeds.csv"))
    modelled = readings.sites(q=0, exclude=[291.15], at=lesson.utah.mileposts)
    for sites in lesson.utah, modelled:
        kinds = [lesson.radar, lesson.sturdy]
        fleets = [radars_and_sturdy(sites, budget, kinds) for budget in (55_000, 60_000, 65_000)]
        assert fleets == [(0, 5), (4, 3), (0, 6)]
    assert cl.spend(lesson.utah, 55_000, kinds).cost == 55_000


def test_a_uniform_road_gets_a_mixture_too_but_only_if_money_is_left_over():
    sites = cl.Corridor(8, 0, cl.PowerLaw()).sites(np.linspace(0, 8, 18))
    kinds = [cl.Sensor("radar", 6000, 0.35), cl.Sensor("sturdy", 10_000, 0.08)]
    fleets = [radars_and_sturdy(sites, budget, kinds) for budget in (50_000, 55_000, 60_000)]
    assert fleets == [(0, 5), (4, 3), (0, 6)]


def test_the_explorers_bars_keep_their_scale_and_mark_what_is_too_long():
    explorer = views.fleet_explorer()

    def radars_bar(**settings):
        """The share of its axis that the bar covers, and the number of arrowheads."""
        for name, value in settings.items():
            explorer.controls[name].value = value
        bars = explorer.still().figure.axes[1]
        return bars.collections[1].get_segments()[0][1, 0] / bars.get_xlim()[1], len(bars.lines)

    lengths, arrows = zip(*(radars_bar(radar_price=x) for x in (6000, 8000, 10_000)), strict=True)
    assert lengths[0] < lengths[1] < lengths[2] < 1 and not any(arrows)
    length, arrows = radars_bar(budget=10_000)
    assert length > 1 and arrows == 1


def test_the_explorer_opens_on_the_lessons_plan_and_changes_kind_gradually(lesson):
    explorer = views.fleet_explorer()
    assert "4 radar and 3 sturdy, for 59,000 dollars" in explorer.caption.value
    explorer.controls["radar_price"].value = 4000
    assert "10 radar and 1 sturdy" in explorer.caption.value
    explorer.controls["radar_price"].value = lesson.lowest_price
    assert lesson.lowest_price == 8000 and " 0 radar" in explorer.caption.value


def test_repairs_interact_and_spend_finds_the_best_three(lesson):
    sites, dead = lesson.modelled, list(lesson.modelled.index([13.51, 13.74]))

    def saved(stations):
        return lesson.as_it_stands - lesson.error_with(sites, list(stations), 0.02)

    assert [round(saved([j])) for j in dead] == [42, 42]
    assert saved(dead) - saved(dead[:1]) < saved(dead[1:]) / 2
    apart = list(sites.index([10.67, 13.51]))  # Stations that are not side by side do add.
    assert saved(apart) == approx(saved(apart[:1]) + saved(apart[1:]), rel=1e-3)
    best = max(combinations(np.flatnonzero(sites.q > 0.005), 3), key=saved)
    assert list(lesson.repairs.bought) == sites.mileposts[list(best)].tolist()
    assert saved(dead) > 0.85 * saved(best)


def test_the_solutions(lesson):
    cheapest = sorted(lesson.losses, key=lesson.losses.get)[:2]
    assert [(x, round(lesson.losses[x], 1)) for x in cheapest] == [(8.97, 4.8), (8.17, 5.1)]
    assert lesson.worth(lesson.measured, 1) < lesson.worth(lesson.measured, lesson.obvious)
    assert lesson.site_cost == 3800
