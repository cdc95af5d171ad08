"""A slider move in the main explorer, solve included, against rebuilding the same figure."""

import gc
import time
import tracemalloc
from io import BytesIO

import numpy as np

from corridor_lib.views import main_explorer
from corridor_lib.views.drawing.picture import house_style, new_figure
from corridor_lib.views.lesson00_start_here import _scene


def rebuild(values, height) -> None:
    """What ``interact`` does: a new figure, saved as the inline backend saves it."""
    with house_style():
        figure = new_figure(height)
        _scene(figure)(**values)
        figure.savefig(BytesIO(), format="png", bbox_inches="tight")


def main() -> None:
    drags = [
        ("power law", "n", range(1, 61)),
        ("power law", "q", np.arange(19) * 0.05),
        ("power law", "exponent", np.arange(12, 41) / 10),
        ("forgiving", "n", range(1, 61)),
        ("forgiving", "q", np.arange(19) * 0.05),
    ]
    print("One drag from end to end of a new explorer; mean ms a move (target: 5 times faster)")
    for shape, name, values in drags:
        explorer = main_explorer()
        explorer.controls["shape"].value = shape
        kept, rebuilt = [], []
        for i, value in enumerate(values):
            start = time.perf_counter()
            explorer.controls[name].value = value
            kept.append(time.perf_counter() - start)
            if i % 3 == 0:
                start = time.perf_counter()
                rebuild(explorer.values, explorer.stage.figure.get_figheight())
                rebuilt.append(time.perf_counter() - start)
        print(
            f"  {shape:10} {name:9} {np.mean(kept) * 1000:5.1f} against "
            f"{np.mean(rebuilt) * 1000:4.0f}: {np.mean(rebuilt) / np.mean(kept):4.1f} times faster"
        )

    def memory_after(redraws):
        for i in range(redraws):
            explorer.controls["n"].value = 1 + i % 60
        gc.collect()
        return tracemalloc.get_traced_memory()[0]

    explorer = main_explorer()
    tracemalloc.start()
    warm = memory_after(120)
    print(
        f"1,020 more redraws change Python's memory by {(memory_after(1020) - warm) / 1000:+.0f} kB"
    )


if __name__ == "__main__":
    main()
