import os
import subprocess
import sys
from pathlib import Path
from urllib.parse import urlsplit

import pytest

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture(scope="package")
def browser():
    from playwright.sync_api import expect

    from tools.browser import chromium, find_chromium

    if find_chromium() is None:
        pytest.skip(
            "browser tests need Chromium or Chrome: install one, or set CHROMIUM to its path"
        )
    expect.set_options(timeout=60_000)
    with chromium() as running:
        yield running


@pytest.fixture(scope="package")
def lab(browser):
    from tools.browser import jupyterlab

    with jupyterlab(browser) as running:
        yield running


@pytest.fixture
def open_notebook(lab):
    """Open a copy of a notebook in JupyterLab, and close it after the test."""
    opened = []

    def open_copy(path):
        opened.append(lab.open(path if path.parent == lab.folder else lab.copy(path)))
        return opened[-1]

    yield open_copy
    for notebook in opened:
        notebook.close()


@pytest.fixture(scope="package")
def live_site(browser, tmp_path_factory):
    """The site with JupyterLite in it, on a host of its own."""
    if not os.environ.get("PYODIDE"):
        pytest.skip("the live course needs Pyodide: set the variable PYODIDE to its folder")
    pytest.importorskip("jupyterlite_core")
    pytest.importorskip("myst_nb")
    pytest.importorskip("sphinx_revealjs")
    from tools.lite.visit import host

    out = tmp_path_factory.mktemp("host") / "course"
    # A page's warning is for test_site.py to report.
    code = "import sys, tools.site as site; site.build_live(*map(site.Path, sys.argv[1:]))"
    subprocess.run([sys.executable, "-c", code, out, os.environ["PYODIDE"]], cwd=ROOT, check=True)
    with host(out) as running:
        yield running


@pytest.fixture
def visitor(browser, live_site):
    """A browser that has never seen the site. It must ask nothing of any other host."""
    addresses = []
    with browser.new_context() as context:
        context.set_default_timeout(300_000)
        context.on("request", lambda request: addresses.append(urlsplit(request.url)))
        yield context
    ports = {address.port for address in addresses if address.scheme.startswith("http")}
    assert ports == {urlsplit(live_site.address).port}
