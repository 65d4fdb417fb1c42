"""What the figures' maps and the report's share. The outlines are Natural Earth's, and ship with the package."""

from functools import cache
from importlib.resources import files
from typing import NamedTuple

import numpy as np

from fecc.world.places import wrapped


class View(NamedTuple):
    """The part of the earth that a map shows."""

    lon: tuple[float, float]
    lat: tuple[float, float]
    squeeze: float  # a degree of longitude, in degrees of latitude


@cache
def _outlines(kind: str) -> list[np.ndarray]:
    """Return all lines of one kind, `coast` or `border`, each as points of longitude and latitude."""
    with files("fecc.plots").joinpath("outlines.npz").open("rb") as stream, np.load(stream) as packed:
        return np.split(packed[kind].cumsum(axis=1).T / 100, packed[f"{kind}_starts"])


def unbroken(lon: np.ndarray) -> np.ndarray:
    """Return longitudes cut at their widest gap, so that a study across the date line stays in one piece."""
    ordered = np.unique(lon % 360)
    west = wrapped(ordered[(np.diff(ordered, append=ordered[0] + 360).argmax() + 1) % len(ordered)])
    return np.round(west + (lon - west + 1e-7) % 360 - 1e-7, 5)


def view_of(lon: np.ndarray, lat: np.ndarray, cells: bool) -> View:
    """Return a view that holds these places with a margin, which is wider for points than for cells."""
    squeeze = max(np.cos(np.radians((lat.min() + lat.max()) / 2)), 0.2)
    span = max(np.ptp(lat), np.ptp(lon) * squeeze, 0.6 if cells else 2.5)
    margin = 0.1 * span if cells else np.clip(3, 0.1 * span, 0.35 * span)  # points need outlines around them

    def ends(values: np.ndarray, scale: float, limit: int) -> tuple[float, float]:
        half = (max(np.ptp(values) * scale, 0.4 * span) / 2 + margin) / scale
        middle = (values.min() + values.max()) / 2
        return float(max(middle - half, -limit)), float(min(middle + half, limit))

    return View(ends(lon, squeeze, 540), ends(lat, 1, 90), float(squeeze))


def outlines_in(view: View, kind: str) -> list[np.ndarray]:
    """Return the stretches of each `coast` or `border` that may show, as points of longitude and latitude."""
    (low, high), stretches = np.transpose([view.lon, view.lat]), []
    for line in (line + [turn, 0] for line in _outlines(kind) for turn in (-360, 0, 360)):
        if (line.max(axis=0) > low).all() and (line.min(axis=0) < high).all():
            start, end = line[:-1], line[1:]
            seen = ((np.maximum(start, end) > low) & (np.minimum(start, end) < high)).all(axis=1)
            seen &= abs(end[:, 0] - start[:, 0]) < 180
            edges = np.flatnonzero(np.diff(seen, prepend=False, append=False)).reshape(-1, 2)
            stretches += [line[first : last + 1] for first, last in edges]
    return stretches


def is_grid(lon: np.ndarray, lat: np.ndarray) -> bool:
    """Tell whether cells lie in rows and columns, as those of a curved grid do not."""
    columns, rows = len(np.unique(lon)), len(np.unique(lat))
    return min(columns, rows) > 1 and columns * rows < min(20 * len(lat), len(lat) ** 2)
