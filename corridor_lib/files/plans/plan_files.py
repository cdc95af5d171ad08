"""What a plan's file holds: its columns, and the record that they read back as."""

from dataclasses import dataclass, field

from ..._support.arrays import Array
from ..._support.display import Summary
from ...model.purchases import amount
from ...traffic.data_sites import modelled_rows
from ...traffic.report import listing

# Columns are read by name, so their order is for the eye: the long assumptions come last.
COLUMNS = (
    *("role", "new", "milepost", "name", "bought", "cost", "q", "unit", "budget", "expected_error"),
    *("lower_bound", "gap", "optimal", "error_kind", "error_unit", "plan_format", "assumptions"),
)
# The format that first had a column. Format 2 is for errors that are modelled between stations,
# and format 3 for a plan in money, whose budget is an amount.
SINCE = {"new": 2, "error_kind": 2, "error_unit": 2, "bought": 3, "cost": 3}
STALE = "The expected error, the bound and the gap are no longer this plan's."


@dataclass(frozen=True, repr=False, eq=False)
class SavedPlan(Summary):
    """A plan read from its file. ``names`` and ``q`` go with ``positions``.

    If its errors were modelled between stations, ``error`` names their kind, and ``new`` holds the
    mileposts, ends included, where a sensor must be built. A plan in money has ``new`` too, with
    what is ``bought``, as {milepost: name}, and its ``cost``. Then ``n`` only counts its sensors.
    """

    positions: Array
    names: tuple[str, ...]
    q: Array
    keep: tuple[float, ...]
    ends: tuple[float, float]
    unit: str | None
    n: int
    expected_error: float
    lower_bound: float
    gap: float
    optimal: bool
    assumptions: tuple[str, ...]
    check: tuple[str, ...]  # Doubts about the file itself, such as signs of an edit.
    new: tuple[float, ...] = field(default=(), kw_only=True)
    error: str | None = field(default=None, kw_only=True)
    error_unit: str | None = field(default=None, kw_only=True)
    bought: dict[float, str] | None = field(default=None, kw_only=True)
    cost: float | None = field(default=None, kw_only=True)

    def _rows(self) -> dict[str, str]:
        rows = {
            "mileposts": listing(self.positions, 30) or "none",
            "expected error": f"{self.expected_error:.6g}",
            "gap": "0: proved optimal" if self.optimal else f"{100 * self.gap:.3g}%",
        }
        if any(STALE in doubt for doubt in self.check):
            rows["expected error"] += " when it was saved: see check"
            rows["gap"] = f"{100 * self.gap:.3g}% when it was saved: see check"
        if self.bought is not None and self.cost is not None:
            rows |= self._purchase_rows(self.bought, self.cost)
        if self.error:
            rows |= modelled_rows(self.new, self.error, self.error_unit)
        if self.check:
            rows["check"] = " ".join(self.check)
        return rows

    def _purchase_rows(self, bought: dict[float, str], cost: float) -> dict[str, str]:
        purchases = [
            f"{name} at {x:.10g} (a repair)" if x in self.keep else f"{name} at {x:.10g}"
            for x, name in bought.items()
        ]
        return {
            "bought": listing(purchases, 30) or "nothing",
            "cost": amount(cost),
            "new sensors": listing(self.new, 30) or "none",
        }
