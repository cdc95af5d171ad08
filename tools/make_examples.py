"""Compute the shipped example corridors: ``python -m tools.make_examples DATA_FOLDER``.

The folder holds ``utah_i15_speed.csv`` and ``pems_i405n/``; docs/examples.md says where they are
from. Only figures computed from the readings are written, never a reading.
"""

import argparse
import json
from pathlib import Path

import corridor_lib as cl
from corridor_lib.traffic.examples import SHIPPED
from corridor_lib.traffic.pair_errors import residuals

EXAMPLES = {
    "utah_i15": (
        "utah_i15_speed.csv",
        "Utah I-15: 13 days from 2019-08-05, every 5 minutes, in miles and mph.",
        "Yuan, Zhang, Yang and Zhe (2021), Transportation Research Part B 146:88-110, and Yuan, "
        "Wang and Yang (2021), IEEE Transactions on Intelligent Transportation Systems 23(9), "
        "through the GitHub repository UMD-Mtrail/Field-data-for-macroscopic-traffic-flow-model "
        "(MIT), commit aec034e.",
    ),
    "i405": (
        "pems_i405n",
        "California I-405 North: 22 weekdays of April 2019, 10:00 to 20:55, every 5 minutes, "
        "in miles and mph.",
        "Caltrans PeMS, District 12, through the GitHub repository asu-trans-ai-lab/cbi_plus "
        "(MIT), commit 68be436.",
    ),
}


def tables(readings: cl.Readings) -> dict[str, object]:
    """The live stations and their residuals, from which any subset's pair errors follow."""
    live = readings.outage < 1
    x = readings.mileposts[live]
    return {
        "mileposts": x.tolist(),
        "never_observed": readings.mileposts[~live].tolist(),
        "names": readings.sites().names,
        "outage": readings.outage[live].tolist() if readings.outage.any() else None,
        "residuals": [block.tolist() for block in residuals(x, readings.speeds[:, live])],
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    for name, (path, source, credit) in EXAMPLES.items():
        example = {"source": source, "credit": credit} | tables(cl.read_detectors(folder / path))
        lines = ",\n".join(
            f"{json.dumps(key)}: {json.dumps(part)}" for key, part in example.items()
        )
        (SHIPPED / f"{name}.json").write_text(f"{{\n{lines}\n}}\n", "utf-8", newline="\n")
        print(f"wrote {name}.json")


if __name__ == "__main__":
    main()
