from types import SimpleNamespace

import pytest

from corridor_lib.exact import stopping


@pytest.fixture(autouse=True)
def time_stands_still(monkeypatch):
    """No search here meets its default time limit, or shows progress, on however slow a machine."""
    monkeypatch.setattr(stopping, "time", SimpleNamespace(monotonic=lambda: 0.0))
