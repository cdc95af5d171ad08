"""Each message of ``views`` that says what to pass or type leads to the right result."""

import re
from html import unescape

import pandas as pd
import pytest

import corridor_lib as cl
from corridor_lib import views
from tests.views.test_planning_desk import upload

from .following import MILEPOSTS, ROAD, advised, refusal


def test_a_comparison_on_sites():
    sites = ROAD.sites(MILEPOSTS)
    designs = advised(refusal(views.comparison_figure, ROAD, {}), r"as in (.*)\.")
    said = refusal(views.comparison_figure, sites, designs)
    names = {"comparison_figure": views.comparison_figure, "sites": sites, "designs": designs}
    drawn = advised(said, r"write (.*)\.", **names)
    assert f"{cl.expected_error(ROAD, [2, 4]):.4g}" in drawn.description


def test_lines_and_maps():
    series = advised(refusal(views.lines, [1, 2], [4, 2]), r"as in (.*)\.")
    assert views.lines([1, 2], series).figure.axes[0].lines[0].get_ydata().tolist() == [4, 2]
    table = pd.DataFrame({"q": [0, 0, 0.5, 0.5], "n": [1, 2, 1, 2], "error": [4, 2, 8, 6]})
    assert "DataFrame.pivot" in refusal(views.heat_map, table.assign(note="text"))
    drawn = views.heat_map(table.pivot(index="q", columns="n", values="error"))
    assert {"4", "2", "8", "6"} == {text.get_text() for text in drawn.figure.axes[0].texts}


@pytest.fixture(scope="module")
def desk():
    return views.PlanningDesk({"small.csv": b"time,1,2,3\n10:00,60,50,65\n"})


def test_the_desks_boxes_for_mileposts(desk):
    upload(desk, "time,10,12.5,13,14,20\n10:00,60,50,40,65,70\n")
    keep, caption = desk.explorer.controls["keep"], desk.explorer.caption
    keep.value = "here"
    keep.value = re.search("such as (.*), or ids", caption.value)[1]
    assert desk.plan.positions.tolist() == [12.5, 14]
    keep.value = "12.9"
    keep.value = re.search(r"nearest is at milepost (.*)\.", caption.value)[1]
    assert desk.plan.keep == (13,)


def test_the_desks_box_for_stations_to_leave_out(desk):
    upload(desk, "time,0,1,2,3\n10:00,60,40,,72\n10:05,60,40,,72\n10:10,60,,50,72\n")
    said = desk.explorer.caption.value
    desk.explorer.controls["exclude"].value = re.search("Add (.*) to the box “leave out", said)[1]
    assert desk.plan.sites.e[0, -1] == pytest.approx(1.5 * 24**2)


def test_the_desks_names_for_a_file(desk, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    upload(desk, "time,1,2,3\n10:00,60,50,65\n")
    (tmp_path / "taken.csv").write_text("mine")
    for name, said in ("", "Type a name"), ("taken", "Type another name"), ("free", "Saved"):
        desk.name.value = name
        desk.save.click()
        assert said in desk.outcome.value
    assert cl.read_plan("free.csv").positions.tolist() == [2]


def test_the_desks_options(desk):
    upload(desk, "time,1,2,3\n10:00,60,50,65\n10:01,62,52,67\n")
    desk.options.value = "5"
    desk.options.value = re.search("read like (.*), not", unescape(desk.report.value))[1]
    speeds = desk.readings.speeds.tolist()
    desk.options.value = ""
    assert speeds == [[61, 51, 66]]


def test_a_station_list_is_uploaded_with_its_readings(desk):
    files = {"list.csv": "station,milepost\nA,0\nB,1\nC,3\n"}
    files["speeds.csv"] = "time,station,speed\n10:00,A,60\n10:00,B,40\n10:00,C,72\n"
    for name, advice in zip(files, ("upload the readings with it", "be uploaded"), strict=True):
        upload(desk, files[name], name)
        assert advice in desk.report.value
    about = {"type": "", "size": 0, "last_modified": 0}
    both = [about | {"name": name, "content": memoryview(files[name].encode())} for name in files]
    desk.upload.set_state({"value": both})
    assert desk.plan.sites.e[0, -1] == pytest.approx(1.5 * 24**2)


def test_another_layout_is_given_to_the_desk_as_a_dataframe(desk):
    upload(desk, "when,LOC,V_X\n10:00,0,60\n10:00,1,40\n10:00,3,72\n")
    assert "give a DataFrame to views.PlanningDesk" in desk.report.value
    frame = pd.DataFrame({"time": "10:00", "milepost": [0, 1, 3], "speed": [60, 40, 72]})
    assert views.PlanningDesk(frame).plan.sites.e[0, -1] == pytest.approx(1.5 * 24**2)
