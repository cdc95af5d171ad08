"""A Corridor, Sites, Readings or Plan in another's place gets a ValueError, never a stray error."""

import inspect

import pytest

import corridor_lib as cl
from corridor_lib import views

KINDS = "Corridor", "Sites", "Readings", "Plan"


@pytest.fixture(scope="module")
def records(simulated):
    sites = simulated.sites()
    return dict(
        zip(KINDS, (sites.corridor(), sites, simulated, cl.optimize(sites, 2)), strict=True)
    )


def right_arguments(records, folder):
    """A right value for each required parameter of a public function, by the parameter's name."""
    road, sites, readings, plan = records.values()
    return {
        "road": road,
        "problem": sites,
        "sites": sites,
        "readings": readings,
        "plan": plan,
        "solution": cl.solve_continuum(road, 2),
        "positions": plan.positions,
        "designs": {"best": plan.positions},
        "sensors": [cl.Sensor("loop", 1, 0.1)],
        "path": folder / "plan.csv",
        "series": {"line": [1.0]},
        "x": plan.positions[0],
    }


FUNCTIONS = [
    function
    for module in (cl, views)
    for function in (getattr(module, name) for name in module.__all__)
    if inspect.isfunction(function)
]
TAKES = {"road", "problem", "sites", "readings", "plan", "solution", "result"}
CASES = [
    pytest.param(function, name, id=f"{function.__name__}-{name}")
    for function in FUNCTIONS
    for place, (name, parameter) in enumerate(inspect.signature(function).parameters.items())
    if name in TAKES or (place == 0 and parameter.kind is not parameter.KEYWORD_ONLY)
]


@pytest.mark.parametrize(("function", "name"), CASES)
@pytest.mark.filterwarnings("ignore")
def test_a_record_in_the_wrong_place_is_refused(function, name, records, tmp_path):
    parameters, right = inspect.signature(function).parameters, right_arguments(records, tmp_path)
    required = {
        key: right.get(key, 2)
        for key, p in parameters.items()
        if p.default is p.empty and p.kind is not p.VAR_KEYWORD
    }
    wrong = [kind for kind in KINDS if kind not in str(parameters[name].annotation)]
    for kind in wrong:
        with pytest.raises(ValueError):
            arguments = required | {name: records[kind]}
            function(arguments.pop(next(iter(parameters))), **arguments)
