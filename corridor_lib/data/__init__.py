"""From detector files to candidate sites, and from a plan to files that can be handed on."""

from .detectors import read_detectors
from .examples import load_example
from .readings import Readings
from .station_lists import read_sites

__all__ = ["Readings", "load_example", "read_detectors", "read_sites"]
