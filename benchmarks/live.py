"""From lesson 00's page to its first live slider: ``python -m benchmarks.live PYODIDE_FOLDER``.

Each visit is a first one, to a host on loopback that compresses nothing. The peer is the site of
release d9c0e87, built by its own tools, whose visitor chooses Run All Cells as soon as it works.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from playwright.sync_api import Browser

from corridor_lib.course.launcher import find_lessons
from tools import release, site
from tools.browser import PANEL, chromium
from tools.lite.visit import host, open_lesson

PEER = "d9c0e87"
ROUNDS = 2
SLIDER = ".corridor-explorer .noUi-handle"


def first_visit(browser: Browser, folder: Path, menus: list[str]) -> tuple[float, ...]:
    """Seconds, clicks and megabytes to the slider, and the pixels that the page has scrolled."""
    with host(folder) as running, browser.new_context() as context:
        context.set_default_timeout(300_000)
        began = time.perf_counter()
        page = open_lesson(context, running.address, find_lessons()[0]).page
        page.wait_for_function(f"window.jupyterapp && {PANEL}?.sessionContext?.session?.kernel")
        for name in menus:
            page.get_by_role("menuitem", name=name, exact=True).click()
        page.wait_for_selector(SLIDER)
        seconds = time.perf_counter() - began
        scrolled = page.locator(".jp-WindowedPanel-outer").evaluate("pane => pane.scrollTop")
        return seconds, 1 + len(menus), running.live_bytes() / 1e6, scrolled


def main() -> None:
    pyodide = Path(sys.argv[1]).resolve()
    with tempfile.TemporaryDirectory() as scratch, chromium() as browser:
        ours, peer = Path(scratch, "ours"), release.extract(PEER, ".", Path(scratch, "peer"))
        site.build_live(ours, pyodide)
        command = [sys.executable, "-m", "tools.site", "--pyodide", pyodide]
        environment = os.environ | {"PYTHONPATH": str(peer)}
        subprocess.run(command, cwd=peer, env=environment, check=True, stdout=subprocess.DEVNULL)
        cases = {"today": (ours, []), PEER: (peer / "build" / "site", ["Run", "Run All Cells"])}
        rounds = [[first_visit(browser, *case) for case in cases.values()] for _ in range(ROUNDS)]
    best = list(map(min, zip(*rounds, strict=True)))
    print(f"{'':10}{'clicks':>8}{'seconds':>9}{'MB':>7}{'scrolled px':>13}")
    for name, (seconds, clicks, size, scrolled) in zip(cases, best, strict=True):
        print(f"{name:10}{clicks:8}{seconds:9.1f}{size:7.1f}{scrolled:13.0f}")
    print(f"Today's time is {best[0][0] / best[1][0]:.2f} of the release's.")


if __name__ == "__main__":
    main()
