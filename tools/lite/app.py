"""Build JupyterLite around the lessons, so that it needs nothing from another host."""

import hashlib
import json
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

import nbformat

from . import packages

EXTENSIONS = ["@jupyter-widgets/jupyterlab-manager", "@jupyterlite/pyodide-kernel-extension"]
OPENER = "@jupyterlite/application-extension:opener"
SETTINGS = {
    # Lay out every cell, so that the page does not jump as the pictures come into view.
    "@jupyterlab/notebook-extension:tracker": {"windowingMode": "none"},
}
# The part of the pinned JupyterLite that a page loads. A browser test holds the total to this.
INTERFACE_BYTES = 8_100_000


def live_address(lesson: str) -> str:
    """Where the lesson of this name runs, seen from any of the site's folders."""
    return f"../live/lab/index.html?path={lesson}.ipynb"


def build(out: Path, release: Path, lessons: Sequence[Path]) -> int:
    """Make the folder ``out``, and return the bytes that the first lesson downloads from it."""
    with tempfile.TemporaryDirectory() as scratch:
        _run_jupyterlite(Path(scratch), out, lessons)
    at_start, python_bytes = packages.write(release, out / "pyodide")

    config = json.loads((out / "jupyter-lite.json").read_bytes())
    config["jupyter-config-data"]["exposeAppInBrowser"] = True  # For page.js.
    # JupyterLite's own way to open ?path= drops it from the address, so a reload would lose it.
    config["jupyter-config-data"]["disabledExtensions"] = [OPENER]
    config["jupyter-config-data"]["litePluginSettings"][f"{EXTENSIONS[1]}:kernel"] |= {
        "pyodideUrl": "./pyodide/kernel.js",
        "disablePyPIFallback": True,
        "loadPyodideOptions": {"packages": at_start},
    }
    _write_json(out / "jupyter-lite.json", config)

    digests = {path.name: hashlib.sha256(path.read_bytes()).hexdigest() for path in lessons}
    _write_json(out / "lessons.json", digests)
    for name in ("page.js", "copies.js", "running.js", "saving.js", "released.json"):
        shutil.copy(packages.HERE / name, out)
    page = out / "lab" / "index.html"
    bar = (packages.HERE / "bar.html").read_bytes()
    page.write_bytes(page.read_bytes().replace(b"</body>", bar + b"</body>"))
    return INTERFACE_BYTES + python_bytes + lessons[0].stat().st_size


def _run_jupyterlite(scratch: Path, out: Path, lessons: Sequence[Path]) -> None:
    (scratch / "files").mkdir()
    for lesson in lessons:
        # nbformat joins each text's lines. JupyterLite does not, and its table of contents fails.
        _write_json(scratch / "files" / lesson.name, nbformat.read(lesson, as_version=4))
    installed = Path(sys.prefix, "share", "jupyter", "labextensions")
    options = {
        "apps": ["lab"],
        "output_dir": str(out.resolve()),
        "no_sourcemaps": True,
        "no_unused_shared_packages": True,
        "ignore_sys_prefix": ["federated_extensions"],  # Such as nbgrader's.
        "federated_extensions": [str(installed / name) for name in EXTENSIONS],
    }
    _write_json(scratch / "jupyter_lite_config.json", {"LiteBuildConfig": options})
    _write_json(scratch / "overrides.json", SETTINGS)
    command = [sys.executable, "-m", "jupyterlite_core", "build"]
    done = subprocess.run(command, cwd=scratch, capture_output=True)
    if done.returncode:
        log = (done.stdout + done.stderr).decode(errors="replace")
        raise RuntimeError(f"JupyterLite's build failed:\n{log}")


def _write_json(path: Path, value: object) -> None:
    path.write_text(json.dumps(value, indent=2), encoding="utf-8")
