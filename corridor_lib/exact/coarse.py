"""A lower bound for a dense table, from a coarse one with only a few of its sites, the *nodes*.

Take any design. A sensor stands a share t of the way from one node to the next. Move it at random:
to the next node with chance t, and back to the first otherwise. On average, each pair of sensors
now costs the coarse table's e, interpolated linearly at both ends of the gap. Lower the coarse
table until that interpolation is nowhere above the true e_jk. Then the average of the moved designs
is no worse than the design itself, and so neither is the best design on the coarse table.

A smooth e needs very little lowering: it falls as the square of the distance between nodes.

Three details make this exact, whatever the table.

- Sensors between the same two nodes move by one shared draw, which keeps their order. They
  part less often than with separate draws, so the interpolation only overstates their cost.
  Several may land on one node, so the coarse table lets them stack.
- A node offers each kind at the least q and the least cost of the sites that can move to it. A
  moved sensor is then taken away with just the chance that restores its own q. That costs no more.
- The ends and the kept sites are nodes, and so are their neighbours. Nothing moves on to them.
"""

from collections.abc import Callable
from dataclasses import replace
from itertools import combinations_with_replacement
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._support.validate import Array
from ..model.problem import NOT_OFFERED, Design, Problem
from .choices import Choices, site_choices
from .labels import label

RARE = 0.03  # A stack that fails as seldom as this may as well count as one that never does.
TALLEST_STACK = 8  # Each further height is one more choice at every node.


class Table(NamedTuple):
    """What a round of the search works on: a problem on the ``nodes``, or on all the sites."""

    problem: Problem
    choices: list[Choices]
    nodes: NDArray[np.intp]
    first_kind: Design  # For each choice here, the choice on all the sites that it begins with.
    loss: float = 0  # About the share by which its optimum lies below the true one.

    def rounded(self, design: Design) -> Design:
        """A design on all the sites, with each sensor moved on to the next node."""
        on_nodes = np.zeros(len(self.nodes), dtype=np.int8)
        on_nodes[self.nodes.searchsorted(np.flatnonzero(design))] = design[design > 0]
        return on_nodes

    def on_all_sites(self, on_nodes: Design) -> Design:
        """A design on the nodes, with only the first sensor of each stack."""
        design = np.zeros(self.nodes[-1] + 1, dtype=np.int8)
        design[self.nodes] = self.first_kind[on_nodes]
        return design


def whole_table(problem: Problem) -> Table:
    kinds = np.arange(problem.cost.shape[1], dtype=np.int8)
    return Table(problem, site_choices(problem), np.arange(len(problem.q)), kinds)


def choose_nodes(problem: Problem, count: int) -> NDArray[np.intp]:
    """About ``count`` sites at even steps, and the ends and kept sites with their neighbours.

    So are the two sites beside each change of cost, if there are few, or a node would be too cheap.
    """
    is_node = np.convolve(~problem.open, [1, 1, 1])[1:-1] > 0
    changes = np.flatnonzero(np.diff(problem.cost, axis=0).any(axis=1))
    if len(changes) < count / 2:
        is_node[changes] = is_node[changes + 1] = True
    is_node[np.linspace(0, len(is_node) - 1, count).round().astype(np.intp)] = True
    return np.flatnonzero(is_node)


def coarse_table(
    problem: Problem, nodes: NDArray[np.intp], good: Design, tick: Callable[[], None]
) -> Table:
    """A table whose optimum is at most the ``problem``'s. Its loss is that of a ``good`` design."""
    e = np.triu(problem.e[np.ix_(nodes, nodes)], 1)
    fails, cost = _least_around(problem.fails, nodes), _least_around(problem.cost, nodes)
    stacks = _stacks(cost.shape[1] - 1, np.median(fails[:, 1:], axis=0).max())
    coarse = replace(
        problem,
        mileposts=problem.mileposts[nodes],
        q=_least_around(problem.q, nodes),
        e=e * _lowering(problem, nodes, e, tick),
        kept=problem.kept[nodes],
        fails=np.column_stack([fails[:, stack].prod(axis=1) for stack in stacks]),
        cost=np.column_stack([cost[:, stack].sum(axis=1) for stack in stacks]),
    )
    heights = np.array([len(stack) for stack in stacks])
    coarse.fails[:, heights == heights[-1]] = 0  # So they are as good as any taller stack.
    coarse.cost[np.ix_(coarse.kept, heights > 1)] = NOT_OFFERED
    first_kind = np.array([stack[0] for stack in stacks], dtype=np.int8)
    table = Table(coarse, site_choices(coarse), nodes, first_kind)
    true = label(problem.fails[nodes, table.rounded(good)], e)[-1]
    lowered = label(coarse.q_of(table.rounded(good)), coarse.e)[-1]
    return table._replace(loss=float(1 - lowered / true) if true else 1)


def _stacks(kinds: int, q: float) -> list[tuple[int, ...]]:
    """The choices at a node: those of a site, then every stack of 2, of 3, and so on.

    Any greatest height from 2 gives a true bound. This is the least at which a stack seldom fails.
    """
    stacks: list[tuple[int, ...]] = [(choice,) for choice in range(kinds + 1)]
    for height in range(2, TALLEST_STACK + 1):
        stacks += combinations_with_replacement(range(1, kinds + 1), height)
        if q**height <= RARE or len(stacks) > TALLEST_STACK:
            break
    return stacks


def _lowering(
    problem: Problem, nodes: NDArray[np.intp], e: Array, tick: Callable[[], None]
) -> Array:
    """For each pair of nodes, the least ratio of true to interpolated error that it has part in."""
    x, numbers = problem.mileposts, np.arange(len(nodes))
    place = np.interp(x, x[nodes], numbers)  # 2.25 is a quarter of the way to node 3.
    least = np.ones((len(nodes), len(x)))
    for j in range(len(x) - 1):
        tick()
        before, after, t = int(place[j]), int(np.ceil(place[j])), place[j] % 1
        guess = np.interp(place[j + 1 :], numbers, (1 - t) * e[before] + t * e[after])
        true = problem.e[j, j + 1 :]
        ratio = np.divide(true, guess, out=np.ones_like(true), where=guess > true)
        around = least[before : after + 1, j + 1 :]
        np.minimum(around, ratio, out=around)
    return _least_around(least.T, nodes).T


def _least_around(values: NDArray[Any], nodes: NDArray[np.intp]) -> NDArray[Any]:
    """For each node, the least value after the node before it, and before the node after it."""
    starts, stops = np.r_[0, nodes[:-1] + 1], np.r_[nodes[1:], len(values)]
    return np.array([values[a:b].min(axis=0) for a, b in zip(starts, stops, strict=True)])
