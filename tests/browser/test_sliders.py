"""The main explorer keeps up with a fast hand: it skips values, and ends on the last one."""

from io import BytesIO

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_notebook
from PIL import Image

pytest.importorskip("playwright")
from corridor_lib import views
from tools.frames import picture, record
from tools.refresh import METADATA

from .checks import eventually

# Slowed down, so that the hand outruns the kernel on any computer and a queue would have to show.
SLOW_EXPLORER = """import time
from corridor_lib import views
explorer = views.main_explorer()
explorer.controls["n"].observe(lambda change: time.sleep(0.4), "value")
explorer"""


def press_keys(page, handle):
    handle.focus()
    for key in ["ArrowRight"] * 40 + ["ArrowLeft"] * 7:
        page.keyboard.press(key)


def drag(page, handle):
    handle.hover()
    box = handle.bounding_box()
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    page.mouse.down()
    page.mouse.move(x + 120, y, steps=30)
    page.mouse.move(x + 70, y, steps=15)
    page.mouse.up()


def picture_for(n):
    explorer = views.main_explorer()
    explorer.controls["n"].value = n
    return Image.open(BytesIO(explorer.image.value)).convert("RGB")


@pytest.mark.parametrize("gesture", [press_keys, drag])
def test_the_last_picture_matches_the_last_value_with_no_queue(lab, open_notebook, gesture):
    path = lab.folder / f"{gesture.__name__}.ipynb"
    nbformat.write(new_notebook(cells=[new_code_cell(SLOW_EXPLORER)], metadata=METADATA), path)
    notebook = open_notebook(path)
    notebook.run_all()
    page, explorer = notebook.page, notebook.page.locator(".corridor-explorer")
    handle = explorer.locator(".noUi-handle").first

    def value():
        return round(float(handle.get_attribute("aria-valuenow")))

    start = value()
    recording = record(explorer)
    gesture(page, handle)
    last = value()
    assert last == start + 33 if gesture is press_keys else last > start + 10

    expected = picture_for(last)
    assert eventually(lambda: picture(explorer) == expected)
    page.wait_for_timeout(1500)  # Long enough for stale frames to follow, were there any.
    assert value() == last
    assert picture(explorer) == expected
    log = recording.json_value()
    late = [time for time in log["frames"] if time > log["inputs"][-1]]
    # One on its way to the screen, one being drawn, and the last value's. A queue gives far more.
    assert len(late) <= 3
    assert len(log["frames"]) >= 2, "the picture follows during the gesture, not only after it"
