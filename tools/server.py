"""Start a private JupyterLab on loopback, and talk to it."""

import json
import os
import subprocess
import sys
import tempfile
import time
import urllib.request
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from corridor_lib.course.launcher import SERVER_OPTIONS, SETTINGS

PATIENCE = 300  # Seconds that a server may take to start.


def private_environment(home: Path) -> dict[str, str]:
    """Environment variables that keep Jupyter away from the user's own settings and kernels."""
    names = ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR")
    return os.environ | {name: str(home / name.lower()) for name in names}


def wait_for_server(process: subprocess.Popen, environment: dict[str, str]) -> dict:
    """Wait until a server started in a private environment answers, and return its details."""
    deadline = time.monotonic() + PATIENCE
    while process.poll() is None and time.monotonic() < deadline:
        for file in Path(environment["JUPYTER_RUNTIME_DIR"]).glob("jpserver-*.json"):
            try:
                server = json.loads(file.read_text(encoding="utf-8"))
                request(server, "api/status")
                return server
            except (OSError, ValueError):  # The file is half written, or the port not yet open.
                pass
        time.sleep(0.1)
    raise RuntimeError(f"JupyterLab did not start (exit status {process.returncode})")


def request(server: dict, path: str, method: str = "GET") -> bytes:
    """Call the server's REST interface."""
    headers = {"Authorization": f"token {server['token']}"}
    call = urllib.request.Request(server["url"] + path, headers=headers, method=method)
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with direct.open(call, timeout=60) as response:
        return response.read()


def write_settings(environment: dict[str, str], theme: str) -> None:
    settings = {
        "apputils-extension/themes": {"theme": f"JupyterLab {theme.title()}"},
        # By default only the cells in view are laid out, and a check would miss the others.
        "notebook-extension/tracker": {"windowingMode": "none"},
    }
    for name, values in settings.items():
        folder = Path(environment["JUPYTER_CONFIG_DIR"], "lab", "user-settings", "@jupyterlab")
        file = folder / f"{name}.jupyterlab-settings"
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text(json.dumps(values), encoding="utf-8")
    # nbgrader is installed for the tests, but a student has none of its menus.
    file = Path(environment["JUPYTER_CONFIG_DIR"], "labconfig", "page_config.json")
    file.parent.mkdir()
    file.write_text(json.dumps({"disabledExtensions": {"@jupyter/nbgrader": True}}), "utf-8")


@contextmanager
def serve(theme: str) -> Iterator[dict]:
    """Serve an empty scratch folder, with this interpreter as the kernel."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        home = Path(scratch)
        folder, log = home / "course", home / "server.log"
        folder.mkdir()
        environment = private_environment(home) | {"JUPYTER_CONFIG_PATH": SETTINGS}
        write_settings(environment, theme)
        command = [
            *(sys.executable, "-m", "jupyterlab", "--no-browser", *SERVER_OPTIONS),
            "--ServerApp.port_retries=200",
            "--LabApp.expose_app_in_browser=True",
            "--LabApp.extension_manager=readonly",
        ]
        with log.open("w") as output:
            process = subprocess.Popen(
                command, cwd=folder, env=environment, stdout=output, stderr=subprocess.STDOUT
            )
        try:
            try:
                server = wait_for_server(process, environment)
            except RuntimeError as error:
                error.add_note(log.read_text(errors="replace"))
                raise
            yield server
        finally:
            process.terminate()
            process.wait()
