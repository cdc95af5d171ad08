import datetime as dt
import re
from base64 import b64decode
from dataclasses import replace
from html import escape

import pytest

import corridor_lib as cl
from corridor_lib import views
from tests.traffic.made_up import PROBES

SMALL = "time,dir,1,2,3\n10:00,N,60,50,65\n10:05,N,60,,65\n"


@pytest.fixture
def desk(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return views.PlanningDesk(cl.example_file("simulated_readings.csv"))


def upload(desk, text, name="mine.csv"):
    file = {"name": name, "type": "", "size": len(text), "content": memoryview(text.encode())}
    desk.upload.set_state(
        {"value": [file | {"last_modified": dt.datetime(2024, 1, 1).timestamp()}]}
    )


def test_controls_set_the_plan(desk, simulated):
    controls = desk.explorer.controls
    assert "Suspect stations still in use: 28" in desk.explorer.caption.value
    controls["exclude"].value, controls["keep"].value = "28", "26.9, 29.2"
    controls["n"].value, controls["q"].value = 4, "0.2"
    expected = cl.optimize(simulated.sites(0.2, [28]), 4, keep=[26.9, 29.2])
    assert desk.plan.positions.tolist() == expected.positions.tolist()
    desk.test.click()
    assert "outages as they happened" in desk.outcome.value
    controls["n"].value = 5
    assert desk.outcome.value == ""


@pytest.mark.filterwarnings("error")
def test_every_budget_draws(desk):
    for n in 0, 1, desk.explorer.controls["n"].max:
        desk.explorer.controls["n"].value = n
        assert desk.plan.n == n and "expected error" in desk.explorer.caption.value


@pytest.mark.parametrize("typed, message", [("25", "nearest"), ("here", "type mileposts")])
def test_a_bad_milepost_leaves_no_stale_plan_to_save(desk, tmp_path, typed, message):
    desk.explorer.controls["keep"].value = typed
    desk.save.click()
    assert message in desk.explorer.caption.value and "no plan" in desk.outcome.value
    assert not list(tmp_path.iterdir())


def test_upload_and_path_replace_the_readings(desk, write):
    upload(desk, SMALL + "10:00,S,20,20,20\n", "<i>.csv")
    assert "&lt;i&gt;.csv: the rows mix roads" in desk.report.value
    with pytest.raises(ValueError, match="could not be read"):
        _ = desk.plan
    desk.direction.value = "N"
    assert desk.readings.outage.tolist() == [0, 0.5, 0]
    desk.path.value = f'"{write(SMALL.replace("1,2,3", "4,5,6"))}"'
    assert desk.readings.mileposts.tolist() == [4, 5, 6]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("text", ["time,1\n10:00,50\n", "time,1,2\n10:00,50,60\n"])
def test_a_road_without_a_choice_is_refused(desk, text):
    upload(desk, text)
    assert "between two ends" in desk.report.value


@pytest.mark.filterwarnings("error")
def test_a_long_road_keeps_its_panels(desk):
    upload(desk, f"time,{','.join(map(str, range(1, 81)))}\n10:00{',50' * 80}\n")
    assert min(ax.get_position().height for ax in desk.explorer.stage.figure.axes) > 0.08


def test_the_same_upload_or_path_is_read_again(desk, write):
    path = write(SMALL.replace("1,2,3", "4,5,6"))
    for _ in range(2):
        upload(desk, SMALL)
        assert desk.readings.mileposts.tolist() == [1, 2, 3]
        desk.path.value = str(path)
        assert desk.readings.mileposts.tolist() == [4, 5, 6]
    write(SMALL.replace("1,2,3", "7,8,9"))
    desk.again.click()
    assert desk.readings.mileposts.tolist() == [7, 8, 9]


@pytest.mark.parametrize("fault", [MemoryError(), KeyboardInterrupt(), OSError("<disk>")], ids=repr)
def test_no_fault_leaves_a_stuck_or_stale_screen(desk, monkeypatch, fault):
    def fail(*_, **__):
        raise fault

    for name in "replay", "plan_page", "read_detectors":
        monkeypatch.setattr(f"corridor_lib.views.desk.{name}", fail)
    for button in desk.test, desk.save, desk.download:
        desk.outcome.value = ""
        button.click()
        assert type(fault).__name__ in desk.outcome.value and "<disk>" not in desk.outcome.value
    monkeypatch.setattr("corridor_lib.views.desk_explorer.optimize", fail)
    desk.explorer.controls["n"].value = 2
    assert type(fault).__name__ in desk.explorer.caption.value and desk.explorer.plan is None
    desk.again.click()
    assert type(fault).__name__ in desk.report.value


def test_an_unknown_home_folder_is_explained(desk):
    desk.name.value = "~data/plan"
    desk.save.click()
    assert "no folder" in desk.outcome.value
    desk.path.value = "~data/april"
    assert "Not done" in desk.report.value


@pytest.mark.filterwarnings("error")
def test_new_sensors_join_every_station_in_use(desk, simulated):
    controls = desk.explorer.controls
    controls["exclude"].value, controls["n"].value = "28", 2
    controls["between"].value, controls["error"].value = True, "travel time"
    built = simulated.sites(exclude=[28]).mileposts[1:-1]
    at = [tenths / 10 for tenths in range(200, 301)]
    best = cl.optimize(simulated.sites(None, [28], at=at, error="travel time"), 15, keep=built)
    assert desk.plan.positions.tolist() == best.positions.tolist()
    assert "New sensors at" in desk.explorer.caption.value and controls["keep"].disabled
    desk.test.click()
    assert "No sensor stood at" in desk.outcome.value
    controls["between"].value = False
    assert desk.plan.n == 2 and not desk.plan.sites.new


def test_probe_data_are_planned_with_a_chosen_q(desk, simulated, monkeypatch):
    probes = replace(simulated, report=PROBES)
    monkeypatch.setattr("corridor_lib.views.desk.read_detectors", lambda *_, **__: probes)
    desk.again.click()
    assert "measured" not in desk.explorer.controls["q"].options
    assert "choose a q" in desk.explorer.caption.value
    desk.explorer.controls["n"].value, desk.explorer.controls["between"].value = 2, True
    assert len(desk.plan.positions) == 2 and not desk.plan.keep


def test_a_download_holds_the_plan_and_writes_nothing(desk, tmp_path, write):
    desk.name.value = 'a"b'
    desk.download.click()
    links = dict(re.findall(r'download="(.*?)" href="data:.*?,(.*?)"', desk.outcome.value))
    assert list(links) == ["a&quot;b.csv", "a&quot;b.html"] and not list(tmp_path.iterdir())
    saved = cl.read_plan(write(b64decode(links["a&quot;b.csv"])))
    assert saved.positions.tolist() == desk.plan.positions.tolist()


def downloaded_page(desk):
    desk.download.click()
    return b64decode(re.findall(r'href="data:.*?,(.*?)"', desk.outcome.value)[1]).decode()


def test_the_page_carries_the_test_until_a_setting_changes(desk, simulated, tmp_path):
    earlier, later = simulated.split()
    rows = cl.replay(cl.optimize(earlier.sites(), 6), later)._rows()
    desk.test.click()
    page = downloaded_page(desk)
    assert "first 5 of the 10 days" in page and all(escape(row) in page for row in rows.values())
    desk.save.click()
    assert (tmp_path / "my_plan.html").read_text(encoding="utf-8") == page
    desk.explorer.controls["n"].value = 5
    assert "later days" not in downloaded_page(desk)


def test_no_control_moves_an_axis(desk):
    def axes():
        found = desk.explorer.stage.figure.axes
        strips = [label.get_text() for label in found[2].get_yticklabels()]
        return strips, [(ax.get_xlim(), ax.get_ylim()) for ax in found]

    first = axes()
    for name, value in {"n": 1, "q": "0.5", "exclude": "20, 30", "between": True}.items():
        desk.explorer.controls[name].value = value
        assert desk.plan.optimal and axes() == first, name


def test_saving_replaces_nothing_unasked(desk, tmp_path):
    assert not list(tmp_path.iterdir())
    (tmp_path / "my_plan.html").write_text("mine")
    desk.save.click()
    assert "exists already" in desk.outcome.value
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]
    desk.replace.value = True
    desk.save.click()
    assert cl.read_plan("my_plan.csv").positions.tolist() == desk.plan.positions.tolist()
    assert "SIMULATED" in (tmp_path / "my_plan.html").read_text(encoding="utf-8")
    assert not desk.replace.value


