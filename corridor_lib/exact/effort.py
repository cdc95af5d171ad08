"""How hard each round of the search tries.

Nothing here decides whether a bound is true, only how soon it is tight. The numbers were tuned on
the cases of ``benchmarks.optimum``.
"""

from typing import NamedTuple

import numpy as np

from ..model.problem import Design, Problem
from .coarse import Table
from .labels import CROWDED


class Effort(NamedTuple):
    """How many labels the two passes of a round may keep at a site."""

    backward: int  # The time of this pass goes as the square.
    forward: int  # For up to FULL_WIDTH_SITES. On a larger table each costs more, so it has fewer.
    spare: int  # For a forward pass that has run out of room, and so lost the proof.


ROUNDS = (
    Effort(backward=22, forward=1_000, spare=30),  # This is enough for most small tables.
    Effort(backward=36, forward=3_000, spare=50),
    Effort(backward=72, forward=12_000, spare=50),
    Effort(backward=128, forward=40_000, spare=250),
    Effort(backward=200, forward=80_000, spare=2_000),
    Effort(backward=432, forward=160_000, spare=8_000),
)
GROWTH = 4  # After the last of the ROUNDS, the forward pass alone grows, by this factor a round.
FULL_WIDTH_SITES = 64
LEAST_FORWARD = 256  # However large the table.
LEAST_WINDOW = 32  # In sites. A backward label also spans ten usual gaps, and three longest gaps.

DENSE_SITES = 256  # A table of more than this size skips the first round, and gets coarse copies.
NODES_PER_SENSOR = (8, 12, 18, 27, 40)  # In those copies. Each has half the loss of the last.
GREATEST_LOSS = 0.03  # A copy that takes off a greater share of the error is too rough to help.

FIRST_SHIFTS, LATER_SHIFTS = 3, 12  # The most times that one design is shifted.


def effort_at(level: int) -> Effort:
    """The effort of a round, from level 0 up."""
    beyond = max(0, level + 1 - len(ROUNDS))
    backward, forward, spare = ROUNDS[level - beyond]
    return Effort(backward, GROWTH**beyond * forward, GROWTH**beyond * spare)


def node_counts(problem: Problem) -> list[int]:
    """The sizes of the coarse copies to try. None has more than half of the sites.

    They are for counts only. With several kinds or costs, the whole table proved quicker.
    """
    size = len(problem.q)
    dense = size > DENSE_SITES and problem.is_count
    counts = [per_sensor * (problem.sensors + 1) for per_sensor in NODES_PER_SENSOR]
    return [count for count in counts if dense and 2 * count <= size]


def forward_width(table: Table, effort: Effort, memory: float) -> tuple[int, bool]:
    """The width of a forward pass, and whether it is all that fits in ``memory`` bytes."""
    size = len(table.nodes)
    wanted = max(LEAST_FORWARD, int(min(1, FULL_WIDTH_SITES / size) ** 2 * effort.forward))
    # Between comparisons the labels crowd beyond the width, and then each makes every choice.
    alive = CROWDED * table.problem.cost.shape[1]
    floats = 3 * size + 32  # A label is three rows of the table at once, and some single numbers.
    room = max(1, int(memory / (alive * floats * np.dtype(float).itemsize)))
    return min(wanted, room), room <= wanted


def window(table: Table, best: Design) -> int:
    """How many sites back a backward label must reach, judging by the ``best`` design so far."""
    size = len(table.nodes)
    sensors = np.flatnonzero(table.problem.placed(table.rounded(best)))
    longest = np.diff(np.r_[0, sensors, size - 1]).max()
    return int(min(size, max(LEAST_WINDOW, 10 * table.problem.usual_gap, 3 * longest)))
