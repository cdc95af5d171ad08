"""Keeping track of the units that files state. None is converted, and none is assumed."""

import math
from dataclasses import dataclass, field

from ...traffic.report import Notes
from ..tables import cells
from ..tables.raw_table import RawTable


@dataclass
class Unit:
    """The unit of one quantity, such as 'speeds', across all the files."""

    quantity: str
    allowed: tuple[str, ...]
    _stated: dict[str, str] = field(default_factory=dict)  # Each unit, and a file that states it.
    _tables: dict[str, bool] = field(default_factory=dict)

    def see(self, unit: str | None, table: str) -> None:
        self._tables[table] = self._tables.get(table, False) or unit in self.allowed
        if unit in self.allowed:
            self._stated.setdefault(str(unit), table)

    def milepost(self, cell: str, table: RawTable) -> float:
        """Read a milepost, and see its unit."""
        milepost, unit = cells.position(cell, table.decimal)
        if not math.isnan(milepost):
            self.see(unit or table.implied.get("unit"), table.name)
        return milepost

    def speed(self, cell: str, table: RawTable) -> float:
        """Read a speed, and see its unit."""
        speed, unit = cells.quantity(cell, table.decimal, self.allowed)
        self.see(unit, table.name)
        return speed

    def finish(self, notes: Notes) -> str | None:
        """The one unit stated, if any. Two are refused."""
        if len(self._stated) > 1:
            found = " and ".join(f"{unit} in {table}" for unit, table in self._stated.items())
            raise ValueError(f"The {self.quantity} are in {found}. Convert them to one unit first.")
        unit = next(iter(self._stated), None)
        if unit is None:
            notes.say(
                "read", f"No unit is stated for the {self.quantity}: they are used as written."
            )
            return None
        notes.say("read", f"The {self.quantity} are in {unit}.")
        if silent := [table for table, states in self._tables.items() if not states]:
            notes.say("check", f"{silent[0]} states no unit for the {self.quantity}: is it {unit}?")
        return unit
