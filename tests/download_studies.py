"""Small studies of each download source, and what the stand-in was asked for them."""

from datetime import timedelta

import numpy as np
import pandas as pd
from samples import notes
from stand_in import kelvins

from fecc.download.request import today

PLACE = {"locations": {"A": [40.5, -105]}}
SUBJECTS = {
    "point": {"kind": "temperature", "source": "era5", **PLACE},
    "region": {
        "kind": "temperature",
        "source": "era5",
        "region": {"north": 40.5, "west": -105, "south": 40.25, "east": -105},
    },
    "open-meteo": {"kind": "temperature", "source": "open-meteo", **PLACE},
    "alpaca": {"kind": "prices", "source": "alpaca", "tickers": ["A"]},
}
WEATHER = list(SUBJECTS)[:3]


def ago(days):
    return today() - timedelta(days)


def asked(service):
    """The spans of days since the last call."""
    spans = [
        tuple("".join(each["date"]).split("/"))
        if "date" in each
        else tuple(
            each.get(f"{end}_date") or str(pd.Timestamp(each[end]).tz_convert("America/New_York").date())
            for end in ("start", "end")
        )
        for each in service.requests
        if "page_token" not in each
    ]
    service.requests.clear()
    return spans


def assert_true_values(curves, revision=0):
    hours = pd.date_range(curves.day.values[0], periods=24, freq="h", tz="America/Denver").tz_convert(None)
    np.testing.assert_allclose(curves.curve[0, 0], kelvins(40.5, -105, hours) - 273.15 + revision, atol=0.051)
    assert not notes(curves, "dropped")
