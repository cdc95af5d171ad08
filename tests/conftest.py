from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def shared_data():
    """The folder of real detector files, which are not distributed with the project."""
    folder = Path(__file__).resolve().parents[2] / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("the real detector files are not in ../shared/data")
    return folder
