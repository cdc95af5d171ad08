"""The lessons' figures and explorers: ``from corridor_lib import views``."""

from .failures import gap_error_figure, knockout_explorer
from .ihc import corridor_and_ihc_figure, ihc_explorer, level_scenarios_figure
from .overview import design_figure, main_explorer
from .picture import lines

__all__ = [
    "corridor_and_ihc_figure",
    "design_figure",
    "gap_error_figure",
    "ihc_explorer",
    "knockout_explorer",
    "level_scenarios_figure",
    "lines",
    "main_explorer",
]
