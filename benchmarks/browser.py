"""Key press to painted picture, in JupyterLab in Chromium: ``python -m benchmarks.browser``.

Lesson 00 is run with two cells added for comparison: its figure rebuilt by ``interact``, and a
slider that only swaps finished pictures, which is the cost of Jupyter and the browser alone.
"""

from pathlib import Path

import nbformat
import numpy as np
from nbformat.v4 import new_code_cell
from playwright.sync_api import Locator

from tools.browser import chromium, jupyterlab
from tools.frames import record

LESSON = Path(__file__).resolve().parents[1] / "notebooks" / "00_start_here.ipynb"
ROUNDS = 3
KEYS = ["ArrowRight"] * 8 + ["ArrowLeft"] * 8

REBUILT = """
import ipywidgets, matplotlib.pyplot as plt
from corridor_lib.views import lesson00_start_here as overview
from corridor_lib.views import main_explorer
from corridor_lib.views.drawing.picture import house_style

model = main_explorer()

def rebuild(n):
    with house_style():
        size = model.stage.figure.get_size_inches()
        figure = plt.figure(figsize=size, dpi=100, layout="constrained")
        overview._scene(figure)(**model.values | {"n": n})
        plt.show()

start = model.values["n"]
ipywidgets.interactive(rebuild, n=ipywidgets.IntSlider(start, min=1, max=60)).add_class("rebuilt")
"""
SWAPPED = """
finished = {}
for n in range(start, start + 9):
    model.controls["n"].value = n
    finished[n] = model.image.value
knob, image = ipywidgets.IntSlider(start, max=60), ipywidgets.Image(value=finished[start])
knob.observe(lambda change: setattr(image, "value", finished[change.new]), "value")
ipywidgets.VBox([knob, image]).add_class("swapped")
"""


def delays(box: Locator) -> list[float]:
    """Milliseconds from each key press on the first slider until its picture is on screen."""
    page, handle = box.page, box.locator(".noUi-handle").first
    box.evaluate("box => box.scrollIntoView()")
    handle.focus()
    page.wait_for_timeout(500)
    log, measured = record(box), []
    for key in KEYS:
        log.evaluate("log => { log.painted.length = 0 }")
        page.keyboard.press(key)
        page.wait_for_function("log => log.painted.length", arg=log)
        measured.append(log.evaluate("log => log.painted[0] - log.inputs.at(-1)"))
        page.wait_for_timeout(100)
    return measured


def main() -> None:
    lesson = nbformat.read(LESSON, 4)
    lesson.cells += [new_code_cell(REBUILT), new_code_cell(SWAPPED)]
    cases = {
        "main explorer": ".corridor-explorer",
        "rebuilt by interact": ".rebuilt",
        "finished pictures swapped": ".swapped",
    }
    times: dict[str, list[float]] = {name: [] for name in cases}
    with chromium() as browser, jupyterlab(browser) as lab:
        nbformat.write(lesson, lab.folder / LESSON.name)
        notebook = lab.open(lab.folder / LESSON.name)
        notebook.run_all()
        if errors := notebook.errors():
            raise RuntimeError(errors[0])
        for _ in range(ROUNDS):  # The cases take turns, so a busy spell slows them alike.
            for name, selector in cases.items():
                times[name] += delays(notebook.page.locator(selector).first)
        print(
            f"Key press to picture, {ROUNDS * len(KEYS)} presses each, Chromium {browser.version}"
        )
    print(f"{'':28}{'median ms':>10}{'90% ms':>10}{'/ explorer':>12}")
    for name, values in times.items():
        median, slow = np.percentile(values, [50, 90])
        print(
            f"{name:28}{median:10.0f}{slow:10.0f}{median / np.median(times['main explorer']):12.2f}"
        )


if __name__ == "__main__":
    main()
