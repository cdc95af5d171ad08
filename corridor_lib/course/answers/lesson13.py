"""Buy or repair."""

from ... import Sites, expected_error, failure_factor, two_bottlenecks
from ...views.lesson13_buy_or_repair import best_fleet
from ..exercises import Exercise


def _worth(sites: Sites, j: int) -> float:
    """What the error gains as station j's q goes from 0 to 1, which it does in a straight line."""
    tables = (Sites(sites.mileposts, [*sites.q[:j], q, *sites.q[j + 1 :]], sites.e) for q in (0, 1))
    perfect, dead = (expected_error(table, sites.mileposts[1:-1]) for table in tables)
    return dead - perfect


def _break_even(radar: float, sturdy: float) -> float:
    """The site cost at which the two prices are equal, once each has its weight."""
    return (10_000 * sturdy - 4_000 * radar) / (radar - sturdy)


def _first_price() -> float:
    """The explorer's first price at which no radar is bought."""
    prices, sturdy = range(6_000, 10_001, 500), ("sturdy", 10_000, 0.08)
    plans = ((price, best_fleet(60_000, 5_000, ("radar", price, 0.35), sturdy)) for price in prices)
    return next(price for price, plan in plans if "radar" not in plan.bought.values())


_ROAD = two_bottlenecks(lambda x: 0.1 + x / 100).sites([0, 7, 12, 20, 31, 40])

EXERCISES = {
    "13.1": Exercise(
        lambda sites, j: (1 - sites.q[j]) * _worth(sites, j),
        {
            "That is the worth of a perfect sensor. This one is already out at times.": _worth,
            "That is what a repair saves, not retiring.": lambda s, j: s.q[j] * _worth(s, j),
        },
        cases=[(_ROAD, 1), (_ROAD, 3), (_ROAD, 4)],
    ),
    "13.2": Exercise(
        lambda: _break_even(*failure_factor([0.35, 0.08], 2)),
        {
            "That compares the prices of a working sensor, b / (1 - q). The rule uses K b.": (
                lambda: _break_even(1 / (1 - 0.35), 1 / (1 - 0.08))
            ),
        },
    ),
    "13.3": Exercise(
        _first_price,
        {"There the plan for both kinds still has a radar.": lambda: _first_price() - 500},
    ),
}
