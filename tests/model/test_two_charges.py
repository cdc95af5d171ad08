"""A plan that leans on the midpoint charge says so, and gives its error under the average."""

import copy
import pickle

import numpy as np
from scipy.integrate import quad

import corridor_lib as cl
from corridor_lib.examples import bottlenecks
from corridor_lib.model import two_charges

X = np.linspace(0, 40, 21)


def test_a_plan_that_exploits_the_midpoint_gives_both_figures():
    x = np.linspace(0, 40, 81)
    plan = cl.optimize(cl.two_bottlenecks(0.5).sites(x), 10)
    caution = plan._rows()["caution"]
    assert "618.5" in caution and "839.9" in caution and 'charge="average"' in caution
    road = cl.two_bottlenecks(0.5, charge="average")
    advised = cl.optimize(road.sites(x[::2]), 10)
    assert advised.expected_error < cl.expected_error(road, cl.even_spacing(road, 10)) < 839.9
    assert "caution" not in advised._rows()


def test_a_plan_in_money_is_averaged_with_the_qs_as_bought():
    sites = cl.two_bottlenecks(0.1).sites(X)
    plan = cl.spend(sites, 1, [cl.Sensor("radar", 1, 0.4)])
    (x,) = plan.positions

    def gap(start, end):
        return (end - start) * quad(bottlenecks, start, end, points=[12, 29])[0]

    average = 0.6 * (gap(0, x) + gap(x, 40)) + 0.4 * gap(0, 40)
    assert f"but {average:,.0f} with e averaged" in repr(plan)


def test_charges_that_nearly_agree_are_not_mentioned():
    assert "caution" not in repr(cl.optimize(cl.two_bottlenecks().sites(X), 15))
    assert "caution" not in repr(cl.optimize(cl.Corridor(40, 0.5, cl.PowerLaw()).sites(X), 2))


def test_the_other_summaries_give_the_caution_too():
    sites = cl.two_bottlenecks(0.5).sites(X)
    assert 'charge="average"' in cl.error_by_budget(sites, 3)._rows()["caution, N = 3"]
    assert 'charge="average"' in repr(cl.fewest_sensors(sites, 1200))


def test_the_average_is_worked_out_only_for_a_summary(monkeypatch):
    calls = []
    monkeypatch.setattr(two_charges, "_on_average", lambda *given: calls.append(given))
    plan = cl.optimize(cl.two_bottlenecks().sites(X), 2)
    assert not calls
    repr(plan)
    assert len(calls) == 1


def test_a_plan_can_still_be_pickled_whatever_its_road_was():
    plan = cl.optimize(cl.two_bottlenecks().sites(X), 2)
    assert repr(pickle.loads(pickle.dumps(plan))) == repr(plan)
    own = cl.optimize(cl.Corridor(40, 0.3, lambda x, a: bottlenecks(x) * a**2).sites(X), 2)
    assert repr(copy.deepcopy(own)) == repr(own) == repr(plan) and "caution" in repr(own)
    assert pickle.loads(pickle.dumps(own)).expected_error == own.expected_error


def test_a_function_that_has_changed_or_cannot_be_averaged_gives_no_figure():
    scale = [1e-9]
    changing = cl.Corridor(40, 0.3, lambda x, a: scale[0] * a**2).sites(X)
    scale[0] = 2e-9
    on_the_road = cl.Corridor(40, 0.3, lambda x, a: np.where(x >= a / 2, a**2, np.nan)).sites(X)
    for sites in changing, on_the_road:
        assert "caution" not in repr(cl.optimize(sites, 2))
