"""Sensor placement on a freeway when sensors fail: the library behind the course."""

from .bounds import failure_free_bound, informed_bound, level_bound
from .budgets import Fewest, Tradeoff, error_by_budget, fewest_sensors
from .continuum_bounds import bounding_error, continuum_bound
from .corridor import Corridor, Sites
from .data import (
    Readings,
    example_file,
    load_example,
    read_detectors,
    read_plan,
    read_sites,
    replay,
    save_plan,
)
from .discretization import discretize
from .error_functions import Forgiving, PowerLaw, Steepening
from .evaluation import Simulation, even_spacing, expected_error, simulate_error
from .examples import two_bottlenecks
from .ihc import failure_factor, ihc_cost
from .optimum import Plan, optimize
from .relaxation import ContinuumSolution, solve_continuum
from .sweeps import read_sweep, standard_study, sweep

__all__ = [
    "ContinuumSolution",
    "Corridor",
    "Fewest",
    "Forgiving",
    "Plan",
    "PowerLaw",
    "Readings",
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
    "replay",
    "save_plan",
    "simulate_error",
    "solve_continuum",
    "standard_study",
    "sweep",
    "two_bottlenecks",
]