def test_the_boxes_start_empty(desk):
    boxes = [desk.explorer.controls[name] for name in ("keep", "exclude")]
    assert [box.value for box in boxes] == ["", ""] and all(box.placeholder for box in boxes)


def test_a_suspect_is_left_out_by_a_click_or_by_its_id(desk, simulated):
    box, offer = desk.explorer.controls["exclude"], desk.explorer.suspects[28]
    assert "exclude=" not in desk.report.value and "leave out stations at" in desk.report.value
    box.value = "21.3"
    offer.click()
    assert box.value == "21.3, 28" and offer.disabled
    expected = cl.optimize(simulated.sites(exclude=[21.3, 28]), 6).expected_error
    for typed in box.value, "sim14 SIM03", "[21.3; SIM14, 28]":
        box.value = typed
        assert desk.plan.expected_error == expected
    box.value = "none"
    assert not offer.disabled and 28 in desk.plan.sites.mileposts


def test_a_number_is_a_milepost_before_it_is_an_id(desk):
    rows = zip((2, 3, 77, 5, 6), range(1, 6), strict=True)
    upload(
        desk, "time,station,milepost,speed\n" + "".join(f"10:00,{i},{x},5{x}\n" for i, x in rows)
    )
    desk.explorer.controls["exclude"].value = "2, 77"
    assert desk.plan.sites.mileposts.tolist() == [1, 4, 5]
    assert "Stations left out: 2, 3." in desk.explorer.caption.value


