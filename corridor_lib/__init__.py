"""Sensor placement on a freeway when sensors fail: the library behind the course.

    model/       what the problem is, and what a design costs
    continuum/   the thesis's method: approximate, relax, bisect, discretize
    exact/       beyond the thesis: tight bounds, the optimum, and refining a design

Those three need only NumPy and SciPy. The rest serve them, and load when first used:

    traffic/     from speeds to q and e
    files/       agencies' files in, plans out
    sweeps/      a study over a grid of parameters
    views/       the lessons' figures and explorers
    course/      the exercises' checks, and the launcher
"""

from typing import TYPE_CHECKING

from ._support.lazy import on_first_use
from ._support.version import __version__ as __version__
from .continuum.bounds import bounding_error, continuum_bound
from .continuum.discretization import discretize
from .continuum.ihc import failure_factor, ihc_cost
from .continuum.relaxation import ContinuumSolution, solve_continuum
from .exact.bounds import failure_free_bound, informed_bound, level_bound
from .exact.budgets import Fewest, Tradeoff, error_by_budget, fewest_sensors
from .exact.money import spend
from .exact.optimum import Plan, optimize
from .exact.refining import refine
from .examples import two_bottlenecks
from .model.corridor import Corridor, Sites
from .model.error_functions import Forgiving, PowerLaw, Steepening
from .model.evaluation import Simulation, expected_error, simulate_error
from .model.purchases import Sensor
from .model.spacing import even_spacing

if TYPE_CHECKING:
    from .files.plans.reading import read_plan
    from .files.plans.saving import save_plan
    from .files.readings.read_detectors import read_detectors
    from .files.readings.read_sites import read_sites
    from .sweeps.run import sweep
    from .sweeps.saved import read_sweep
    from .sweeps.standard import standard_study
    from .traffic.examples import example_file, load_example
    from .traffic.readings import Readings
    from .traffic.replay import replay
else:  # Hidden from type checkers, which would otherwise accept any misspelt name.
    _HOMES = {
        "read_plan": ".files.plans.reading",
        "save_plan": ".files.plans.saving",
        "read_detectors": ".files.readings.read_detectors",
        "read_sites": ".files.readings.read_sites",
        "sweep": ".sweeps.run",
        "read_sweep": ".sweeps.saved",
        "standard_study": ".sweeps.standard",
        "example_file": ".traffic.examples",
        "load_example": ".traffic.examples",
        "Readings": ".traffic.readings",
        "replay": ".traffic.replay",
    }
    __getattr__, __dir__ = on_first_use(__name__, _HOMES)

__all__ = [
    "ContinuumSolution",
    "Corridor",
    "Fewest",
    "Forgiving",
    "Plan",
    "PowerLaw",
    "Readings",
    "Sensor",
    "Simulation",
    "Sites",
    "Steepening",
    "Tradeoff",
    "bounding_error",
    "continuum_bound",
    "discretize",
    "error_by_budget",
    "even_spacing",
    "example_file",
    "expected_error",
    "failure_factor",
    "failure_free_bound",
    "fewest_sensors",
    "ihc_cost",
    "informed_bound",
    "level_bound",
    "load_example",
    "optimize",
    "read_detectors",
    "read_plan",
    "read_sites",
    "read_sweep",
    "refine",
    "replay",
    "save_plan",
    "simulate_error",
    "solve_continuum",
    "spend",
    "standard_study",
    "sweep",
    "two_bottlenecks",
]
