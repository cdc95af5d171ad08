"""Buy or repair."""

from ... import Sites, expected_error, failure_factor, two_bottlenecks
from ...views.lesson13_buy_or_repair import best_fleet
from ..exercises import Exercise


def _change(sites: Sites, j: int, old: float, new: float) -> float:
    """What the error gains when station j's q goes from ``old`` to ``new``."""

    def error(q_j: float) -> float:
        q = [*sites.q[:j], q_j, *sites.q[j + 1 :]]
        return expected_error(Sites(sites.mileposts, q, sites.e), sites.mileposts[1:-1])

    return error(new) - error(old)


def _break_even(radar: float, sturdy: float) -> float:
    """The site cost at which the two prices are equal, once each has its weight."""
    return (10_000 * sturdy - 4_000 * radar) / (radar - sturdy)


def _first_price_without_radars() -> float:
    def buys_a_radar(price: int) -> bool:
        plan = best_fleet(60_000, 5_000, ("radar", price, 0.35), ("sturdy", 10_000, 0.08))
        return "radar" in plan.bought.values()

    return next(price for price in range(6_000, 10_001, 500) if not buys_a_radar(price))


_ROAD = two_bottlenecks(lambda x: 0.1 + x / 100).sites([0, 7, 12, 20, 31, 40])

EXERCISES = {
    "13.1": Exercise(
        lambda sites, j: _change(sites, j, sites.q[j], 1),
        {
            "That is the worth of a perfect sensor. This one is already out at times.": (
                lambda sites, j: _change(sites, j, 0, 1)
            ),
            "That is what a perfect repair saves. Retiring takes q up to 1.": (
                lambda sites, j: _change(sites, j, 0, sites.q[j])
            ),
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
        _first_price_without_radars,
        {
            "There the plan for both kinds still has a radar.": (
                lambda: _first_price_without_radars() - 500
            ),
        },
    ),
}
