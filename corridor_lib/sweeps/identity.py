"""Decide whether a saved sweep is of the study at hand, and if it is not, say why.

A file's heading holds these fingerprints. One from an earlier release lacks some of the last three,
and is compared by those that it has.

============  ================================================================
grid          the parameters' names and values
function      the function's code, and the values that it uses
mentions      both, and the variables of modules and the environment they name
grid_details  ``grid``, with the ``details`` of tables, such as their units
details       ``mentions``, with the same
============  ================================================================
"""

import sys
from typing import Any

from .._support.version import __version__
from .fingerprint import Fingerprint
from .format1 import Format1Fingerprint
from .mentions import Mentions
from .points import Parameters, Study
from .values import is_plain

_PYTHON = f"{sys.version_info.major}.{sys.version_info.minor}"
_AFRESH = "choose another file, or delete this one to start afresh"
_TRUST = f"{_AFRESH}. If its rows still hold, pass trust_file=True"
_RECOMPUTE = (
    "read_sweep(file) gives its rows. To compute them with today's values, choose another file"
)
_UNSEEN_DETAILS = "the names, units, types, attrs and times of tables"
_UNSEEN_MENTIONS = "environment variables and some values in your modules"

Labels = dict[int, dict[str, Any]]  # For each stored point, the labels of its parameters.


class AnotherStudyError(ValueError):
    def __init__(self, cause: str, advice: str) -> None:
        super().__init__(cause, advice)
        self.cause, self.advice = cause, advice


class Identity:
    """Every fingerprint that a study has had.

    A function may change what it refers to, by filling a cache, say, and still be the same study.
    """

    def __init__(self, function: Study, grid: Parameters) -> None:
        self._function, self._grid = function, grid
        self._known: dict[str, set[str]] = {}
        self.update()

    def update(self) -> None:
        """Add the fingerprints that the study has now."""
        study = [self._function, self._grid.values]
        grid, mentions = Fingerprint(self._grid.values), Mentions(study)
        self._has_details = mentions.has_details
        now = {
            "grid": grid,
            "function": Fingerprint(self._function),
            "mentions": mentions,
            "grid_details": Fingerprint(study[1], details=True) if grid.has_details else grid,
            "details": Mentions(study, details=True) if mentions.has_details else mentions,
        }
        for part, fingerprint in now.items():
            self._known.setdefault(part, set()).add(fingerprint.digest)

    def note(self) -> str:
        """What the file's heading keeps."""
        digests = [f"{part}={'+'.join(sorted(known))}" for part, known in self._known.items()]
        return " ".join([*digests, f"python={_PYTHON}", f"library={__version__}"])

    def recognise(self, heading: dict[str, str], rows: Labels, trust: bool) -> str:
        """Raise AnotherStudyError, or return a sentence on what the file is too old to tell."""
        format1 = heading["format"] == "1"
        ours = self._in_format1() if format1 else self._known
        stored = {part: set(heading[part].split("+")) for part in ours if part in heading}
        changed = {part for part in stored if stored[part].isdisjoint(ours[part])}

        if changed & {"grid", "grid_details"}:
            self._check_grid(heading, rows, trust, only_details="grid" not in changed)
        elif changed and not trust:
            raise AnotherStudyError(_function_cause(heading), _TRUST)
        if not format1:
            for part in stored.keys() - changed:
                self._known[part] |= stored[part]
        return self._caution(heading)

    def _in_format1(self) -> dict[str, set[str]]:
        return {
            "grid": {Format1Fingerprint([self._grid.values, self._grid.labels]).digest},
            "function": {Format1Fingerprint(self._function).digest},
        }

    def _check_grid(
        self, heading: dict[str, str], rows: Labels, trust: bool, only_details: bool
    ) -> None:
        """Refuse a grid whose fingerprint differs, unless it may be a mere rewording, on trust."""
        if only_details:
            cause = "a table in its grid had other names, units, types, attrs or times"
            raise AnotherStudyError(cause, _RECOMPUTE)
        objects = [name for name, axis in self._grid.values.items() if not all(map(is_plain, axis))]
        if not objects or not self._fits(heading, rows, but_for=objects):
            raise AnotherStudyError("its grid has other parameters, values or order", _AFRESH)
        cause = f"its grid had another value of {' or '.join(objects)}{_correction(heading)}"
        if heading["format"] != "1" or not self._fits(heading, rows, but_for=[]):
            raise AnotherStudyError(cause, _RECOMPUTE)
        if not trust:
            raise AnotherStudyError(f"{cause}, or only the wording of a report", _TRUST)

    def _fits(self, heading: dict[str, str], rows: Labels, but_for: list[str]) -> bool:
        """Whether the grid has the file's size, and gives its rows the labels that they have."""
        size = int(heading["parameters"]), int(heading["points"])
        if size != (len(self._grid.values), len(self._grid)):
            return False
        for point, stored in rows.items():
            ours = self._grid.row(point)
            if list(stored) != list(ours):
                return False
            # By repr, 1 is not 1.0, and NaN is NaN.
            if any(repr(stored[name]) != repr(ours[name]) for name in ours if name not in but_for):
                return False
        return True

    def _caution(self, heading: dict[str, str]) -> str:
        unseen = []
        if "mentions" not in heading:
            unseen.append(_UNSEEN_MENTIONS)
        if "details" not in heading and self._has_details:
            unseen.append(_UNSEEN_DETAILS)
        if not unseen:
            return ""
        return (
            f"An earlier release wrote it, and did not record {', or '.join(unseen)}. "
            "Start afresh if you have changed those since."
        )


def _function_cause(heading: dict[str, str]) -> str:
    if heading["python"] != _PYTHON:
        return f"its function ran in Python {heading['python']} and cannot be compared"
    return f"the function's code, or a value that it uses, has changed{_correction(heading)}"


def _correction(heading: dict[str, str]) -> str:
    """The other possible cause of a changed value, if this release did not write the file."""
    if heading.get("library") == __version__:
        return ""
    return (
        f". Another release wrote it, so if you changed nothing, corridor_lib {__version__} may "
        "have corrected a table that the study holds"
    )
