"""Write lesson 10's simulated detector file: ``python -m tools.make_simulated``.

The road is invented. Two queues grow back from bottlenecks each afternoon, and the detectors have
the faults of real ones: one is dead, one reads low, three share a cabinet that loses power, and the
"agency" fills each outage with a guess that only the percent observed gives away.
"""

import numpy as np
import pandas as pd

from corridor_lib.traffic.examples import SHIPPED

MILEPOSTS = np.array(
    [20, 20.6, 21.3, 21.9, 22.4, 23, 23.5, 24.1, 24.9, 25.6, 26.2, 26.9, 27.4, 28, 28.6, 29.2, 30]
)
BOTTLENECKS = {23.3: 1.3, 25.2: 0.9}  # The milepost of each, and its queue's usual length.
DEAD, READS_LOW, CABINET = 20.6, 28, (22.4, 23, 23.5)
DAYS = pd.bdate_range("2024-05-06", periods=10)
HOURS = np.arange(15, 19, 1 / 12)
TITLE = "# SIMULATED readings for the course. No real road or detector is behind them.\n"


def speeds(rng: np.random.Generator) -> np.ndarray:
    """One afternoon: a row for each five minutes, a column for each station."""
    speed = np.full((len(HOURS), len(MILEPOSTS)), 66.0)
    for head, length in BOTTLENECKS.items():
        swell = np.exp(-(((HOURS[:, None] - rng.normal(17, 0.25)) / 1.1) ** 2))
        tail = head - length * rng.uniform(0.7, 1.3) * swell
        inside = (
            (1 + np.tanh((MILEPOSTS - tail) / 0.3)) * (1 + np.tanh((head - MILEPOSTS) / 0.3)) / 4
        )
        speed -= 46 * np.minimum(1.5 * swell, 1) * inside
    speed[:, MILEPOSTS == READS_LOW] *= 0.62
    return speed + rng.normal(0, 1.5, speed.shape)


def spell(rng: np.random.Generator, chance: float) -> np.ndarray:
    """With this chance, an outage of half an hour to two hours."""
    start, length = rng.uniform(14.5, 18.5), rng.uniform(0.5, 2)
    return (rng.random() < chance) & (start <= HOURS) & (start + length > HOURS)


def simulate(seed: int = 10) -> pd.DataFrame:
    rng = np.random.default_rng(seed)
    days = []
    for day in DAYS:
        down = np.column_stack([spell(rng, 0.15) for _ in MILEPOSTS])
        down[:, np.isin(MILEPOSTS, CABINET)] |= spell(rng, 0.8)[:, None]
        down[:, [0, -1]] = False
        down[:, MILEPOSTS == DEAD] = True
        speed = np.where(down, rng.normal(62, 0.5, down.shape), speeds(rng))
        speed[:, 1:-1][rng.random((len(HOURS), len(MILEPOSTS) - 2)) < 0.004] = -1
        times = day + pd.to_timedelta(np.round(60 * HOURS), "min")
        columns = {
            "timestamp": np.repeat(times.strftime("%Y-%m-%d %H:%M"), len(MILEPOSTS)),
            "station": [f"SIM{j:02}" for j in range(1, len(MILEPOSTS) + 1)] * len(HOURS),
            "milepost": np.tile(MILEPOSTS, len(HOURS)),
            "speed_mph": speed.round(1).ravel(),
            "pct_observed": np.where(down, 0, 100).ravel(),
        }
        days.append(pd.DataFrame(columns))
    return pd.concat(days, ignore_index=True)


def main() -> None:
    text = TITLE + simulate().to_csv(index=False, lineterminator="\n")
    (SHIPPED / "simulated_readings.csv").write_text(text, "utf-8", newline="\n")


if __name__ == "__main__":
    main()
