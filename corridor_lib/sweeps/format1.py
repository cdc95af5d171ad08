"""What only sweep format 1 needs: the library as its fingerprints knew it.

Format 1 knew a library function by its module, and a library record by every attribute, the
wording of reports included. A file of that format is compared in those terms, and is then saved
in the present format. ``MODULES`` lists the names whose module was not called what it is today.
"""

from types import FunctionType
from typing import Any

from scipy.interpolate import RegularGridInterpolator

from ..model.interpolation import InterpolatedError
from ..traffic.report import Report
from .fingerprint import Fingerprint
from .values import fields_of, is_record

MODULES = {
    "continuum_bounds": "bounding_error continuum_bound",
    "course.exercises": "check",
    "data.detectors": "read_detectors",
    "data.examples": "example_file load_example",
    "data.outage_replay": "replay",
    "data.plan_files": "read_plan save_plan",
    "data.readings": "Readings",
    "data.station_lists": "read_sites",
    "evaluation": "even_spacing",
    "sweeps.run": "sweep",
    "sweeps.saved": "read_sweep",
    "sweeps.standard": "standard_study",
}
HOME = {name: module for module, names in MODULES.items() for name in names.split()}
REWORDED = "milepost, as one site:", "milepost, by averaging:"
KINDS = "", "dead", "suspect", "apart"  # Reports had no other kinds of finding.


class Format1Fingerprint(Fingerprint):
    """The digest that format 1 gave the same value."""

    def _parts(self, value: Any) -> list[Any]:
        if isinstance(value, Report):
            kept = (found for found in value.findings if found.kind in KINDS)
            value = Report(tuple(f._replace(sentence=f.sentence.replace(*REWORDED)) for f in kept))
        if is_record(value):
            return [type(value), *fields_of(value).items()]
        parts = super()._parts(value)
        if isinstance(value, FunctionType) and parts[0] == "corridor_lib":
            name = value.__code__.co_qualname
            home = HOME.get(name.partition(".")[0], value.__globals__["__name__"].split(".")[-1])
            return [f"corridor_lib.{home}", name]
        if isinstance(value, InterpolatedError):  # The third part is the object's attributes.
            x = value.mileposts
            ratio = RegularGridInterpolator((x, x), value.ratio)
            parts[2] = {"_ratio": ratio, "_ends": (x[0], x[-1]), "exponent": value.exponent}
        return parts
