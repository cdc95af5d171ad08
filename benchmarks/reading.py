"""Time and memory of reading detector files: ``python -m benchmarks.reading [--year]``.

The files are simulated: 200 stations every 5 minutes, one gzipped file a month. Each case runs in
a fresh process, so that its peak memory is its own. Memory is measured only on Linux.
"""

import argparse
import gzip
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import numpy as np
import pandas as pd

import corridor_lib as cl

STATIONS, STEPS = 200, 30 * 288
TARGET = 13  # Ten times the rows may take this many times the time, and the memory.


def write_month(folder: Path, layout: str, month: int) -> Path:
    rng = np.random.default_rng(month)
    start = pd.Timestamp("2023-01-01") + pd.Timedelta(days=30 * month)
    times = pd.date_range(start, periods=STEPS, freq="5min").strftime("%Y-%m-%d %H:%M")
    mileposts = [f"{0.4 * j:.1f}" for j in range(STATIONS)]
    words = np.array(["", *(f"{v / 10:.1f}" for v in range(300, 750))], dtype=object)
    picks = rng.integers(1, len(words), (STEPS, STATIONS)) * (rng.random((STEPS, STATIONS)) > 0.1)
    path = folder / f"{layout}_{month}.csv.gz"
    with gzip.open(path, "wt", compresslevel=1) as file:
        file.write("time,milepost,speed\n" if layout == "long" else f"time,{','.join(mileposts)}\n")
        for stamp, speeds in zip(times, words[picks], strict=True):
            if layout == "long":
                file.writelines(
                    f"{stamp},{x},{v}\n" for x, v in zip(mileposts, speeds, strict=True)
                )
            else:
                file.write(f"{stamp},{','.join(speeds)}\n")
    return path


def peak_megabytes() -> float:
    """This process's peak. getrusage would not do: it starts from the parent's."""
    if sys.platform != "linux":
        return float("nan")
    return int(Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0]) * 1024 / 1e6


def measure(paths: list[Path], with_sites: bool) -> dict[str, float]:
    """Processor seconds, which other work on the machine disturbs least, and added memory."""
    cl.read_detectors(cl.example_file("readings_template.csv"))
    before, start = peak_megabytes(), time.process_time()
    readings = cl.read_detectors(paths)
    read = time.process_time()
    assert readings.speeds.shape == (STEPS * len(paths), STATIONS)
    figures = {"read (s)": read - start, "read (MB)": peak_megabytes() - before}
    if with_sites:
        readings.sites()
        figures["pair errors (s)"] = time.process_time() - read
    return figures


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--year", action="store_true", help="also read 13 months, over a year")
    spans = (1, 10, 13) if parser.parse_args().year else (1, 10)
    for layout in "long", "wide":
        rows = {}
        with tempfile.TemporaryDirectory() as folder:
            paths = [write_month(Path(folder), layout, month) for month in range(max(spans))]
            for months in spans:
                with ProcessPoolExecutor(1, get_context("spawn")) as fresh:
                    label = f"{months} × {STATIONS * STEPS:,} readings"
                    rows[label] = fresh.submit(measure, paths[:months], layout == "long").result()
        table = pd.DataFrame(rows).T
        table.loc[f"ten months / one (target ≤ {TARGET})"] = table.iloc[1] / table.iloc[0]
        print(f"\n{layout} layout\n{table.to_string(float_format='{:.1f}'.format)}")


if __name__ == "__main__":
    main()
