"""The planning desk, by mouse and keyboard alone."""

import nbformat
import pytest

pytest.importorskip("playwright")
from playwright.sync_api import expect

from .test_upload import upload

CELL = """import corridor_lib as cl
from corridor_lib import views
views.PlanningDesk(cl.example_file("simulated_readings.csv"))"""


@pytest.fixture
def desk(lab, open_notebook):
    path = lab.folder / "desk.ipynb"
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    cells = [nbformat.v4.new_code_cell(CELL)]
    nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata=kernel), path)
    notebook = open_notebook(path)
    notebook.run_all()
    yield notebook.page.locator(".corridor-desk")
    assert notebook.errors() == []


def test_a_station_is_left_out_by_typing_or_by_one_click(desk):
    page, picture = desk.page, desk.locator(".corridor-explorer img")
    # JupyterLite's notebook does this to Enter, so that Chromium reports no change of the text.
    page.evaluate(
        """addEventListener("beforeinput", event => {
            if (event.inputType === "insertLineBreak") event.preventDefault() }, true)"""
    )
    expect(desk).to_contain_text("missed by 7.8 mph")
    box = desk.get_by_label("leave out stations at")
    box.click()
    page.keyboard.type("SIM03")
    expect(box).to_have_value("SIM03")
    expect(picture).to_have_css("opacity", "0.25")  # It does not yet follow the box.
    page.keyboard.press("Enter")
    expect(desk).to_contain_text("Stations left out: 21.3.")
    expect(picture).to_have_css("opacity", "1")

    desk.get_by_role("button", name="Leave out 28").click()
    expect(box).to_have_value("SIM03, 28")
    expect(desk).to_contain_text("Stations left out: 21.3, 28.")
    expect(desk).not_to_contain_text("exclude=")

    desk.get_by_label("keep sensors at").fill("29.2")  # With no Enter.
    desk.get_by_role("button", name="Test on later days").click()
    expect(desk).to_contain_text("the kept sensors as they stand")
    expect(desk).to_contain_text("Below are squared errors, in mph² × mi")


def test_columns_are_picked_and_an_option_is_typed(desk, tmp_path):
    rows = (f"2024-01-01 10:{t}{x},{x},{50 + x * x + t}\n" for t in range(3) for x in (1, 2, 3))
    (tmp_path / "odd.csv").write_text("time,LOC,V_X\n" + "".join(rows))
    upload(desk.page, tmp_path / "odd.csv")
    expect(desk.get_by_role("alert")).to_contain_text("the lists above")
    desk.get_by_label("milepost", exact=True).select_option("LOC")
    desk.get_by_label("speed", exact=True).select_option("V_X")
    expect(desk).to_contain_text("can be typed in the box “options”")
    desk.get_by_label("options").fill("interval=10")
    desk.page.keyboard.press("Enter")
    expect(desk).to_contain_text("Sensors at 2 give")
