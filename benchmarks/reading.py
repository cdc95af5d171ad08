"""The readers against bare pandas: ``python -m benchmarks.reading [--year]``.

All files are simulated, with a reading every 5 minutes. Against pandas, times are by the wall clock
in five fresh processes, after the imports: the median first read, and the median second read.
Growth is in processor seconds. Memory is the peak of a fresh process, measured only on Linux.
"""

import argparse
import gzip
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from corridor_lib import example_file, read_detectors

from .measure import seconds

ROAD = 100  # Stations on each road of a district.
SPEEDS = np.array(["", *(f"{v / 10:.1f}" for v in range(300, 750))], dtype=object)
LANES = ",10,50,.0412,61.5,1" * 4 + ",,,,,0" * 4


def stamps(first_day: int, days: int, form: str) -> pd.Index:
    start = pd.Timestamp("2023-01-01") + pd.Timedelta(days=first_day)
    return pd.date_range(start, periods=288 * days, freq="5min").strftime(form)


def write_long(path: Path, days: int) -> Path:
    """The columns of the course's own template. A blank speed was not observed."""
    times = stamps(0, days, "%Y-%m-%d %H:%M:%S")
    mileposts = [f"{0.4 * j:.1f}" for j in range(150)]
    speeds = np.random.default_rng(0).choice(SPEEDS, (len(times), len(mileposts)))
    with path.open("w") as file:
        file.write("timestamp,milepost,speed,pct_observed\n")
        for stamp, row in zip(times, speeds, strict=True):
            cells = zip(mileposts, row, strict=True)
            file.writelines(f"{stamp},{x},{v},{100 if v else 0}\n" for x, v in cells)
    return path


def write_district(folder: Path, roads: int, days: int) -> tuple[list[Path], Path]:
    """A gzipped station_5min file for each day, and the meta file. Route 1 is the one to read."""
    folder.mkdir()
    stations = [(400_000 + n, 1 + n % roads, n // roads / 2) for n in range(ROAD * roads)]
    meta = folder / "meta.txt"
    listed = "".join(f"{i}\t{route}\tN\t{x}\tML\n" for i, route, x in stations)
    meta.write_text("ID\tFwy\tDir\tAbs_PM\tType\n" + listed)
    middles = [f",{i},4,{route},N,ML,.415,40,100,210,.0412," for i, route, _ in stations]
    paths = [folder / f"station_5min_{day}.txt.gz" for day in range(days)]
    for day, path in enumerate(paths):
        speeds = np.random.default_rng(day).choice(SPEEDS, (288, len(stations)))
        with gzip.open(path, "wt", compresslevel=1) as file:
            for stamp, row in zip(stamps(day, 1, "%m/%d/%Y %H:%M:%S"), speeds, strict=True):
                lines = (f"{stamp}{m}{v}{LANES}\n" for m, v in zip(middles, row, strict=True))
                file.write("".join(lines))
    return paths, meta


def bare_long(path: Path) -> np.ndarray:
    rows = pd.read_csv(path, parse_dates=["timestamp"])
    return rows.pivot(index="timestamp", columns="milepost", values="speed").to_numpy()


def bare_district(paths: list[Path]) -> np.ndarray:
    days = (pd.read_csv(path, header=None, usecols=[0, 1, 3, 4, 5, 8, 11]) for path in paths)
    rows = pd.concat(day[(day[3] == 1) & (day[4] == "N") & (day[5] == "ML")] for day in days)
    return rows.pivot(index=0, columns=1, values=11).to_numpy()


def read(*arguments: object) -> np.ndarray:
    return read_detectors(*arguments).speeds


def afresh(function: Callable[..., Any], *arguments: object) -> Any:
    with ProcessPoolExecutor(1, get_context("spawn")) as fresh:
        return fresh.submit(function, *arguments).result()


def twice(job: Callable[[], np.ndarray]) -> list[float]:
    return seconds(job, job, repeats=1)


def against_pandas(what: str, *jobs: Callable[[], np.ndarray]) -> None:
    np.testing.assert_array_equal(*(job() for job in jobs))
    times = np.median([[afresh(twice, job) for job in jobs] for _ in range(5)], axis=0)
    for turn, (ours, bare) in zip(("first", "second"), times.T, strict=True):
        ratio = f"ratio {ours / bare:.2f} (target 2)"
        print(f"{what}, {turn} read: {ours:.2f} s against {bare:.2f} s, {ratio}")


def ten_times(what: str, *jobs: Callable[[], np.ndarray]) -> None:
    short, long = seconds(*jobs, repeats=3, clock=time.process_time)
    print(f"Ten times the days, {what}: {long / short:.1f} times the time (target 13)")


def peak_megabytes() -> float:
    """This process's peak. getrusage would not do: it starts from the parent's."""
    if sys.platform != "linux":
        return float("nan")
    return int(Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0]) * 1024 / 1e6


def added_megabytes(*arguments: object) -> float:
    read(example_file("readings_template.csv"))
    before = peak_megabytes()
    read(*arguments)
    return peak_megabytes() - before


def memory(what: str, *arguments: object) -> None:
    print(f"Memory, {what}: {afresh(added_megabytes, *arguments):.0f} MB")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--year", action="store_true", help="also read a district's whole year")
    year = parser.parse_args().year
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        few, month = write_long(folder / "few.csv", 3), write_long(folder / "month.csv", 30)
        against_pandas("A month of 150 stations", partial(read, month), partial(bare_long, month))
        ten_times("long layout", lambda: read(few), lambda: read(month))
        memory("that month", month)

        days, meta = write_district(folder / "large", roads=40, days=365 if year else 2)
        against_pandas(
            "One road of 40, for two days",
            partial(read, days[:2], meta, 1, "N"),
            partial(bare_district, days[:2]),
        )
        small, listed = write_district(folder / "small", roads=4, days=20)
        ten_times("PeMS", lambda: read(small[:2], listed, 1), lambda: read(small, listed, 1))
        memory("one road of 40, for two days", days[:2], meta, 1)
        memory("one road of 4, for two days", small[:2], listed, 1)
        memory("one road of 4, for 20 days", small, listed, 1)
        if year:
            memory("one road of 40, for a year", days, meta, 1)


if __name__ == "__main__":
    main()