def test_errors_have_units(desk):
    desk.test.click()
    for said in desk.explorer.caption.value, desk.outcome.value:
        assert re.search(r"\d mph\b", said) and "mph² × mi" in said


def test_an_unknown_column_is_picked_from_a_list(desk):
    upload(desk, "when,LOC,V_X\n10:00,1,60\n10:00,2,50\n10:00,3,65\n")
    assert "the lists above" in desk.report.value and "=" not in desk.report.value[20:]
    for role, name in {"time": "when", "milepost": "LOC", "speed": "V_X"}.items():
        desk.pickers["columns", role].value = name
    assert desk.readings.speeds.tolist() == [[60, 50, 65]]
    upload(desk, SMALL)
    assert not desk.pickers and desk.readings.mileposts.tolist() == [1, 2, 3]


def test_any_other_advice_can_be_typed_as_an_option(desk):
    rows = (f"2024-01-01 10:0{x},{x},5{x}\n2024-01-01 10:1{x},{x},60\n" for x in (1, 2, 3))
    upload(desk, "time,milepost,speed\n" + "".join(rows))
    said = desk.report.value + (desk.explorer.caption.value if desk.explorer else "")
    assert "interval=" in said and "the box “options”" in said and "exclude=" not in said
    desk.options.value = "interval=5"
    assert desk.readings.speeds[0].tolist() == [51, 52, 53] and desk.plan.optimal


@pytest.mark.parametrize("typed", ["5", "steps=5", "interval=", "interval=exit()", ")+(1", "**{}"])
def test_options_that_are_not_settings_are_explained(desk, typed):
    desk.options.value = typed
    assert "options must read like" in desk.report.value and desk.explorer is None
