"""Run a function over a grid of parameters and collect the results in a table."""

from .run import sweep
from .saved import read_sweep

__all__ = ["read_sweep", "sweep"]
