"""Write the shipped real data: ``python -m tools.make_examples DATA_FOLDER``.

The folder holds ``utah_i15_speed.csv``, ``i24/`` and ``pems_i405n/``; docs/examples.md says where
they are from. Of I-405, only figures computed from the readings are written, never a reading.

The residuals' last digits depend on the machine's matrix products. Do not commit a change in those
alone: a stored sweep over an example would take it for another table.
"""

import argparse
import json
import textwrap
from pathlib import Path

import numpy as np
import pandas as pd

import corridor_lib as cl
from corridor_lib.traffic.examples import CORRIDORS, SHIPPED
from corridor_lib.traffic.outages import consistent_variogram
from corridor_lib.traffic.pair_errors import residuals

UTAH = "Utah I-15: 13 days from 2019-08-05, every 5 minutes, in miles and mph."
UTAH_CREDIT = (
    "Yuan, Zhang, Yang and Zhe (2021), Transportation Research Part B 146:88-110, and Yuan, "
    "Wang and Yang (2021), IEEE Transactions on Intelligent Transportation Systems 23(9), "
    "through the GitHub repository UMD-Mtrail/Field-data-for-macroscopic-traffic-flow-model "
    "(MIT), commit aec034e."
)
UTAH_NOTES = (
    "Real detector speeds on Utah I-15. Credit: Yuan and others (2021).",
    UTAH,
    f"Credit: {UTAH_CREDIT}",
    "Terms: the MIT licence. The authors ask that work which uses the data cite both papers.",
)
I24_NOTES = (
    "Real camera speeds on Tennessee I-24. Credit: I-24 MOTION (Gloudemans and others 2023).",
    "Westbound lane 1 on one morning. Each speed is the mean over 0.04 mile and one minute. "
    "Miles count from the downstream end, so the traffic moves towards 0.",
    "Credit: Gloudemans, Wang, Ji, Zachar, Barbour, Hall, Cebelak, Smith and Work (2023), I-24 "
    "MOTION: An instrument for freeway traffic science, Transportation Research Part C "
    "155:104311, through the GitHub repository junyi9/wave-analysis-at-scale (MIT, copyright "
    "2025 Junyi Ji), commit 8467f41.",
    "Terms: the I-24 MOTION use agreement allows academic and commercial use and derived "
    "products, and its terms pass on to them. Cite that paper in published work. Make no "
    "attempt to identify or harm anyone. There is no warranty.",
)
EXAMPLES = {
    "utah_i15": ("utah_i15_speed.csv", UTAH, UTAH_CREDIT),
    "i405": (
        "pems_i405n",
        "California I-405 North: 22 weekdays of April 2019, 10:00 to 20:55, every 5 minutes, "
        "in miles and mph.",
        "Caltrans PeMS, District 12, through the GitHub repository asu-trans-ai-lab/cbi_plus "
        "(MIT), commit 68be436.",
    ),
}


def tables(readings: cl.Readings) -> dict[str, object]:
    """The stations, and figures of the live ones from which any subset's pair errors follow."""
    live = readings.outage < 1
    x, speeds = readings.mileposts[live], readings.speeds[:, live]
    return {
        "mileposts": readings.mileposts.tolist(),
        "names": readings.names,
        "outage": readings.outage.tolist() if readings.outage.any() else None,
        "residuals": [block.tolist() for block in residuals(x, speeds)],
    }


def utah_speeds(folder: Path) -> pd.DataFrame:
    speeds = pd.read_csv(folder / "utah_i15_speed.csv", index_col="elapsed_min")
    speeds.index = pd.Timestamp("2019-08-05") + pd.to_timedelta(speeds.index, "min")
    return speeds.rename(columns=float)


def i24_speeds(folder: Path) -> pd.DataFrame:
    """The mean of the valid cells, each 0.02 mile by 4 seconds, in blocks of 2 by 15."""
    feet_a_second = np.load(folder / "i24" / "westbound_lane1_2024-05-17.npy").astype(float)
    blocks = np.ma.masked_invalid(feet_a_second).reshape(100, 2, 240, 15)
    mph = blocks.mean(axis=(1, 3)).filled(np.nan) * 3600 / 5280
    minutes = pd.date_range("2024-05-17 06:00", periods=240, freq="min")
    return pd.DataFrame(mph.T, minutes, 0.04 * np.arange(100))


def write_speeds(name: str, speeds: pd.DataFrame, notes: tuple[str, ...]) -> None:
    comments = "".join(f"# {line}\n" for note in notes for line in textwrap.wrap(note, 98))
    rows = speeds.rename(columns="{:g} mi (mph)".format).to_csv(
        index_label="time", date_format="%Y-%m-%d %H:%M", float_format="%.1f", lineterminator="\n"
    )
    write(name, comments + rows)


def write(name: str, text: str) -> None:
    (SHIPPED / name).write_text(text, "utf-8", newline="\n")
    print(f"wrote {name}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    for name, (path, source, credit) in EXAMPLES.items():
        readings = cl.read_detectors(folder / path)
        example = {"source": source, "credit": credit} | tables(readings)
        if f"{name}_modelled" in CORRIDORS:
            speeds = readings.speeds[:, readings.outage < 1]
            example["variogram"] = consistent_variogram(speeds).tolist()
        lines = ",\n".join(
            f"{json.dumps(key)}: {json.dumps(part)}" for key, part in example.items()
        )
        write(f"{name}.json", f"{{\n{lines}\n}}\n")
    write_speeds("utah_speeds.csv", utah_speeds(folder), UTAH_NOTES)
    write_speeds("i24_speeds.csv", i24_speeds(folder), I24_NOTES)


if __name__ == "__main__":
    main()
