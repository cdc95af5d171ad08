"""Results print on a stream that lacks most characters, as on Windows with redirected output."""

import io
from contextlib import redirect_stdout

import pytest

import corridor_lib as cl


def printed(value, encoding):
    with redirect_stdout(io.TextIOWrapper(io.BytesIO(), encoding=encoding)) as stream:
        print(value)
    stream.seek(0)
    return stream.read()


@pytest.mark.parametrize(("encoding", "name"), [("cp1252", "omega"), ("utf-8", "ω")])
def test_a_solution_names_its_multiplier(encoding, name):
    solution = cl.solve_continuum(cl.two_bottlenecks(), 20)
    assert f"multiplier {name} 12.2864" in " ".join(printed(solution, encoding).split())


def test_a_report_escapes_a_name_that_the_stream_cannot_take(write):
    readings = cl.read_detectors(write("time,1,2\n08:00,60,50\n08:05,61,52\n", "东.csv"))
    assert "\\u4e1c.csv" in printed(readings, "cp1252")


def test_a_plan_names_its_new_sensors(simulated):
    plan = cl.optimize(simulated.sites(at=[21, 24.321, 29]), n=1)
    assert "new sensors" in repr(plan) and "modelled between stations" in repr(plan)
