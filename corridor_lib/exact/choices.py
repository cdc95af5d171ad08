"""What a planner may do at one site: leave it as it stands, or buy one of the kinds of sensor.

Each is one step of the label method. To place no sensor is to place, for nothing, one that always
fails. So both passes treat a site's choices alike, and all at once.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from .._support.validate import Array
from ..model.problem import NOT_OFFERED, Design, Problem, Units


class Choices(NamedTuple):
    """For each choice on offer: the chance that a sensor ``works`` at the site, that it ``fails``
    (or is not there), and the ``cost``. Each is a column, so it combines with a row. A design
    records the choice by its ``number``."""

    works: Array
    fails: Array
    cost: Units
    number: Design


def site_choices(problem: Problem) -> list[Choices]:
    """The choices at every site."""
    site, number = np.nonzero(problem.cost < NOT_OFFERED)
    fails, cost = problem.fails[site, number, None], problem.cost[site, number, None]
    works, numbers = 1 - fails, number.astype(np.int8)
    edges = site.searchsorted(np.arange(len(problem.q) + 1)).tolist()
    return [Choices(works[a:b], fails[a:b], cost[a:b], numbers[a:b]) for a, b in pairwise(edges)]
