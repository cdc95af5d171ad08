"""From lesson 00's page to its first live slider: ``python -m benchmarks.live PYODIDE_FOLDER``.

Each visit is a first one, to a host on loopback that compresses nothing. The peer is the site of
release 4c9998f, built by its own tools. The two take turns, and the best visit of each counts.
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
from tools.browser import chromium
from tools.lite.visit import host, open_lesson

PEER = "4c9998f"
ROUNDS = 3
SLIDER = ".corridor-explorer .noUi-handle"


def first_visit(browser: Browser, folder: Path) -> tuple[float, float]:
    """Seconds and megabytes from the click to the slider."""
    with host(folder) as running, browser.new_context() as context:
        context.set_default_timeout(300_000)
        began = time.perf_counter()
        open_lesson(context, running.address, find_lessons()[0]).page.wait_for_selector(SLIDER)
        return time.perf_counter() - began, running.live_bytes() / 1e6


def main() -> None:
    pyodide = Path(sys.argv[1]).resolve()
    with tempfile.TemporaryDirectory() as scratch, chromium() as browser:
        ours, peer = Path(scratch, "ours"), release.extract(PEER, ".", Path(scratch, "peer"))
        site.build_live(ours, pyodide)
        command = [sys.executable, "-m", "tools.site", "--pyodide", pyodide]
        environment = os.environ | {"PYTHONPATH": str(peer)}
        subprocess.run(command, cwd=peer, env=environment, check=True, stdout=subprocess.DEVNULL)
        sites = {"today": ours, PEER: peer / "build" / "site"}
        rounds = [
            [first_visit(browser, folder) for folder in sites.values()] for _ in range(ROUNDS)
        ]
    best = list(map(min, zip(*rounds, strict=True)))
    print(f"{'':10}{'seconds':>9}{'MB':>7}")
    for name, (seconds, size) in zip(sites, best, strict=True):
        print(f"{name:10}{seconds:9.1f}{size:7.1f}")
    print(f"Today's time is {best[0][0] / best[1][0]:.2f} of the release's.")


if __name__ == "__main__":
    main()
