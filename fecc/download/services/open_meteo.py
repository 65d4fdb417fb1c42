"""ERA5 through Open-Meteo's archive, which needs no key."""

import json
import re
from collections.abc import Iterator
from datetime import date

import requests

from fecc.atomic import atomic
from fecc.download.cache.pieces import Piece, new_file
from fecc.download.request import Download
from fecc.download.services.reanalysis import NotYet, checked_piece
from fecc.download.services.web import TIMEOUT, address, connecting, in_time, patiently, raise_if_passing, reason_in
from fecc.errors import DownloadFailed
from fecc.notes import Note, warning
from fecc.world.era5 import QUANTITIES, Quantity

# Without these the service blends in other models, prefers land cells and corrects for height.
_RAW_ERA5 = {"models": "era5", "elevation": "nan", "cell_selection": "nearest", "timezone": "GMT"}


def _terms(quantity: Quantity) -> Note:
    """Return the warning about Open-Meteo's rounding and its terms of use."""
    rounding = f"Open-Meteo rounds to {quantity.open_meteo_step:g} {quantity.units}, which adds ties"
    return warning("terms-of-source", f"{rounding}, and is free for non-commercial use only.")


def _get(url: str, query: dict[str, str]) -> object:
    """Return the service's reply, or raise the error that its refusal means."""
    with connecting(url):
        response = in_time(lambda: requests.get(url, query, timeout=TIMEOUT))
        if response.status_code == 200:
            return response.json()
    reason = reason_in(response)
    for word, wait in (("hourly", "in an hour"), ("daily", "tomorrow")):
        if response.status_code == 429 and word in reason.lower():
            raise DownloadFailed(f"The {word} rate limit is reached. Run again {wait}; finished downloads are kept.")
    raise_if_passing(response)
    if "range" in reason and "date" in reason:
        raise NotYet(reason)
    raise DownloadFailed(f"The request was refused: {reason}. Check the location and the dates.")


def fetch(download: Download, first: date, last: date) -> Iterator[Piece]:
    """Download these days, and yield them as one piece. A rolling download stops at the service's last day."""
    url = address("FECC_OPEN_METEO_URL", "https://archive-api.open-meteo.com", "/v1/archive")
    lat, lon = download.area
    file = new_file(download, first, last, ".reply")
    query = {"latitude": f"{lat:g}", "longitude": f"{lon:g}", "start_date": str(first), "end_date": str(last)}
    quantity = QUANTITIES[download.variable]
    if quantity.units == "m/s":
        query["wind_speed_unit"] = "ms"  # which keeps more digits than its km/h

    def attempt() -> Piece:
        content = _get(url, query | {"hourly": quantity.open_meteo} | _RAW_ERA5)
        with atomic(file) as reply:
            reply.write_text(json.dumps(content))
            return checked_piece(reply, file, download, first, last, [_terms(quantity)])

    try:
        yield patiently(attempt)
    except NotYet as refusal:  # it names the last day that may be asked for
        allowed = re.search(r"to (\d{4}-\d\d-\d\d)", str(refusal))
        if not (download.is_rolling and allowed and first <= date.fromisoformat(allowed[1]) < last):
            raise
        yield from fetch(download, first, date.fromisoformat(allowed[1]))
