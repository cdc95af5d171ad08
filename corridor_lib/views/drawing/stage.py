"""Fast redrawing, for a figure that follows a slider."""

from collections.abc import Callable
from copy import deepcopy
from functools import lru_cache
from typing import Any, TypeAlias

from matplotlib.artist import Artist
from matplotlib.figure import Figure
from PIL import Image

from .picture import house_style, new_figure, pixels

# A scene sets up what never moves (axes, limits, labels, legends) and returns a draw function.
# That takes the controls' values, plots as usual with explicit colours, and returns a sentence
# that describes the frame. What it plots is removed again before the next frame.
Draw: TypeAlias = Callable[..., str]
Scene: TypeAlias = Callable[[Figure], Draw]

KEPT_BACKGROUNDS = 12  # About 2 MB each.


class Stage:
    """The axes are drawn once and kept; each frame paints only what moves.

    A frame depends on its values alone, never on earlier frames.
    """

    def __init__(self, scene: Scene, height: float) -> None:
        with house_style():
            self.figure = new_figure(height)
            self._draw = scene(self.figure)
            self.figure.draw_without_rendering()
        self._canvas: Any = self.figure.canvas
        self.figure.set_layout_engine("none")
        for ax in self.figure.axes:
            ax.set_autoscale_on(False)
        self._fixed = {artist for ax in self.figure.axes for artist in ax.get_children()}
        self._background = lru_cache(KEPT_BACKGROUNDS)(self._draw_background)

    def render(self, **values: Any) -> tuple[Image.Image, str]:
        """The frame for these values, and its description."""
        for artist in self._moving():
            artist.remove()
        for ax in self.figure.axes:
            ax.containers.clear()
        with house_style():
            description = self._draw(**values)
            self._restore_background()
            for artist in sorted(self._moving(), key=Artist.get_zorder):
                self.figure.draw_artist(artist)
            return pixels(self.figure), description

    def copy(self) -> Figure:
        """The last frame as an ordinary figure, which later frames leave alone."""
        figure, fixed, moving = deepcopy((self.figure, list(self._fixed), self._moving()))
        for artist in fixed:
            artist.set_zorder(artist.get_zorder() - 100)  # Under what moves, as in a frame.
        for artist in moving:
            artist.set_animated(False)
        return figure

    def _moving(self) -> list[Artist]:
        return [a for ax in self.figure.axes for a in ax.get_children() if a not in self._fixed]

    def _restore_background(self) -> None:
        """Put back the fixed parts, drawing them afresh only for axis limits not seen lately."""
        limits = tuple((ax.get_xlim(), ax.get_ylim()) for ax in self.figure.axes)
        self._canvas.restore_region(self._background(limits))

    def _draw_background(self, _limits: object) -> Any:
        for artist in self._moving():
            artist.set_animated(True)  # The canvas leaves these out.
        self._canvas.draw()
        return self._canvas.copy_from_bbox(self.figure.bbox)
