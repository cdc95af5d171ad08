"""What the same money would buy with no search: the best of some rules of thumb.

A rule may first repair the stations that are out most. It then spaces evenly as many sensors of
one kind as it can afford. It may pass over the sites that are dear, or often out.
"""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .._support.arrays import Array, Mask
from ..model.evaluation import expected_error
from ..model.purchases import Spending, affordable, with_q
from .even_designs import fill_gaps, price_bands, q_limits


class Offer(NamedTuple):
    """One kind of sensor, at the sites where it is ``allowed`` because it is cheap enough."""

    kind: str
    cost: Array
    q: Array
    allowed: Mask
    dearest: Mask  # The allowed sites that a lower limit on the price would shut out.
    thrifty: bool  # Whether dearer sites are shut out.


class Spacing(NamedTuple):
    """Even spacing of an ``offer``, which counts on no sensor with a q above ``q_limit``."""

    offer: Offer
    q_limit: float


class Outcome(NamedTuple):
    """What a rule has done: its ``steps`` in words, and each site's purchase, cost and q."""

    steps: tuple[str, ...]
    bought: dict[int, str]
    costs: list[float]
    q: Array  # It is 1 where no sensor stands.

    def buying(self, offer: Offer, sites: list[int], step: str) -> "Outcome":
        if not sites and self.steps:
            return self
        q = self.q.copy()
        q[sites] = offer.q[sites]
        step += ", avoiding dear sites" if offer.thrifty else ""
        bought = self.bought | dict.fromkeys(sites, offer.kind)
        return Outcome((*self.steps, step), bought, [*self.costs, *offer.cost[sites]], q)


def best_rule(
    money: Spending, keep: Sequence[float], forbid: Sequence[float]
) -> tuple[str, Spending]:
    """The name of the rule that does best with this ``money``, and what it buys."""
    rules = _Rules(money, keep, forbid)
    spacings = [*rules.spacings()]
    outcomes = [outcome for _, outcome in spacings]
    errors = [rules.error(outcome) for outcome in outcomes]
    ranked = [spacings[i][0] for i in np.argsort(errors, kind="stable")]
    for offer, repaired in rules.repairs():
        # What is left of the money goes on the same kind, or on the kind that spaces best.
        same_kind = next(spacing for spacing in ranked if spacing.offer.kind == offer.kind)
        for spacing in [same_kind] if same_kind is ranked[0] else [same_kind, ranked[0]]:
            outcomes.append(rules.spaced(repaired, spacing))
            errors.append(rules.error(outcomes[-1]))
    if not outcomes:
        return "buying nothing", replace(money, bought={})
    best = outcomes[int(np.argmin(errors))]
    bought = {float(rules.x[j]): best.bought[j] for j in sorted(best.bought)}
    return ", then ".join(best.steps), replace(money, bought=bought)


class _Rules:
    """The steps that a rule can take. A dead station is an empty site, whether kept or not."""

    def __init__(self, money: Spending, keep: Sequence[float], forbid: Sequence[float]) -> None:
        self.sites, self.budget = money.before, money.budget
        self.x = self.sites.mileposts
        self.standing = np.isin(self.x, keep) & (self.sites.q < 1)
        self.start = Outcome((), {}, [], np.pad(np.where(self.standing, self.sites.q, 1)[1:-1], 1))
        self.offers = []
        for sensor in money.sensors:
            cost, q = sensor._at(self.sites)
            useful = (cost <= self.budget) & (q < self.start.q) & ~np.isin(self.x, forbid)
            for least, most in price_bands(cost[useful]):
                allowed = useful & (cost <= most)
                dearest, thrifty = allowed & (cost >= least), bool((useful & ~allowed).any())
                self.offers.append(Offer(sensor.name, cost, q, allowed, dearest, thrifty))

    def error(self, outcome: Outcome) -> float:
        return expected_error(with_q(self.sites, outcome.q), self.x[1:-1][outcome.q[1:-1] < 1])

    def spacings(self) -> Iterator[tuple[Spacing, Outcome]]:
        """Each way to space new sensors evenly, and what it buys with the whole budget."""
        kinds: set[str] = set()
        for offer in self.offers:
            empty = offer.allowed & ~self.standing
            for limit in q_limits(np.r_[offer.q[empty], self.sites.q[self.standing]]):
                outcome = self.spaced(self.start, Spacing(offer, limit))
                # A dear site counts only if it is bought, so that its price is otherwise no matter.
                if offer.kind not in kinds or offer.dearest[list(outcome.bought)].any():
                    yield Spacing(offer, limit), outcome
            kinds.add(offer.kind)

    def spaced(self, so_far: Outcome, spacing: Spacing) -> Outcome:
        """Divide the longest gaps with as many new sensors as the rest of the money buys."""
        offer, limit = spacing
        counted_on = np.pad(so_far.q[1:-1] <= limit, 1)
        counted_on[list(so_far.bought)] = True
        allowed = offer.allowed & (so_far.q == 1) & (offer.q <= limit)

        def new(count: int) -> list[int]:
            return np.flatnonzero(fill_gaps(self.x, count, counted_on, allowed)).tolist()

        def too_many(count: int) -> bool:
            return not affordable([*so_far.costs, *offer.cost[new(count)]], self.budget)

        cheapest_first = np.sort(offer.cost[allowed]).cumsum()
        most = int((cheapest_first <= 1.001 * self.budget - sum(so_far.costs)).sum())
        count = bisect_left(range(1, most + 1), True, key=too_many)
        return so_far.buying(offer, new(count), f"even spacing of {offer.kind}")

    def repairs(self) -> Iterator[tuple[Offer, Outcome]]:
        """Each way to repair the stations that are out most: all it can, or only the worst."""
        out, seen = self.sites.q, set()
        worst_first = np.argsort(-out, kind="stable")
        for offer in self.offers:
            for stations in self.standing | (out == 1), self.standing:
                for tolerated in -1.0, *q_limits(out[self.standing]):
                    wanted = stations & offer.allowed & (out > tolerated)
                    sites: list[int] = []
                    for j in worst_first[wanted[worst_first]].tolist():
                        if affordable(offer.cost[[*sites, j]], self.budget):
                            sites.append(j)
                    if sites and (offer.kind, *sites) not in seen:
                        seen.add((offer.kind, *sites))
                        step = f"{offer.kind} at the stations that are out most"
                        yield offer, self.start.buying(offer, sites, step)
