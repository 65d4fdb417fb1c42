"""Minute bars from Alpaca's market data."""

import gzip
import os
import zlib
from collections.abc import Iterator
from datetime import date
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import requests

from fecc.atomic import atomic
from fecc.download.cache.pieces import Piece, new_file
from fecc.download.days import BARS_NOT_YET, closed_sessions, instants_of, newest_bar
from fecc.download.request import Download
from fecc.download.services.web import (
    TIMEOUT,
    Lasting,
    address,
    checked_key,
    connecting,
    in_time,
    missing_key,
    patiently,
    raise_if_passing,
    reason_in,
)
from fecc.errors import DownloadFailed, FeccError
from fecc.messages import say
from fecc.notes import Note
from fecc.world.exchanges import exchange_zone
from fecc.world.times import HOUR, INSTANT, SECOND
from fecc.world.zones import local_days

_HEADERS = {"APCA-API-KEY-ID": "APCA_API_KEY_ID", "APCA-API-SECRET-KEY": "APCA_API_SECRET_KEY"}
_COLUMNS = {"t": "timestamp", "o": "open", "c": "close", "v": "volume"}
_CREDIT = Note("credit", "Prices from Alpaca Market Data (SIP feed, not adjusted). They may not be redistributed.")


def _keys() -> dict[str, str]:
    """Return the headers that carry the account's keys, and raise FeccError if one is missing."""
    headers = {header: checked_key(os.environ.get(name, ""), name) for header, name in _HEADERS.items()}
    if not all(headers.values()):
        raise missing_key(
            f"A key is missing. Set {' and '.join(_HEADERS.values())} to the keys of your Alpaca account.",
            *_HEADERS.values(),
        )
    return headers


def _page(session: requests.Session, url: str, query: dict[str, str]) -> Any:
    """Return one page of the service's reply, or raise the error that its refusal means."""
    with connecting(url):
        # A redirect would carry the keys to another host.
        response = in_time(lambda: session.get(url, params=query, timeout=TIMEOUT, allow_redirects=False))
        if response.status_code == 200:
            return response.json()
    raise_if_passing(response)
    reason = reason_in(response)
    if "recent SIP" in reason:
        raise DownloadFailed(BARS_NOT_YET)
    if response.status_code in (401, 403):
        raise Lasting(
            f"The keys were refused ({reason}). Check {' and '.join(_HEADERS.values())}, and that the account "
            "may read the SIP feed."
        )
    raise DownloadFailed(f"The request was refused: {reason}. Check the ticker and the dates.")


def _pages(query: dict[str, str]) -> Iterator[pd.DataFrame]:
    """Yield the bars of each page of a query."""
    url = address("FECC_ALPACA_URL", "https://data.alpaca.markets", "/v2/stocks/bars")
    seen: set[str] = set()
    with requests.Session() as session:
        session.headers.update(_keys())
        while True:  # a short or empty page is not the end; only a missing token is
            page = patiently(partial(_page, session, url, query))
            try:
                rows = [[bar[key] for key in _COLUMNS] for bar in (page["bars"] or {}).get(query["symbols"], [])]
                bars = pd.DataFrame(rows, columns=list(_COLUMNS.values()))
                bars.index = pd.to_datetime(bars["timestamp"], utc=True, format="ISO8601")
            except (KeyError, TypeError, AttributeError, ValueError):
                raise DownloadFailed(
                    "The reply is not a page of bars. Check FECC_ALPACA_URL, or run again later."
                ) from None
            yield bars
            if not (token := page.get("next_page_token")):
                return
            if token in seen or len(seen) > 100_000:
                raise DownloadFailed("The service's pages do not end. Run again later.")
            seen.add(token)
            query = query | {"page_token": token}
            if len(seen) % 20 == 0 and len(bars):
                say(f"{query['symbols']}: up to {bars.index[-1]:%Y-%m-%d}")


def _uncovered(bars: pd.DataFrame, first: date, last: date) -> np.ndarray:
    """Return the sessions that have no bar, and a last one whose bars end early."""
    sessions, asked = closed_sessions(first, last)
    time = np.sort(pd.DatetimeIndex(bars.index).to_numpy(INSTANT))
    opens, closes = sessions.open[asked], sessions.close[asked]
    has_bars = np.searchsorted(time, opens) < np.searchsorted(time, closes)
    bars_go_on = np.searchsorted(time, closes - HOUR) < len(time)  # into its last hour, or beyond
    return sessions.day[asked][~(has_bars & bars_go_on)]


def is_readable(file: Path, download: Download) -> bool:
    """Tell whether a reply that was once whole can still be unpacked."""
    try:
        return list(pd.read_csv(file)) == list(_COLUMNS.values())
    except (OSError, ValueError, EOFError, zlib.error):
        return False


def _day_of_last(bars: pd.DataFrame) -> np.datetime64:
    return local_days(pd.DatetimeIndex(bars.index[-1:]).to_numpy(INSTANT), exchange_zone("XNYS"))[0]


def _piece(download: Download, bars: pd.DataFrame, first: date, last: date) -> Piece:
    """Write the bars to a new file, and return it as the piece that holds these days."""
    file = new_file(download, first, last, ".csv.gz")
    with atomic(file) as reply:
        reply.write_bytes(gzip.compress(bars.to_csv(index=False).encode(), 6, mtime=0))
    if len(bars):
        holes = {str(day): int(day == _day_of_last(bars)) for day in _uncovered(bars, first, last)}
    else:
        holes = dict.fromkeys(map(str, np.arange(np.datetime64(first), np.datetime64(last) + 1)), 0)
    return Piece(file, first, last, last, holes, [_CREDIT])


def fetch(download: Download, first: date, last: date) -> Iterator[Piece]:
    """Yield the bars of these days as one piece. If a page fails, yield the whole sessions that came before it.

    The prices are not adjusted: a split cancels within a day, and adjusted prices are rounded to cents.
    """
    start, stop = instants_of(download, np.datetime64(first), np.datetime64(last))
    span = [f"{pd.Timestamp(instant):%Y-%m-%dT%H:%M:%SZ}" for instant in (start, min(stop - SECOND, newest_bar()))]
    query = {"symbols": download.ticker, "timeframe": "1Min", "start": span[0], "end": span[1], "limit": "10000"}
    pages = []
    try:
        for page in _pages(query | {"feed": "sip", "adjustment": "raw", "sort": "asc"}):
            pages.append(page)
    except FeccError:
        if any(map(len, pages)) and (whole_until := (_day_of_last(pd.concat(pages)) - 1).astype(date)) >= first:
            yield _piece(download, pd.concat(pages), first, whole_until)
        raise
    yield _piece(download, pd.concat(pages), first, last)
