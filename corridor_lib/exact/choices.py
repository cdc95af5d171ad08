"""What a planner may do at one site: place no sensor, place one, or leave a kept one there.

All three are one step of the label method. To place no sensor is to place, for nothing, one that
always fails. So both passes treat a site's choices alike, and all at once.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._support.validate import Array
from ..model.problem import Problem


class Choices(NamedTuple):
    """For each choice: the chance that a sensor ``works`` at the site, that it ``fails`` (or is
    not there), and the ``cost`` in new sensors. Each is a column, so it combines with a row."""

    works: Array
    fails: Array
    cost: NDArray[np.intp]


def site_choices(problem: Problem, stack: int = 1) -> list[Choices]:
    """The choices at every site. At an open one, choice m places m sensors, up to ``stack``.

    Only a coarse table stacks sensors. Its last choice never fails, so that it is at least as good
    as any taller stack.
    """
    cost = np.arange(stack + 1)[:, None]
    fails = problem.q[:, None, None] ** cost
    if stack > 1:
        fails[:, -1] = 0
    return [
        Choices(works[1:2], fails[1:2], cost[:1]) if kept else Choices(works, fails, cost)
        for works, fails, kept in zip(1 - fails, fails, problem.kept.tolist(), strict=True)
    ]
