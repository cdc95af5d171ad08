"""The search for one budget: a design to beat, then rounds of growing effort until it is proved.

A round has two passes. ``completions`` goes from right to left, and bounds the error still to come
at every site. ``label_method`` goes from left to right, and drops each partial design that this
bound rules out. If it has room for all the rest, the best design is proved. If not, the next round
has more room. A dense table is first bounded through ``coarse`` copies, which are far quicker.

``Search.advance`` gives the order of the work, and the module ``effort`` the amounts.
"""

import math
from collections.abc import Callable
from dataclasses import replace

from ..model.problem import Design, Problem
from . import effort
from .coarse import Table, choose_nodes, coarse_table, whole_table
from .completions import Completions, cheapest_design, completions
from .labels import TOLERANCE, label_method
from .local_search import shifted, spread
from .price import corrected, saving_per_sensor


class Search:
    """Holds the ``best`` (error, design) so far and a lower ``bound``, both valid at every moment.

    Effort is measured in labels, never in seconds, so a search that finishes gives the same
    answer on a fast machine as on a slow one. ``memory`` is in bytes.
    """

    def __init__(self, problem: Problem, memory: float, tick: Callable[[], None]) -> None:
        self.problem, self._tick = problem, tick
        self._memory = memory / 2  # For each of the two passes.
        first = spread(problem)
        self.best = problem.error_of(first), first
        self.bound = 0.0 if problem.budget >= problem.cheapest else self.error
        self.lines: list[tuple[float, float]] = []  # (a, b): a - b n bounds any budget n.
        self.rounds = 0
        self.out_of_memory = False
        self._price = 0.0
        self._ceiling = math.inf  # A design with this error or more is of no interest.
        self._level = 0  # How many rounds have run out of room.
        self._node_counts = effort.node_counts(problem)  # For the coarse tables still to try.

    @property
    def error(self) -> float:
        return self.best[0]

    @property
    def proved(self) -> bool:
        return self.bound >= self.error * (1 - TOLERANCE)

    @property
    def finished(self) -> bool:
        return self.proved or self.out_of_memory

    @property
    def cost(self) -> int:
        return self.problem.cost_of(self.best[1])

    def offer(self, design: Design) -> float:
        """Return a design's error. Take it if it is within the budget, and is better or cheaper."""
        if (design == self.best[1]).all():
            return self.error
        error, cost = self.problem.error_of(design), self.problem.cost_of(design)
        if cost <= self.problem.budget and (error, cost) < (self.error, self.cost):
            self.best = error, design
        return error

    def advance(self) -> None:
        """Do one more round, unless the search is finished."""
        self._tick()
        if self.finished:
            return
        if self.rounds == 0:
            self._polish(self.best[1], effort.FIRST_SHIFTS)
        elif self.rounds == 1:
            self._quick_try()
        elif self.rounds == 2:
            self._correct_price()
        else:
            self._full_round()
        self.rounds += 1

    def economize(self) -> None:
        """Replace a proved design by the cheapest that is as good.

        Usually one more search shows that any less money does worse. If not, bisect on the budget.
        """
        enough, too_little = self.error * (1 + TOLERANCE), -1
        budget = self.cost - 1
        while too_little < budget:
            other = Search(replace(self.problem, budget=budget), 2 * self._memory, self._tick)
            other.bound = max([other.bound, *(a - b * budget for a, b in self.lines)])
            other._ceiling = enough * (1 + 2 * TOLERANCE) or math.inf
            if self.rounds > 2:  # Begin with the round that was enough for this search.
                other.rounds, other._price, other._level = self.rounds, self._price, self._level
            while not other.finished and other.bound <= enough < other.error:
                other.advance()
            if other.error <= enough:
                self.best, self.bound = other.best, other.error
                budget = (too_little + self.cost) // 2
            else:
                too_little, budget = budget, self.cost - 1

    def _quick_try(self) -> None:
        """Get a first price. On a small table, one round at that price is often enough."""
        self._price = saving_per_sensor(self.problem, self.best[1], self._tick)
        if len(self.problem.q) <= effort.QUICK_SITES:
            self._both_passes(whole_table(self.problem), effort.QUICK)

    def _full_round(self) -> None:
        """Both passes. Next comes a finer table if this one was solved, and more effort if not."""
        solved = self._both_passes(self._table(), effort.effort_at(self._level))
        if solved and self._node_counts:
            del self._node_counts[0]
        else:
            self._level += 1

    def _polish(self, design: Design, tries: int) -> None:
        """Shift the sensors of a design for as long as that helps."""
        error = self.offer(design)
        for _ in range(tries):
            design = shifted(self.problem, design, self._tick)
            before, error = error, self.offer(design)
            if error >= before * (1 - TOLERANCE):
                break

    def _table(self) -> Table:
        """The coarsest table that is still worth trying.

        It is built afresh each time, because a search for every budget may be waiting its turn.
        """
        while self._node_counts:
            nodes = choose_nodes(self.problem, self._node_counts[0])
            table = coarse_table(self.problem, nodes, self.best[1], self._tick)
            if self._worth_trying(table):
                return table
            del self._node_counts[0]
        return whole_table(self.problem)

    def _worth_trying(self, table: Table) -> bool:
        """Whether the optimum of this table would close about half of the gap, or more."""
        return table.loss <= effort.GREATEST_LOSS and (
            2 * table.loss * self.error <= self.error - self.bound
        )

    def _correct_price(self) -> None:
        table, budget = self._table(), self.problem.budget
        for _ in range(effort.PRICE_TRIES):
            if self.proved:
                return
            bought = self._buy(table, self._backward(table, effort.PRICE_WIDTH))
            if abs(bought - budget) <= effort.FAIR * budget:
                return

    def _both_passes(self, table: Table, labels: effort.Effort) -> bool:
        """One round. Return whether it reached the optimum of the table."""
        ahead = self._backward(table, labels.backward)
        if self.proved:
            return True
        room = effort.forward_room(table, self._memory)
        width = min(room, effort.forward_width(table, labels))
        final = width == room and labels.backward == effort.ROUNDS[-1].backward
        bound, solved = label_method(
            table.problem,
            ahead,
            min(self.error, self._ceiling),
            width,
            width if final else labels.spare,
            lambda design: self.offer(table.on_all_sites(design)),
            self._tick,
        )
        self.bound = max(self.bound, bound)
        if not self.proved:
            self._buy(table, ahead)
        self.out_of_memory = final and not solved
        return solved

    def _backward(self, table: Table, width: int) -> Completions:
        """Bound the completions at the current price. No sensor is worth the whole error."""
        price = self._price = min(self._price, self.error / self.problem.usual_cost)
        window = effort.window(table, self.best[1])
        ahead = completions(
            table.problem, table.choices, price, width, window, self._memory, self._tick
        )
        self.bound = max(self.bound, ahead.bound(self.problem.budget))
        self.lines.append((ahead.bound(0), price))
        return ahead

    def _buy(self, table: Table, ahead: Completions) -> int:
        """Try the design that the price buys, and correct the price. Return the design's cost."""
        design = cheapest_design(table.problem, ahead, self._tick)
        bought, design = table.problem.cost_of(design), table.on_all_sites(design)
        self._polish(spread(self.problem, like=design), effort.LATER_SHIFTS)
        if bought < self.problem.budget:
            self.offer(design)
        self._price = corrected(self._price, bought, self.problem)
        return bought
