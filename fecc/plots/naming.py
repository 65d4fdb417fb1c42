"""Keep a map's markers apart, and write their names."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.collections import Collection, LineCollection
from matplotlib.patheffects import withStroke
from matplotlib.text import Text
from numpy.typing import ArrayLike

from fecc.plots.spacing import Names, Scene, moved_apart, placed_names

Marker = tuple[Collection | Text, Any]  # what is drawn, and an index that picks its places
_FONT_SIZES = (7, 6, 5)
_PADDING = (2.5, 1.5)  # points, of a name's width and height
_INK = "#000000"
_NAME_STYLE: dict[str, Any] = {
    "ha": "center",
    "va": "center",
    "in_layout": False,
    "zorder": 5,
    "path_effects": [withStroke(linewidth=2, foreground="white")],
}


class _Arranger(Artist):
    """Puts markers and names in place just before they are drawn, since only then is the map's size known."""

    zorder = -1

    def __init__(
        self, ax: Axes, places: np.ndarray, radii: np.ndarray, markers: Sequence[Marker], names: Sequence[str]
    ) -> None:
        super().__init__()
        self.set_in_layout(False)
        self.ax, self.places, self.radii, self.markers = ax, places, radii, markers
        self.texts = [ax.text(x, y, name, **_NAME_STYLE) for (x, y), name in zip(places, names, strict=False)]
        look: dict[str, Any] = {"colors": _INK, "linewidths": 0.7, "in_layout": False}
        self.leaders = LineCollection([], zorder=4.5, gid="lines to names", **look)
        self.tethers = LineCollection([], zorder=2.5, gid="lines to places", **look)
        for lines in (self.leaders, self.tethers):
            ax.add_collection(lines, autolim=False)
        self.leaders.set_clip_on(False)
        (self.pins,) = ax.plot([], [], "o", ms=1.5, mew=0, color=_INK, zorder=2.5, scalex=False, scaley=False)
        self.arranged_for: list[float] = []

    def draw(self, renderer: RendererBase) -> None:
        """Arrange anew if the map's size or limits have changed."""
        shape = np.r_[self._in_points(self.ax.bbox.extents).round(1), self.ax.viewLim.extents].tolist()
        if shape == self.arranged_for:
            return
        self.arranged_for = shape
        frame = self._in_points(self.ax.bbox.extents)
        points = self._in_points(self.ax.transData.transform(self.places))
        in_view = ((points >= frame[:2] - 0.01) & (points <= frame[2:] + 0.01)).all(axis=1)
        spots = points.copy()
        spots[in_view] = moved_apart(points[in_view], self.radii[in_view], frame)
        self._move_markers(spots, is_moved=(spots != points).any(axis=1))
        for text, is_shown in zip(self.texts, in_view, strict=False):
            text.set_visible(is_shown)
        self.leaders.set_segments([])
        if self.texts and in_view.any():
            room = self.ax.get_position(original=True).transformed(self.ax.figure.transSubfigure).extents
            scene = Scene(spots[in_view], self.radii[in_view], frame, self._in_points(room), self._other_text(renderer))
            self._move_names(scene, renderer)

    def _in_points(self, pixels: ArrayLike) -> np.ndarray:
        return np.asarray(pixels) * 72 / self.ax.figure.dpi

    def _in_degrees(self, points: np.ndarray) -> np.ndarray:
        return self.ax.transData.inverted().transform(points.reshape(-1, 2) * self.ax.figure.dpi / 72)

    def _other_text(self, renderer: RendererBase) -> np.ndarray:
        """Return the boxes of the title and of the axes' labels."""
        boxes = [part.get_tightbbox(renderer) for part in (self.ax.title, self.ax.xaxis, self.ax.yaxis)]
        extents = self._in_points([box.extents for box in boxes if box is not None]).reshape(-1, 4)
        return extents[np.isfinite(extents).all(axis=1)]  # an empty title has no finite box

    def _move_markers(self, spots: np.ndarray, is_moved: np.ndarray) -> None:
        """Put the markers at these spots, with a line from each that has moved to its true place."""
        centres = np.where(is_moved[:, np.newaxis], self._in_degrees(spots), self.places)
        for marker, its_places in self.markers:
            if isinstance(marker, Text):
                marker.set_position(tuple(centres[its_places]))
            else:
                marker.set_offsets(centres[its_places])
        self.tethers.set_segments(list(np.stack([centres, self.places], axis=1)[is_moved]))
        self.pins.set_data(*self.places[is_moved].T)

    def _move_names(self, scene: Scene, renderer: RendererBase) -> None:
        """Put the names in the largest type that lets them all stand free, or else in that with the fewest faults."""
        texts = [text for text in self.texts if text.get_visible()]
        tried: dict[int, Names] = {}
        for font_size in _FONT_SIZES:
            for text in texts:
                text.set_fontsize(font_size)
            sizes = self._in_points([text.get_window_extent(renderer).size for text in texts]).reshape(-1, 2)
            tried[font_size] = placed_names(scene, sizes + _PADDING)
            if not tried[font_size].faults:
                break
        font_size = min(tried, key=lambda size: tried[size].faults)
        boxes, lines, _ = tried[font_size]
        # A figure that is cropped to its content must keep the names outside the frame.
        is_outside = np.c_[boxes[:, :2] < scene.frame[:2], boxes[:, 2:] > scene.frame[2:]].any(axis=1)
        centres = self._in_degrees((boxes[:, :2] + boxes[:, 2:]) / 2)
        for text, centre, outside in zip(texts, centres, is_outside, strict=True):
            text.set(position=centre, fontsize=font_size, in_layout=outside)
        self.leaders.set_segments(list(self._in_degrees(lines[~np.isnan(lines[:, 0])]).reshape(-1, 2, 2)))


def name_points(
    ax: Axes, lon: np.ndarray, lat: np.ndarray, names: Sequence[str], radii: ArrayLike, markers: Sequence[Marker]
) -> None:
    """Move markers of these radii, in points, apart where they would hide each other, and write any names.

    A name stands clearly nearest to its own marker, or has a line to it. None is left out.
    """
    ax.add_artist(_Arranger(ax, np.column_stack([lon, lat]), np.broadcast_to(radii, len(lon)), markers, names))
