"""Lesson 10's upload button, from a file on the student's disk to a saved plan."""

import numpy as np
import pandas as pd
import pytest

pytest.importorskip("playwright")
from playwright.sync_api import expect

import corridor_lib as cl
from tools.frames import picture

from .checks import LESSONS

MILEPOSTS = [701.0, 701.5, 702.25, 703.0, 704.5, 705.0, 706.75]


def upload(page, path):
    with page.expect_file_chooser() as chooser:
        page.locator("button.widget-upload").click()
    chooser.value.set_files(path)


def test_a_bad_upload_is_explained_and_a_good_one_is_planned_and_saved(open_notebook, tmp_path):
    times = pd.date_range("2024-03-04", periods=600, freq="5min", name="time")
    speeds = np.random.default_rng(0).uniform(40, 70, (len(times), len(MILEPOSTS)))
    speeds[::9, 3] = np.nan
    good, bad = tmp_path / "my road.csv", tmp_path / "shopping.csv"
    pd.DataFrame(speeds.round(1), times, MILEPOSTS).to_csv(good)
    bad.write_text("fruit,colour\n" + "apple,red\n" * 1_500_000)  # Past Jupyter's usual 10 MB.

    notebook = open_notebook(next(path for path in LESSONS if path.name.startswith("10_")))
    notebook.run_all()
    page = notebook.page
    desk = page.locator(".jp-OutputArea", has=page.locator("button.widget-upload"))
    explorer = desk.locator(".corridor-explorer")
    before = picture(explorer)

    upload(page, bad)
    expect(desk.get_by_role("alert")).to_contain_text("shopping.csv")
    expect(desk.locator("img:visible")).to_have_count(0)  # No plan for some other file.

    upload(page, good)
    expect(desk).to_contain_text("706.75")
    assert picture(explorer) != before
    n = round(float(explorer.locator(".noUi-handle").first.get_attribute("aria-valuenow")))
    desk.get_by_role("button", name="Save").click()
    expect(desk).to_contain_text("Saved")
    saved = cl.read_plan(notebook.path.with_name("my_plan.csv"))
    expected = cl.optimize(cl.read_detectors(good).sites(), n)
    assert list(saved.positions) == list(expected.positions)

    desk.get_by_label("add new sensors between stations").check()
    expect(explorer).to_contain_text("New sensors at")
    desk.get_by_label("kind of error").select_option("travel time")
    expect(explorer).to_contain_text("The files do not state both units")
    expect(explorer).not_to_contain_text("s²")
    desk.get_by_role("button", name="Download").click()
    with page.expect_download() as download:
        desk.get_by_role("link", name="my_plan.csv").click()
    download.value.save_as(tmp_path / "downloaded.csv")
    added = cl.read_plan(tmp_path / "downloaded.csv")
    assert (len(added.new), added.keep, added.error) == (n, tuple(MILEPOSTS[1:-1]), "travel time")

    desk.get_by_label("or a path").fill(str(cl.example_file("simulated_readings.csv")))
    page.keyboard.press("Enter")
    expect(desk).to_contain_text("SIMULATED")
    upload(page, good)  # The same file as before.
    expect(desk).to_contain_text("706.75")
    assert notebook.errors() == []
