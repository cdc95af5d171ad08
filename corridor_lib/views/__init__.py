"""The lessons' figures and explorers: ``from corridor_lib import views``."""

from typing import TYPE_CHECKING

from .._support.lazy import on_first_use
from .drawing.comparison import comparison_figure
from .drawing.picture import lines
from .lesson00_start_here import design_figure, main_explorer
from .lesson01_sensors_that_fail import gap_error_figure, knockout_explorer
from .lesson02_infinite_homogeneous_corridor import (
    corridor_and_ihc_figure,
    ihc_explorer,
    level_scenarios_figure,
)
from .lesson03_lagrangian_relaxation import price_explorer
from .lesson04_bisection import bisection_explorer
from .lesson05_discretization import discretization_explorer
from .lesson06_from_sites_to_functions import pair_errors_figure, utah_explorer
from .lesson07_lower_bounds import bounds_explorer, chains_figure, jensen_figure
from .lesson08_the_true_optimum import optimum_explorer
from .lesson10_your_own_corridor import plan_figure, readings_figure, replay_figure
from .lesson11_where_errors_come_from import traffic_explorer, traffic_figure

if TYPE_CHECKING:
    from .desk import PlanningDesk
    from .lesson09_parameter_sweeps import heat_map, purchase_explorer
    from .lesson12_sensors_anywhere import anywhere_explorer, trust_map
    from .lesson13_buy_or_repair import fleet_explorer
    from .plan_page import save_plan_page
else:  # These need pandas or data, which the other lessons should not wait for.
    _HOMES = {
        "PlanningDesk": ".desk",
        "heat_map": ".lesson09_parameter_sweeps",
        "purchase_explorer": ".lesson09_parameter_sweeps",
        "anywhere_explorer": ".lesson12_sensors_anywhere",
        "trust_map": ".lesson12_sensors_anywhere",
        "fleet_explorer": ".lesson13_buy_or_repair",
        "save_plan_page": ".plan_page",
    }
    __getattr__, __dir__ = on_first_use(__name__, _HOMES)

__all__ = [
    "PlanningDesk",
    "anywhere_explorer",
    "bisection_explorer",
    "bounds_explorer",
    "chains_figure",
    "comparison_figure",
    "corridor_and_ihc_figure",
    "design_figure",
    "discretization_explorer",
    "fleet_explorer",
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
    "traffic_explorer",
    "traffic_figure",
    "trust_map",
    "utah_explorer",
]
