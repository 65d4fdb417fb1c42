"""ERA5 from the CDS: the fast point product for a location, the gridded one for a region and as the fallback."""

import math
from collections.abc import Iterator
from datetime import date, timedelta
from typing import Any

from fecc.atomic import atomic
from fecc.download.cache.pieces import Piece, new_file
from fecc.download.request import Download, today
from fecc.download.services.cds_jobs import Refused, Store, TooCostly, saved_job
from fecc.download.services.reanalysis import Unusable, checked_piece
from fecc.messages import say
from fecc.notes import Note
from fecc.world.era5 import QUANTITIES

POINT = "reanalysis-era5-single-levels-timeseries"
GRID = "reanalysis-era5-single-levels"
_CITATIONS = {
    POINT: "ERA5 hourly time-series data on single levels, DOI 10.24381/1cf1ad76",
    GRID: "ERA5 hourly data on single levels (Hersbach et al. 2023), DOI 10.24381/cds.adbb2d47",
}
_MOST_DAYS = 730  # of one variable: as NetCDF an hour costs 6, against a limit of 121,000


def _variables(download: Download) -> list[str]:
    return list(QUANTITIES[download.variable].cds.values())


def _point_request(download: Download, first: date, last: date) -> dict[str, Any]:
    return {
        "variable": _variables(download),
        "location": dict(zip(("latitude", "longitude"), download.area, strict=True)),
        "date": [f"{first}/{last}"],
        "data_format": "csv",
    }


def _grid_request(download: Download, first: date, last: date) -> dict[str, Any]:
    return {
        "product_type": ["reanalysis"],
        "variable": _variables(download),
        "date": f"{first}/{last}",
        "time": [f"{hour:02}:00" for hour in range(24)],
        "area": [*download.area[:2], *download.area[-2:]],
        "data_format": "netcdf",
        "download_format": "unarchived",
    }


def _piece(store: Store, dataset: str, download: Download, first: date, last: date) -> Piece:
    """Download these days from one product, and return the checked piece."""
    if dataset == POINT:
        request, suffix = _point_request(download, first, last), ".zip"
    else:
        request, suffix = _grid_request(download, first, last), ".nc"
    file = new_file(download, first, last, suffix)
    citation = _CITATIONS[dataset]
    credit = Note("credit", f"{citation}, from the Copernicus Climate Data Store, accessed {today()}.", value=citation)
    with atomic(file) as reply:
        asked = store.retrieve(dataset, request, reply)
        return checked_piece(reply, file, download, first, last, [credit], asked)


def _gridded(store: Store, download: Download, first: date, last: date) -> Iterator[Piece]:
    """Yield the pieces of the gridded product. A request that is too large is halved."""
    try:
        yield _piece(store, GRID, download, first, last)
    except TooCostly:
        if (last - first).days < 13:
            raise
        middle = first + (last - first) // 2
        yield from _gridded(store, download, first, middle)
        yield from _gridded(store, download, middle + timedelta(1), last)


def fetch(download: Download, first: date, last: date) -> Iterator[Piece]:
    """Download these days, and yield each piece as it comes.

    Each run tries the point product anew, once any gridded job that an earlier run left has ended.
    """
    store = Store()
    is_point = len(download.area) == 2
    most_days = _MOST_DAYS // len(_variables(download))
    while first <= last:
        requests_left = math.ceil(((last - first).days + 1) / most_days)
        until = first + timedelta((last - first).days // requests_left)
        if is_point and not saved_job(download.shelf, GRID, _grid_request(download, first, until)).exists():
            try:
                yield _piece(store, POINT, download, first, last)
                return
            except (Refused, Unusable):
                say("the point product failed, so the slower gridded product is asked")
                is_point = False
        yield from _gridded(store, download, first, until)
        first = until + timedelta(1)
