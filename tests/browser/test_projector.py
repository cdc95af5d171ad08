"""The main explorer can be shown whole on a projector of 1280 by 720 pixels."""

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_notebook

pytest.importorskip("playwright")
from playwright.sync_api import expect

from tools.refresh import METADATA

LONGEST_SENTENCE = """from corridor_lib import views
explorer = views.main_explorer()
explorer.controls["n"].value = 1
explorer.controls["q"].value = 0.9
explorer.controls["peak"].value = 1
explorer"""


def test_the_controls_picture_and_sentence_fit_with_the_switch_off_and_on(lab):
    path = lab.folder / "projector.ipynb"
    nbformat.write(new_notebook(cells=[new_code_cell(LONGEST_SENTENCE)], metadata=METADATA), path)
    notebook = lab.open(path, (1280, 720))
    try:
        notebook.run_all()
        explorer = notebook.page.locator(".corridor-explorer")
        room = notebook.page.locator(".jp-Notebook .jp-WindowedPanel-outer").bounding_box()
        for ticked in False, True:
            explorer.get_by_role("checkbox").set_checked(ticked)
            expect(explorer).to_contain_text("predicted 1,520" if ticked else "predicted 15,200")
            assert explorer.bounding_box()["height"] <= room["height"]
    finally:
        notebook.close()
