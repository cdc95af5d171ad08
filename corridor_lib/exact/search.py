"""The search for one budget: a design to beat, then rounds of growing effort until it is proved.

A round has two passes. ``completions`` goes from right to left, and bounds the error still to come
at every site. ``label_method`` goes from left to right, and drops each partial design that this
bound rules out. If it has room for all the rest, the best design is proved. If not, the next round
has more room. A dense table is first bounded through ``coarse`` copies, which are far quicker.

``Search.advance`` gives the order of the work, and the module ``effort`` the amounts.
"""

from collections.abc import Callable
from itertools import islice

from ..model.evaluation import expected_error
from ..model.problem import Design, Problem
from . import effort
from .bounds import informed, levels
from .coarse import Table, choose_nodes, coarse_table, whole_table
from .completions import Completions, cheapest_design, completions
from .labels import TOLERANCE, label_method
from .local_search import shifted, spread, swaps
from .price import Price, saving_per_sensor


class Search:
    """Holds the ``best`` (error, design) so far and a lower ``bound``, both valid at every moment.

    Effort is measured in labels, never in seconds, so a search that finishes gives the same
    answer on a fast machine as on a slow one. ``memory`` is in bytes.
    """

    def __init__(self, problem: Problem, memory: float, tick: Callable[[], None]) -> None:
        self.problem, self._tick = problem, tick
        self._memory = memory / 2  # For each of the two passes.
        first = spread(problem)
        self.best = expected_error(problem.sites, problem.mileposts[first]), first
        self.bound = 0.0 if problem.budget else self.error
        self.lines: list[tuple[float, float]] = []  # (a, b): a - b n bounds any budget n.
        self.rounds = 0
        self.out_of_memory = False
        self._price = Price(0)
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

    def offer(self, design: Design) -> float:
        """Return a design's error. Take it if it beats the best, or ties with fewer sensors."""
        if (design == self.best[1]).all():
            return self.error
        error = expected_error(self.problem.sites, self.problem.mileposts[design])
        if (error, design.sum()) < (self.error, self.best[1].sum()):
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
            self._simple_bound(levels)
            self._correct_price()
            self._swap()
        else:
            self._full_round()
        self.rounds += 1

    def _quick_try(self) -> None:
        """Get a first bound and a first price. On a small table, that is often enough to finish."""
        self._simple_bound(informed)
        if self.proved:
            return
        self._price.value = saving_per_sensor(self.problem, self.best[1], self._tick)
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

    def _swap(self) -> None:
        design = self.best[1]
        tries = 0 if self.proved else effort.swap_tries(self.problem)
        for tried in islice(swaps(self.problem, design, self._tick), tries):
            if (tried != design).any():
                self.offer(design := tried)

    def _simple_bound(self, bound: Callable[[Problem, Callable[[], None]], float]) -> None:
        if effort.simple_bounds_are_quick(self.problem):
            self.bound = max(self.bound, bound(self.problem, self._tick))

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
            self.error,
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
        """Bound the completions at the current price."""
        price = self._price.value = min(self._price.value, self.error)  # No sensor can save more.
        window = effort.window(table, self.best[1])
        ahead = completions(
            table.problem, table.choices, price, width, window, self._memory, self._tick
        )
        self.bound = max(self.bound, ahead.bound(self.problem.budget))
        self.lines.append((ahead.bound(0), price))
        return ahead

    def _buy(self, table: Table, ahead: Completions) -> int:
        """Try the design that the price buys, and correct the price. Return the sensors bought."""
        design, bought = cheapest_design(table.problem, ahead, self._tick)
        design = table.on_all_sites(design)
        self._polish(spread(self.problem, like=design), effort.LATER_SHIFTS)
        if bought < self.problem.budget:
            self.offer(design)
        self._price.correct(bought, self.problem.budget)
        return bought
