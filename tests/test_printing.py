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
