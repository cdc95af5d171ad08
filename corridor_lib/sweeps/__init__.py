"""Run a function over a grid of parameters and collect the results in a table."""

from .run import sweep
from .saved import read_sweep
from .standard import standard_study

__all__ = ["read_sweep", "standard_study", "sweep"]
