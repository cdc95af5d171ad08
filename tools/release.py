"""Run a past commit's notebooks on today's library: python -m tools.release [COMMIT] [LESSON ...]

A student's copy of a lesson must keep running. Its outputs may differ, where a wrong number has
been corrected or a message reworded, so only errors count. LESSON is a number such as 07.
"""

import argparse
import io
import os
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
RELEASES = "5f55044", "d9c0e87", "4c9998f"
RELEASED = RELEASES[-1]


def extract(commit: str, folder: str, into: Path) -> Path:
    """Copy a ``folder`` of the project, as it was at ``commit``, and return the copy."""
    command = ["git", "-C", str(ROOT), "archive", "--format=zip", commit, folder]
    try:
        archive = subprocess.run(command, capture_output=True, check=True).stdout
    except (OSError, subprocess.CalledProcessError) as error:
        raise LookupError(f"This needs git, and a clone whose history holds {commit}.") from error
    zipfile.ZipFile(io.BytesIO(archive)).extractall(into)
    return into / folder


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("commit", nargs="?", default=RELEASED)
    parser.add_argument("lessons", nargs="*", default=[""])
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        try:
            folder = extract(options.commit, "notebooks", Path(scratch))
        except LookupError as error:
            parser.error(str(error))
        names = [path.name for path in sorted(folder.glob("*.ipynb"))]
        names = [name for name in names if name.startswith(tuple(options.lessons))]
        if not names:
            parser.error(f"{options.commit} has no lesson {' or '.join(options.lessons)}.")
        command = [sys.executable, "-m", "pytest", "--nbval-lax", "--nbval-current-env", *names]
        today = os.environ | {"PYTHONPATH": str(ROOT)}
        return subprocess.run(command, cwd=folder, env=today).returncode


if __name__ == "__main__":
    sys.exit(main())
