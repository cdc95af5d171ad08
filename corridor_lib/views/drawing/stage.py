"""Fast redrawing. The axes are drawn once and kept; each frame paints only what moves."""

from collections.abc import Callable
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
    """Renders a scene's frames. A frame depends on its values alone, never on earlier frames."""

    def __init__(self, scene: Scene, height: float) -> None:
        with house_style():
            self.figure = new_figure(height)
            self._draw = scene(self.figure)
            self.figure.draw_without_rendering()
        self.figure.set_layout_engine("none")
        for ax in self.figure.axes:
            ax.set_autoscale_on(False)
        self._fixed = set(self._artists())
        self._backgrounds: dict[tuple[Any, ...], Any] = {}

    def render(self, **values: Any) -> tuple[Image.Image, str]:
        """The frame for these values, and its description."""
        with house_style():
            try:
                description = self._draw(**values)
                moving = self._moving()
                self._restore_background(moving)
                for artist in sorted(moving, key=Artist.get_zorder):
                    self.figure.draw_artist(artist)
            finally:
                for artist in self._moving():
                    artist.remove()
                for ax in self.figure.axes:
                    ax.containers.clear()
            return pixels(self.figure), description

    def _artists(self) -> list[Artist]:
        return [artist for ax in self.figure.axes for artist in ax.get_children()]

    def _moving(self) -> list[Artist]:
        return [artist for artist in self._artists() if artist not in self._fixed]

    def _restore_background(self, moving: list[Artist]) -> None:
        """Put back the fixed parts, drawing them afresh only for axis limits not seen lately."""
        canvas: Any = self.figure.canvas
        limits = tuple((ax.get_xlim(), ax.get_ylim()) for ax in self.figure.axes)
        if limits in self._backgrounds:
            canvas.restore_region(self._backgrounds[limits])
            return
        for artist in moving:
            artist.set_visible(False)
        canvas.draw()
        for artist in moving:
            artist.set_visible(True)
        if len(self._backgrounds) == KEPT_BACKGROUNDS:
            del self._backgrounds[next(iter(self._backgrounds))]
        self._backgrounds[limits] = canvas.copy_from_bbox(self.figure.bbox)
