"""Controls joined to a scene, with a still picture for readers who have no kernel."""

import textwrap
from collections.abc import Mapping, Sequence
from html import escape
from typing import Any

import ipywidgets as widgets
from IPython.display import display
from matplotlib.figure import Figure
from matplotlib.transforms import Bbox, BboxTransformTo

from .picture import Picture, house_style, new_figure, to_png
from .stage import Draw as Draw
from .stage import Scene, Stage
from .style import NOTE

LOOK = {"style": {"description_width": "170px"}, "layout": {"width": "420px", "max_width": "98%"}}
# This rule is part of the live widget, so the still picture after it shows whenever that is dead.
HIDE_STILL = (
    "<style>"
    ".jp-OutputArea-child:has(.corridor-explorer) + .jp-OutputArea-child,"  # JupyterLab
    ".output_container:has(.corridor-explorer) + .output_container > *"  # VS Code
    " {display: none}</style>"
)
# A new kernel needs the cells above too, and "Run All Cells" would scroll far past the explorer.
NOTICE = "For live controls, click here, then Kernel > Restart Kernel and Run up to Selected Cell."
STILL = "Still picture, with these settings:"


class Panel(widgets.VBox):  # type: ignore[misc]
    """A column of widgets, whose text tells a reader with no kernel what is missing."""

    def __repr__(self) -> str:
        return NOTICE


class Explorer:
    """A picture that follows its ``controls``, named as the scene's draw function names them.

    Redrawing is synchronous. The browser sends a new value only when the kernel has finished
    with the last one, so no queue of stale frames can form.
    """

    def __init__(self, scene: Scene, controls: Mapping[str, Any], height: float) -> None:
        self.controls = dict(controls)
        self.stage = Stage(scene, height)
        self.image = widgets.Image(format="png", layout={"max_width": "100%", "width": "900px"})
        self.caption = widgets.HTML(layout={"max_width": "900px"}).add_class("mathjax_ignore")
        parts = [row(*self.controls.values()), self.image, self.caption, widgets.HTML(HIDE_STILL)]
        self.panel = Panel(parts).add_class("corridor-explorer")
        for control in self.controls.values():
            control.observe(self._redraw, "value")
        self._redraw()

    @property
    def values(self) -> dict[str, Any]:
        """The controls' present values."""
        return {name: control.value for name, control in self.controls.items()}

    def still(self) -> Picture:
        """The present frame, with the controls' values written beneath it."""
        shown = [control for control in self.controls.values() if _setting(control)]
        words = [STILL, *(f"[{_setting(control)}]" for control in shown)]
        figure = self.stage.copy() if self._drawn else _message(self._description)
        # No-break spaces keep each setting on one line.
        _write_beneath(figure, " ".join(word.replace(" ", "\xa0") for word in words))
        return Picture(figure, " ".join([self._description, *words]))

    def _redraw(self, _: object = None) -> None:
        self._drawn = False
        try:
            frame, self._description = self.stage.render(**self.values)
        except ValueError as error:  # Otherwise the old picture would stay, beside new values.
            self._description = f"Nothing to draw for these values: {error}"
            self.image.value = Picture(_message(self._description), self._description).png
        else:
            self._drawn = True
            self.image.value = to_png(frame, compress_level=1)
        self.caption.value = f'<p style="line-height: 1.4">{escape(self._description)}</p>'

    def _ipython_display_(self) -> None:
        display(self.panel)  # type: ignore[no-untyped-call]
        display(self.still())  # type: ignore[no-untyped-call]


def slider(label: str, value: float, low: float, high: float, step: float = 1) -> Any:
    """A slider, of whole numbers if ``step`` is an int."""
    settings = {"min": low, "max": high, "step": step, "description": label, **LOOK}
    if isinstance(step, int):
        return widgets.IntSlider(value, **settings)
    decimals = len(f"{step:g}".partition(".")[2])
    return widgets.FloatSlider(value, readout_format=f".{decimals}f", **settings)


def choice(label: str, options: Sequence[str]) -> Any:
    """A drop-down list, set to its first option."""
    return widgets.Dropdown(options=options, description=label, **LOOK)


def tick_box(label: str, value: bool = False) -> Any:
    """A box to tick."""
    layout = {"width": "auto", "margin": "2px 20px 2px 10px"}
    return widgets.Checkbox(value, description=label, indent=False, layout=layout)


def row(*children: Any) -> Any:
    """Widgets side by side, on as many lines as they need."""
    return widgets.Box(children, layout={"flex_flow": "row wrap", "max_width": "900px"})


def _setting(control: Any) -> str:
    value = control.value
    if isinstance(value, bool) or value == "":
        return str(control.description) if value else ""
    if isinstance(value, float | int):
        return f"{control.description} = {value:{',' if isinstance(value, int) else '.4g'}}"
    return f"{control.description}: {getattr(control, 'label', value)}"


def _message(text: str) -> Figure:
    """A figure that holds only this text."""
    figure = new_figure(0.01)
    figure.set_layout_engine("none")
    _write_beneath(figure, text)
    return figure


def _write_beneath(figure: Figure, text: str) -> None:
    """Add a strip of text at the foot of a figure. What was there keeps its size."""
    rows = textwrap.wrap(text, 118)
    strip = 0.15 + 0.2 * len(rows)
    height = figure.get_figheight() + strip
    figure.set_figheight(round(height, 2))
    above = Bbox.from_extents(0, strip / height, 1, 1)
    move_up = BboxTransformTo(above)
    for ax in figure.axes:
        ax.set_position(ax.get_position(original=True).transformed(move_up))
    for legend in figure.legends:
        legend.set_bbox_to_anchor(above)
    for label in figure.texts:
        label.set_position(tuple(move_up.transform(label.get_position())))
    with house_style():
        look: dict[str, Any] = {"va": "center", "parse_math": False, "size": 10, "color": NOTE}
        figure.text(0.01, above.y0 / 2, "\n".join(rows), **look)
