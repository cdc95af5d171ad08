"""A plan in money shows what is bought where, and what it costs."""

import csv
import re

import numpy as np
import pytest
from matplotlib.figure import Figure

import corridor_lib as cl
from corridor_lib import views
from corridor_lib.exact.margins import margins
from corridor_lib.traffic.rivals import rivals_of
from corridor_lib.views.lesson10_your_own_corridor import draw_plan
from corridor_lib.views.plan_page import plan_page

from .test_plan_page import table_of, text_of

FORMAT_3 = """\
role,new,milepost,name,bought,cost,q,unit,budget,expected_error,lower_bound,gap,optimal,error_kind,error_unit,plan_format,assumptions
end,no,10.0,,,0.0,0.0,mi,100.5,12.5,12.5,0.0,yes,,,3,One.
kept sensor,no,11.0,A,'=fix,0.1,0.02,mi,100.5,12.5,12.5,0.0,yes,,,3,
sensor,yes,12.0,,radar,0.2,0.35,mi,100.5,12.5,12.5,0.0,yes,,,3,
end,no,14.0,,,0.0,0.0,mi,100.5,12.5,12.5,0.0,yes,,,3,
"""
AWKWARD = ["=1+1", "<b>$\\bad{$</b>", "_hidden", "007", "NA", 'a,"b"\nc', "total"]


def mixture(radar="radar", sturdy="sturdy"):
    sites = cl.load_example("utah_i15", q=0.25, exclude=[291.15])
    extra = 5000 * ((sites.mileposts > 291) & (sites.mileposts < 293))
    kinds = [cl.Sensor(radar, 6000 + extra, 0.35), cl.Sensor(sturdy, 10_000 + extra, 0.08)]
    return cl.spend(sites, 60_000, kinds)


def repairs(budget):
    sites = cl.load_example("i405")
    return cl.spend(sites, budget, [cl.Sensor("overhaul", 1, 0.02)], keep=sites.mileposts[1:-1])


def test_the_page_says_what_is_bought_where_and_for_how_much():
    plan = mixture()
    table = table_of(plan)
    assert table["Buy"] == 4 * ["radar"] + 3 * ["sturdy"]
    assert table["Cost"] == 4 * ["6,000"] + ["15,000", "10,000", "10,000"]
    assert "It buys 4 × radar, 3 × sturdy, for 59,000 of a budget of 60,000." in text_of(plan)
    assert "The budget is 60,000" in text_of(plan)


def test_the_page_says_what_must_be_built_and_the_figure_what_the_rival_spent():
    plan = mixture()
    assert f"To be built: {', '.join(map(str, plan.bought))}." in text_of(plan)
    assert re.search(r"which spends \d\d,000, gives", views.plan_figure(plan).description)


def test_a_repair_is_compared_with_the_obvious_one_and_with_none():
    plan = repairs(1)
    misses = [f"{(error / 6.311) ** 0.5:.1f}" for error in (19.419493, 21.913763, 1562.434744)]
    assert re.findall(r"(\S+) mph", plan._rows()["rivals"]) == misses
    table = table_of(plan)
    assert table["Milepost (mi)"][table["Role"].index("repair")] == "10.67"


def test_each_kind_has_its_own_shape():
    plan, road = mixture(), Figure().subplots()
    draw_plan(road, plan, rivals_of(plan))
    shapes = {}
    for line in road.lines:
        if line.get_marker() not in ("|", "s", "None") and not np.any(line.get_ydata()):
            shapes |= dict.fromkeys(line.get_xdata(), line.get_marker())
    assert shapes == {x: {"radar": "o", "sturdy": "P"}[kind] for x, kind in plan.bought.items()}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", AWKWARD)
def test_a_sensors_name_stays_text(name, tmp_path):
    plan = mixture(radar=name)
    cl.save_plan(plan, tmp_path / "p.csv")
    saved = cl.read_plan(tmp_path / "p.csv")
    assert (saved.bought, saved.cost, saved.n) == (plan.bought, 59_000, 7)
    with open(tmp_path / "p.csv", encoding="utf-8-sig", newline="") as file:
        assert not any(cell.startswith("=") for row in csv.reader(file) for cell in row)
    assert b"<b>" not in plan_page(plan) and name in text_of(plan)


def test_format_3_stays_readable(write):
    saved = cl.read_plan(write(FORMAT_3))
    assert (saved.bought, saved.cost) == ({11: "=fix", 12: "radar"}, 0.3)
    assert (saved.new, saved.keep, saved.n, saved.error) == ((12,), (11,), 2, None)
    assert "=fix at 11 (a repair), radar at 12" in repr(saved)


@pytest.mark.filterwarnings("error")
def test_a_budget_that_buys_nothing(tmp_path):
    bare = cl.spend(cl.load_example("i405"), 1, [cl.Sensor("radar", 5, 0.1)])
    for plan in repairs(0), bare:
        cl.save_plan(plan, tmp_path / "p.csv", overwrite=True)
        saved = cl.read_plan(tmp_path / "p.csv")
        assert (saved.bought, saved.cost) == ({}, 0)
        assert "It buys nothing" in text_of(plan)
        assert "Purchases for 0 (none)" in views.plan_figure(plan).description


def test_a_purchase_moves_with_its_own_q_and_within_the_budget():
    sites = cl.Corridor(10, 0.9, cl.PowerLaw(1, 2)).sites(np.linspace(0, 10, 51))
    cost = np.where(sites.mileposts > 5.3, 3, np.where(sites.mileposts > 5.1, 2, 1))
    plan = cl.spend(sites, 2, [cl.Sensor("radar", np.where(cost == 1, 1.5, cost), 0)])
    assert list(margins(plan)) == [pytest.approx((50, 4.6, 5.2))]


@pytest.mark.parametrize("cost", ['"$6,000.00"', "6000 €"])
def test_a_cost_that_a_spreadsheet_has_formatted(write, cost):
    assert cl.read_plan(write(FORMAT_3.replace("radar,0.2", f"radar,{cost}"))).cost == 6000.1


def test_a_cost_that_could_be_read_two_ways_is_refused(write):
    both_marks = FORMAT_3.replace("radar,0.2,0.35", 'radar,"6,000","0,35"')
    with pytest.raises(ValueError, match="'6,000' is ambiguous"):
        cl.read_plan(write(both_marks))


def test_a_replays_figure_names_the_rule_of_thumb(simulated):
    earlier, later = simulated.split()
    plan = cl.spend(earlier.sites(exclude=[28]), 4, [cl.Sensor("$\\x$", 1, 0.1)])
    assert "even spacing of $\\x$" in views.replay_figure(cl.replay(plan, later)).description
