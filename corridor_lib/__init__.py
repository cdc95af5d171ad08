"""Sensor placement on a freeway when sensors fail: the library behind the course."""

from .corridor import Corridor, Sites
from .data import load_example
from .discretization import discretize
from .error_functions import Forgiving, PowerLaw, Steepening
from .evaluation import Simulation, even_spacing, expected_error, simulate_error
from .examples import two_bottlenecks
from .ihc import failure_factor, ihc_cost
from .relaxation import ContinuumSolution, solve_continuum
from .sweeps import read_sweep, standard_study, sweep

__all__ = [
    "ContinuumSolution",
    "Corridor",
    "Forgiving",
    "PowerLaw",
    "Simulation",
    "Sites",
    "Steepening",
    "discretize",
    "even_spacing",
    "expected_error",
    "failure_factor",
    "ihc_cost",
    "load_example",
    "read_sweep",
    "simulate_error",
    "solve_continuum",
    "standard_study",
    "sweep",
    "two_bottlenecks",
]
