"""Still figures: a Matplotlib figure with a description, drawn without touching pyplot's state."""

from base64 import b64encode
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import wraps
from inspect import signature
from io import BytesIO
from threading import RLock
from typing import Any, Concatenate, ParamSpec

import matplotlib
import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from numpy.typing import ArrayLike
from PIL import Image

from .style import RC, SERIES, WIDTH, plain_log_ticks

P = ParamSpec("P")
_DRAWING = RLock()


class Picture:
    """A Matplotlib ``figure``, and a ``description`` for those who cannot see it.

    Change the figure as you would any other, and display the picture again to see the change.
    Titles stand at the left, so replace one with ``set_title("New", loc="left")``.
    """

    def __init__(self, figure: Figure, description: str) -> None:
        self.description = description
        self._figure = figure
        self._unchanged_png: bytes | None = _draw_png(figure)

    @property
    def figure(self) -> Figure:
        """The Matplotlib figure. Its panels are ``figure.axes``."""
        self._unchanged_png = None  # Whoever holds the figure may change it at any time.
        return self._figure

    @property
    def png(self) -> bytes:
        """The figure as it is now, as the bytes of a PNG file."""
        return self._unchanged_png or _draw_png(self._figure)

    def savefig(self, fname: Any, **options: Any) -> None:
        """As ``Figure.savefig``, in the course's style. A PDF or SVG file holds vectors."""
        with house_style():
            self._figure.savefig(fname, **options)

    def __repr__(self) -> str:
        return f"Figure: {self.description}"

    def _repr_mimebundle_(self, **_: Any) -> tuple[dict[str, str], dict[str, Any]]:
        data = {"image/png": b64encode(self.png).decode(), "text/plain": repr(self)}
        return data, {"image/png": {"alt": self.description}}


@contextmanager
def house_style() -> Iterator[None]:
    """Matplotlib's settings for the course, for as long as a figure is built or drawn.

    The settings are global, and a slider's callback may run on another thread than the cells. So
    figures take turns, and only the course's own settings are put back afterwards.
    """
    with _DRAWING:
        before: Any = {name: matplotlib.rcParams[name] for name in RC}
        matplotlib.rcParams.update(RC)
        try:
            yield
        finally:
            matplotlib.rcParams.update(before)


def new_figure(height: float) -> Figure:
    """A blank figure of the standard width, white so that it reads in a dark theme too."""
    figure = Figure(figsize=(WIDTH, height), dpi=100, layout="constrained", facecolor="white")
    FigureCanvasAgg(figure)
    return figure


def pixels(figure: Figure) -> Image.Image:
    """What is on the figure's canvas now."""
    canvas: Any = figure.canvas
    return Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")


def to_png(image: Image.Image, compress_level: int = 6) -> bytes:
    """PNG bytes with no date or version in them, so that a rerun changes nothing."""
    buffer = BytesIO()
    image.save(buffer, "png", compress_level=compress_level)
    return buffer.getvalue()


def _draw_png(figure: Figure) -> bytes:
    with house_style():
        FigureCanvasAgg(figure).draw()  # type: ignore[no-untyped-call]
    return to_png(pixels(figure))


def picture(
    height: float,
) -> Callable[[Callable[Concatenate[Figure, P], str]], Callable[P, Picture]]:
    """Turn ``draw(figure, ...) -> description`` into a function ``(...) -> Picture``."""

    def decorate(draw: Callable[Concatenate[Figure, P], str]) -> Callable[P, Picture]:
        @wraps(draw)
        def make(*args: P.args, **kwargs: P.kwargs) -> Picture:
            with house_style():
                figure = new_figure(height)
                description = draw(figure, *args, **kwargs)
            return Picture(figure, description)

        _, *parameters = signature(draw).parameters.values()
        shown = signature(draw).replace(parameters=parameters, return_annotation=Picture)
        vars(make)["__signature__"] = shown  # Help shows the call without its figure.
        return make

    return decorate


@picture(height=3.6)
def lines(
    figure: Figure,
    x: ArrayLike,
    series: Mapping[str, ArrayLike],
    *,
    xlabel: str = "",
    ylabel: str = "",
    description: str = "",
    log: str = "",
    marks: bool = False,
) -> str:
    """Plot labelled ``series`` against ``x``. ``log`` is "x", "y" or "xy" for logarithmic axes.

    A series with one value for each interval of ``x``, as ``np.histogram`` gives, is drawn as bars.
    One with several values at the same ``x`` is drawn as points, if it has ``marks``.
    The ``description`` is for those who cannot see the plot. Without one, it names the series.
    """
    if not np.iterable(x) or not hasattr(series, "items"):
        raise ValueError('x must be a list, and series must label lists, as in {"error": [4, 2]}.')
    ax = figure.subplots()
    for i, (label, y) in enumerate(series.items()):
        look: dict[str, Any] = {**SERIES[i % len(SERIES)], "label": label}
        if marks and len({*zip(np.ravel(x), np.ravel(y), strict=False)}) > len({*np.ravel(x)}):
            look |= {"linestyle": "", "alpha": 0.6}
        if np.size(y) == np.size(x) - 1:
            ax.stairs(y, x, fill=True, alpha=0.8, zorder=2, **look)
        else:
            ax.plot(x, y, marker="os^Dv<"[i % 6] if marks else "", markersize=5, **look)
    ax.set(xlabel=xlabel, ylabel=ylabel)
    for name, axis in (("x", ax.xaxis), ("y", ax.yaxis)):
        if name in log:
            ax.set(**{f"{name}scale": "log"})
            plain_log_ticks(axis)
    ax.grid(alpha=0.25)
    ax.legend(loc="upper left", bbox_to_anchor=(1.01, 1))
    return description or f"A plot of {', '.join(map(str, series))} against {xlabel or 'x'}."
