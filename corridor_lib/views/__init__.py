"""The lessons' figures and explorers: ``from corridor_lib import views``."""

from .bisection import bisection_explorer
from .bounds import bounds_explorer, chains_figure, jensen_figure
from .desk import PlanningDesk
from .detectors import plan_figure, readings_figure, replay_figure
from .discretization import discretization_explorer
from .failures import gap_error_figure, knockout_explorer
from .ihc import corridor_and_ihc_figure, ihc_explorer, level_scenarios_figure
from .interpolation import pair_errors_figure, utah_explorer
from .optimum import optimum_explorer, trust_map
from .overview import design_figure, main_explorer
from .picture import lines
from .plan_page import save_plan_page
from .relaxation import price_explorer
from .sweeps import heat_map, purchase_explorer

__all__ = [
    "PlanningDesk",
    "bisection_explorer",
    "bounds_explorer",
    "chains_figure",
    "corridor_and_ihc_figure",
    "design_figure",
    "discretization_explorer",
    "gap_error_figure",
    "heat_map",
    "ihc_explorer",
    "jensen_figure",
    "knockout_explorer",
    "level_scenarios_figure",
    "lines",
    "main_explorer",
    "optimum_explorer",
    "pair_errors_figure",
    "plan_figure",
    "price_explorer",
    "purchase_explorer",
    "readings_figure",
    "replay_figure",
    "save_plan_page",
    "trust_map",
    "utah_explorer",
]
