"""Minute bars from Alpaca's market data."""

import gzip
import os
from collections.abc import Iterator
from datetime import date, timedelta
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import requests

from fecc.atomic import atomic
from fecc.download.request import Download, Fetched
from fecc.download.secrets import secret
from fecc.download.web import TIMEOUT, address, connecting, patiently, raise_if_passing, reason_in
from fecc.errors import FeccError
from fecc.messages import say
from fecc.notes import Note
from fecc.world.sessions import sessions_around
from fecc.world.times import HOUR, INSTANT, MINUTE, SECOND

_HEADERS = {"APCA-API-KEY-ID": "APCA_API_KEY_ID", "APCA-API-SECRET-KEY": "APCA_API_SECRET_KEY"}
_BEGINS = date(2016, 1, 1)
_DELAY = 16 * MINUTE  # the free plan's all-exchange feed is 15 minutes late
_COLUMNS = {"t": "timestamp", "o": "open", "c": "close", "v": "volume"}
_NOT_YET = "The period is not yet available: bars must be 15 minutes old. Set `end:` to a day that has closed."
_CREDIT = Note("credit", "Prices from Alpaca Market Data (SIP feed, split-adjusted). They may not be redistributed.")


def _keys() -> dict[str, str]:
    headers = {header: secret(os.environ.get(name, ""), name) for header, name in _HEADERS.items()}
    if not all(headers.values()):
        raise FeccError(f"A key is missing. Set {' and '.join(_HEADERS.values())} to the keys of your Alpaca account.")
    return headers


def _page(session: requests.Session, url: str, query: dict[str, str]) -> Any:
    with connecting(url):
        # A redirect would carry the keys to another host.
        response = session.get(url, params=query, timeout=TIMEOUT, allow_redirects=False)
        if response.status_code == 200:
            return response.json()
    raise_if_passing(response)
    reason = reason_in(response)
    if "recent SIP" in reason:
        raise FeccError(_NOT_YET)
    if response.status_code in (401, 403):
        raise FeccError(
            f"The keys were refused ({reason}). Check {' and '.join(_HEADERS.values())}, and that the account "
            "may read the SIP feed."
        )
    raise FeccError(f"The request was refused: {reason}. Check the ticker and the dates.")


def _pages(query: dict[str, str]) -> Iterator[pd.DataFrame]:
    url, seen = address("FECC_ALPACA_URL", "https://data.alpaca.markets", "/v2/stocks/bars"), set[str]()
    with requests.Session() as session:
        session.headers.update(_keys())
        while True:  # a short or empty page is not the end; only a missing token is
            page = patiently(partial(_page, session, url, query))
            try:
                rows = [[bar[key] for key in _COLUMNS] for bar in (page["bars"] or {}).get(query["symbols"], [])]
                bars = pd.DataFrame(rows, columns=list(_COLUMNS.values()))
                bars.index = pd.to_datetime(bars["timestamp"], utc=True, format="ISO8601")
            except (KeyError, TypeError, AttributeError, ValueError):
                raise FeccError("The reply is not a page of bars. Check FECC_ALPACA_URL, or run again later.") from None
            yield bars
            if not (token := page.get("next_page_token")):
                return
            if token in seen or len(seen) > 100_000:
                raise FeccError("The service's pages do not end. Run again later.")
            seen.add(token)
            query = query | {"page_token": token}
            if len(seen) % 20 == 0 and len(bars):
                say(f"{query['symbols']}: up to {bars.index[-1]:%Y-%m-%d}")


def fetch(download: Download, folder: Path) -> Fetched:
    first, last = download.days
    if first < _BEGINS:
        raise FeccError(f"Bars are not available before {_BEGINS}. Set a later `start:`.")
    start, stop = (pd.Timestamp(day, tz="America/New_York").as_unit("ns").asm8 for day in (first, last + timedelta(1)))
    sessions, newest = sessions_around("XNYS", start, stop), np.datetime64("now", "ns") - _DELAY
    asked = (sessions.open >= start) & (sessions.open < stop)
    if (sessions.close[asked] > newest).any():
        raise FeccError(_NOT_YET)
    span = [f"{pd.Timestamp(instant):%Y-%m-%dT%H:%M:%SZ}" for instant in (start, min(stop - SECOND, newest))]
    query = {"symbols": download.ticker, "timeframe": "1Min", "start": span[0], "end": span[1], "limit": "10000"}
    bars = pd.concat(_pages(query | {"feed": "sip", "adjustment": "split", "sort": "asc"}))
    if bars.empty:
        raise FeccError(f"There are no bars from {first} to {last}. Check the ticker and the dates.")

    time = np.sort(pd.DatetimeIndex(bars.index).to_numpy(INSTANT))
    covered = np.searchsorted(time, sessions.open[asked]) < np.searchsorted(time, sessions.close[asked])
    complete = covered.all() and (time[-1] >= sessions.close[asked] - HOUR).all()
    with atomic(folder / "bars.csv.gz") as part:
        part.write_bytes(gzip.compress(bars.to_csv(index=False).encode(), 6, mtime=0))
    short = [] if complete else [Note("warning", "Alpaca's bars do not cover every session of the period.")]
    return Fetched([folder / "bars.csv.gz"], len(bars), [_CREDIT, *short], complete=bool(complete))
