"""What only sweep format 1 needs: the library as its fingerprints knew it.

Format 1 knew a library function by its module, and a library record by every attribute, the
wording of reports included. A file of that format is compared in those terms, and is then saved
in the present format. Nothing here changes when the library does.
"""

from collections.abc import Callable
from types import FunctionType
from typing import Any

from scipy.interpolate import RegularGridInterpolator

from ..model.interpolation import InterpolatedError
from ..traffic.report import Report
from .fingerprint import Fingerprint
from .parameters import Parameters
from .records import fields_of

MODULES = {
    "bounds": "failure_free_bound informed_bound level_bound",
    "budgets": "Fewest Tradeoff error_by_budget fewest_sensors",
    "continuum_bounds": "bounding_error continuum_bound",
    "corridor": "Corridor Sites",
    "course.exercises": "check",
    "data.detectors": "read_detectors",
    "data.examples": "example_file load_example",
    "data.outage_replay": "replay",
    "data.plan_files": "read_plan save_plan",
    "data.readings": "Readings",
    "data.station_lists": "read_sites",
    "discretization": "discretize",
    "error_functions": "Forgiving PowerLaw Steepening _Scaled",
    "evaluation": "even_spacing expected_error simulate_error",
    "examples": "bottlenecks two_bottlenecks",
    "ihc": "failure_factor ihc_cost",
    "optimum": "optimize",
    "relaxation": "solve_continuum",
    "sweeps.run": "sweep",
    "sweeps.saved": "read_sweep",
    "sweeps.standard": "standard_study",
}
HOME = {name: module for module, names in MODULES.items() for name in names.split()}
KINDS = "", "dead", "suspect", "apart"  # Reports had no other kinds of finding.


class Format1Fingerprint(Fingerprint):
    """The digest that format 1 gave the same value."""

    def _parts(self, value: Any) -> list[Any]:
        parts = super()._parts(value)
        if isinstance(value, InterpolatedError):  # The third part is the object's attributes.
            x = value.mileposts
            ratio = RegularGridInterpolator((x, x), value.ratio)
            parts[2] = {"_ratio": ratio, "_ends": (x[0], x[-1]), "exponent": value.exponent}
        return parts

    def _library_function(self, function: FunctionType) -> list[Any]:
        name = function.__code__.co_qualname
        return [f"corridor_lib.{HOME.get(name.partition('.')[0])}", name]

    def _library_record(self, record: Any) -> list[Any]:
        if isinstance(record, Report):
            record = Report(tuple(found for found in record.findings if found.kind in KINDS))
        return [type(record), *fields_of(record).items()]


def fingerprints(function: Callable[..., Any], grid: Parameters) -> dict[str, set[str]]:
    """What a file of format 1 holds, if it is a sweep of this ``function`` over this ``grid``."""
    return {
        "function": {Format1Fingerprint(function).digest},
        "grid": {Format1Fingerprint([grid.values, grid.labels]).digest},
    }


def has_the_labels(grid: Parameters, study: dict[str, str], rows: dict[int, Any]) -> bool:
    """Whether the file's rows look like this grid's, where a reworded report could be to blame."""
    return int(study["points"]) == len(grid) and all(
        list(labels.items()) == list(grid.row(point).items()) for point, (labels, _) in rows.items()
    )
