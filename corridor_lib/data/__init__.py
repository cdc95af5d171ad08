"""From detector files to candidate sites, and from a plan to files that can be handed on."""

from .detectors import read_detectors
from .examples import example_file, load_example
from .outage_replay import replay
from .plan_files import read_plan, save_plan
from .readings import Readings
from .station_lists import read_sites

__all__ = [
    "Readings",
    "example_file",
    "load_example",
    "read_detectors",
    "read_plan",
    "read_sites",
    "replay",
    "save_plan",
]
