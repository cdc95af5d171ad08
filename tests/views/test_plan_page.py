"""What the saved page says, and in what order."""

import re
from html import unescape

import numpy as np
import pytest

import corridor_lib as cl
from corridor_lib import views
from corridor_lib.views.plan_page import plan_page


def text_of(plan):
    return unescape(re.sub(r"<img.*?>", "", plan_page(plan).decode().partition("<body>")[2]))


def table_of(plan):
    """For each heading of the table of sensors, its cells, ends left out."""
    rows = re.findall(r"<tr.*?</tr>", text_of(plan).partition("</table>")[0], flags=re.S)
    header, _, *cells, _ = (re.findall(r"<t[hd]>(.*?)</t[hd]>", row) for row in rows)
    return {heading: [row[i] for row in cells] for i, heading in enumerate(header)}


def test_the_decision_comes_first_and_the_reading_notes_last(simulated):
    text = text_of(cl.optimize(simulated.sites(), 6))
    parts = "missed by", "cannot see between", "Even spacing", "Where the sensors go"
    parts += "The station at 28", "Expected error", "Source: simulated_readings.csv"
    places = [text.index(part) for part in parts]
    assert places == sorted(places)


def test_a_measured_table_gives_each_loss_but_no_stretch():
    sites = cl.load_example("i405")
    plan = cl.optimize(sites, 6)
    table = table_of(plan)
    without = [cl.expected_error(sites, np.delete(plan.positions, i)) for i in range(6)]
    assert table["Miss if removed"] == [f"{(e / 6.311) ** 0.5:.1f} mph" for e in without]
    assert table["Error if removed"] == [f"{e / plan.expected_error - 1:+.1%}" for e in without]
    assert "Free to move" not in table and "stretch" not in text_of(plan)


def test_the_page_and_its_figure_have_the_rivals_of_the_summary():
    plan = cl.optimize(cl.load_example("i405"), 6)
    assert plan._rows()["fair rival"] in text_of(plan)
    drawn = views.plan_figure(plan)
    assert "Even spacing gives 241.6" in drawn.description and "gives 171.7" in drawn.description
    strips = [label.get_text() for label in drawn.figure.axes[0].get_yticklabels()]
    assert strips == ["plan", "even spacing", "fair rival"]


def test_the_page_says_when_a_plan_leans_on_the_midpoint_charge():
    plan = cl.optimize(cl.two_bottlenecks().sites(range(0, 41, 2)), 2)
    assert text_of(plan).count(plan._rows()["caution"]) == 1


def test_only_sensors_that_are_not_yet_fixed_have_a_stretch():
    sites = cl.Corridor(20, 0, cl.PowerLaw(1, 2)).sites(np.linspace(0, 20, 101))
    table = table_of(cl.optimize(sites, 2, keep=[10], forbid=np.arange(10.2, 19.9, 0.2)))
    assert table["Free to move"] == ["4.2 to 5.8", ""]  # 150 + 2 d² stays under 151.5.
    assert "Miss if removed" not in table


def test_the_page_explains_only_the_columns_that_it_has():
    sites = cl.Corridor(20, 0, cl.PowerLaw(1, 2)).sites(np.linspace(0, 20, 101))
    one, none = (text_of(cl.optimize(sites, n)) for n in (1, 0))
    assert "is the stretch" in one and "“If removed”" in one
    assert "stretch" not in none and "removed" not in none


def test_a_kept_dead_station_is_named_on_the_page_and_in_the_table(simulated, tmp_path):
    plan = cl.optimize(simulated.sites(at=simulated.mileposts), 2, keep=[20.6])
    cl.save_plan(plan, tmp_path / "p.csv")
    assert "keeps dead stations, which add nothing: 20.6" in text_of(plan)
    assert table_of(plan)["Error if removed"][0] == "+0.0%"
    doubts = [said for said in cl.read_plan(tmp_path / "p.csv").assumptions if "Check" in said]
    assert any("20.6" in said for said in doubts)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("n", [0, 13])
def test_no_sensor_and_no_error_still_make_a_page(simulated, n):
    text = text_of(cl.optimize(simulated.sites(0, [28]), n))
    assert "missed by" in text and not re.search(r"\b(nan|inf)\b", text)
