"""Run the tests with the oldest or newest dependencies: ``python -m tools.versions oldest``.

The packages go into a throw-away environment. Further arguments are passed to pytest.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import tomllib
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
EXTRAS = ("browser", "dask", "docs", "grading", "materials", "test")


def requirements(oldest: bool) -> list[str]:
    """What the tests need: each package at exactly its declared floor, or free to be newest."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    extras = project["optional-dependencies"]
    declared = project["dependencies"] + [line for extra in EXTRAS for line in extras[extra]]
    return [line.replace(">=", "==") for line in declared] if oldest else declared


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m tools.versions", description=__doc__)
    parser.add_argument("age", choices=["oldest", "newest"])
    options, for_pytest = parser.parse_known_args()
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        venv.create(folder, with_pip=True)
        programs = Path(folder, "Scripts" if os.name == "nt" else "bin")
        environment = os.environ | {"PATH": f"{programs}{os.pathsep}{os.environ['PATH']}"}
        wanted = requirements(oldest=options.age == "oldest")
        for step in (["pip", "install", "--editable", ".", *wanted], ["pytest", *for_pytest]):
            command = [programs / "python", "-m", *step]
            if status := subprocess.run(command, cwd=ROOT, env=environment).returncode:
                return status
    return 0


if __name__ == "__main__":
    sys.exit(main())
