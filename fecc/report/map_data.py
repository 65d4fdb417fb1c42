"""The numbers behind the page's map."""

from typing import Any

import numpy as np

from fecc.plots.geography import is_grid, outlines_in, unbroken, view_of
from fecc.results.findings import Findings
from fecc.results.packing import packed
from fecc.stats.evidence.distance import evenly_from
from fecc.stats.evidence.verdicts import marks
from fecc.stats.pairs.lists import read_rows

_MOST_OUTLINE_POINTS = 30_000
_NAMES = ("rho_stable", "rho_stable_lower", "rho_stable_upper", "rho_chance")


def map_frame(found: Findings) -> dict[str, Any]:
    """Return what the page's map needs to draw its places and outlines."""
    lat, lon = found.curves["lat"].values, unbroken(found.curves["lon"].values)
    view, gridded = view_of(lon, lat, found.is_region), found.is_region and is_grid(lon, lat)
    lines = [line for kind in ("coast", "border") for line in outlines_in(view, kind)]
    stride = sum(map(len, lines)) // _MOST_OUTLINE_POINTS + 1
    return {
        "lat": lat.round(4).tolist(),
        "lon": lon.round(4).tolist(),
        "view": view._asdict(),
        "cell": [float(np.median(np.diff(np.unique(axis)))) for axis in (lon, lat)] if gridded else None,
        "outlines": [np.r_[line[:-1:stride], line[-1:]].round(2).ravel().tolist() for line in lines],
    }


def _packed_rows(found: Findings, rows: np.ndarray) -> list[list[str]]:
    """Return for each row its rho_stable, the two ends of its intervals, its chance levels and its marks."""
    values = {name: read_rows(found.correlation[name], rows) for name in _NAMES}
    mark = marks(values | {"firm": read_rows(found.correlation["firm"], rows)})
    return [[*(packed(each[row]) for each in values.values()), packed(mark[row], 100)] for row in range(len(rows))]


def map_rows(found: Findings, room: int) -> dict[str, Any]:
    """Return the map's values for each series that can be the reference: all, if they fit in `room` bytes."""
    count = len(found.names)
    most = max(1, room // (7 * count + 60)) if found.has_all_pairs else 1
    offered = list(range(count)) if most >= count else sorted(evenly_from(found.reference, count, found.km, most))
    rows = _packed_rows(found, np.array([found.row_of(series) for series in offered]))
    return {"first": found.reference, "rows": dict(zip(offered, rows, strict=True))}
