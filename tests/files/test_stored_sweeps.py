"""The first release knew readings by their report too, so a change to it can strand a sweep."""

import os
import subprocess
import sys

import pytest

from tools.release import extract

# A code in row 10 comes long before the first blank, the counts go unused, and a list has twins.
STUDY = """
import sys
import corridor_lib as cl

speeds = {10: "-1", 2000: ""}
rows = (f"{t},{x},{speeds.get(t, 50 + x * t % 7)},9" for t in range(2100) for x in (1, 2, 3))
readings = cl.read_detectors({"a.csv": "\\n".join(["step,mp,speed,volume", *rows]).encode()})
twins = cl.read_sites({"b.csv": b"mp\\n1\\n2\\n2\\n3"}, cl.PowerLaw(1, 2), q=0.2)

def study(n):
    print("computed", n)
    return [cl.optimize(sites, n).expected_error for sites in (readings.sites(), twins)][0]

assert (cl.sweep(study, {"n": [0, 1]}, file="sweep.csv").exception == "").all()
"""


def test_a_sweep_over_a_file_with_codes_and_blanks_resumes(tmp_path, request):
    try:
        extract("5f55044", "corridor_lib", tmp_path)
    except LookupError as error:
        pytest.skip(str(error))

    def computed_by(library):
        paths = os.environ | {"PYTHONPATH": str(library)}
        command = [sys.executable, "-P", "-c", STUDY]
        return subprocess.check_output(command, cwd=tmp_path, env=paths, text=True).count(
            "computed"
        )

    assert computed_by(tmp_path) == 2
    assert computed_by(request.config.rootpath) == 0
