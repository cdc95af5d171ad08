"""Lesson 13: what a budget buys on Utah's I-15, with two kinds of sensor or with one."""

from functools import lru_cache

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .. import Plan, Sensor, load_example, spend
from .drawing.explorer import Draw, Explorer, slider
from .drawing.style import GREY, SITE, SKY, draw_sites, legend, mark_overflow
from .lesson10_your_own_corridor import draw_purchases, kind_look

UTAH = load_example("utah_i15", q=0, exclude=[291.15])
KINDS = "radar", "sturdy"
DEAR = 291, 293  # Between these mileposts, a site costs extra.
LONGEST_BAR = 400  # Only the smallest budgets leave more error than this.
FLEETS = {"both kinds": (0, 1), "radars only": (0,), "sturdy only": (1,)}


def fleet_explorer() -> Explorer:
    """The best purchases for a budget in dollars: of two kinds of sensor, and of each alone."""
    controls = {
        "budget": slider("budget (dollars)", 60_000, 10_000, 120_000, 5_000),
        "extra": slider("extra cost, 291 to 293", 5_000, 0, 10_000, 1_000),
        "radar_price": slider("radar's price", 6_000, 2_000, 10_000, 500),
        "radar_q": slider("radar's q", 0.35, 0, 0.6, 0.01),
        "sturdy_price": slider("sturdy's price", 10_000, 4_000, 20_000, 500),
        "sturdy_q": slider("sturdy's q", 0.08, 0, 0.6, 0.01),
    }
    return Explorer(_fleets_scene, controls, height=3.2)


@lru_cache(maxsize=512)  # A slider of one kind leaves the other kind's own fleet as it was.
def best_fleet(budget: float, extra: float, *kinds: tuple[str, float, float]) -> Plan:
    """The best plan from these ``kinds``, each a name, a price and a q."""
    site_cost = extra * ((DEAR[0] <= UTAH.mileposts) & (UTAH.mileposts <= DEAR[1]))
    sensors = [Sensor(name, price + site_cost, q) for name, price, q in kinds]
    return spend(UTAH, budget, sensors, time_limit=None, progress=False)


def _fleets_scene(figure: Figure) -> Draw:
    roads, bars = figure.subplots(1, 2, width_ratios=[2.4, 1])
    draw_sites(roads, UTAH.mileposts, list(FLEETS))
    roads.axvspan(*DEAR, color=SKY, alpha=0.2, linewidth=0)
    roads.set_xlabel("milepost (miles); the shaded sites cost extra")
    looks = {name: kind_look(i) for i, name in enumerate(KINDS)} | {"site": SITE}
    legend(roads, looks, loc="lower left", bbox_to_anchor=(0, 1))
    bars.set(xlabel="expected error\n(mph² × miles)", ylim=roads.get_ylim(), yticks=[])
    bars.set(xlim=(0, LONGEST_BAR), xticks=[0, LONGEST_BAR / 2, LONGEST_BAR])

    def draw(budget: float, extra: float, **values: float) -> str:
        kinds = [(name, values[f"{name}_price"], values[f"{name}_q"]) for name in KINDS]
        plans = [best_fleet(budget, extra, *(kinds[i] for i in fleet)) for fleet in FLEETS.values()]
        for row, plan in enumerate(plans):
            draw_purchases(roads, plan.bought, KINDS, (), row)
            _draw_bar(bars, row, plan.expected_error)
        bought = list(plans[0].bought.values())
        rule = (f"{price * (1 + q) / (1 - q):,.0f} for {name}" for name, price, q in kinds)
        return (
            f"With both kinds, the best plan buys {bought.count('radar')} radar and "
            f"{bought.count('sturdy')} sturdy, for {plans[0].cost:,.0f} dollars. "
            f"With no extra cost, the rule's K b is {' and '.join(rule)}."
        )

    return draw


def _draw_bar(bars: Axes, row: int, error: float) -> None:
    """A bar with its number after it, or inside it if there is no room."""
    bars.hlines(row, 0, error, color=GREY, linewidth=18)
    mark_overflow(bars, error, row)
    start = error if error < 0.7 * LONGEST_BAR else 0
    bars.text(start, row, f" {error:.1f}", va="center")
