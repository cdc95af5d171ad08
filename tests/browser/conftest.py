import pytest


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
