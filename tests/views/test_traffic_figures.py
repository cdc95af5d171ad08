import subprocess
import sys

import numpy as np
import pytest

import corridor_lib as cl
from corridor_lib import views


def test_the_explorer_shows_the_error_that_the_table_gives():
    explorer = views.traffic_explorer()
    table = cl.read_detectors(cl.example_file("i24_speeds.csv")).sites(q=0)
    error = cl.expected_error(table, [0.56, 1.12, 2.28, 2.84, 3.4])
    assert f"the error is {error:.0f} " in explorer.caption.value


@pytest.mark.filterwarnings("error")
def test_a_plan_with_new_sensors_names_them(simulated):
    sites = simulated.sites(at=np.arange(20, 30.1, 0.5), error="travel time")
    plan = cl.optimize(sites, 2, keep=[23], forbid=np.setdiff1d(sites.mileposts[1:-1], [23, 25]))
    drawn = views.plan_figure(plan, simulated)
    assert "New sensors at 25, with 1 other," in drawn.description and "s²" in drawn.description


def test_the_still_figure_loads_no_pandas():
    code = "from corridor_lib import views; import sys; views.traffic_figure(); print(*sys.modules)"
    result = subprocess.run([sys.executable, "-c", code], capture_output=True, check=True)
    assert b"pandas" not in result.stdout.split()
