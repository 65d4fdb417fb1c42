"""Each service's behaviour, through the library."""

import json
from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest
from samples import notes
from stand_in import KEYS, kelvins

import fecc
from fecc.download.request import Download
from fecc.download.services.web import address

EXPECTED = kelvins(40.5, -105, pd.date_range("2020-12-30 07:00", periods=120, freq="h")).reshape(5, 24) - 273.15


def get(source, start="2020-12-30", end="2021-01-03", **keys):
    if source == "alpaca":
        return fecc.read_curves(
            "prices", source=source, start="2020-03-02", end=keys.get("last", "2020-03-13"), tickers=["BRK/B"]
        )
    keys = keys or {"locations": {"A": {"lat": 40.585, "lon": 254.916}}}
    return fecc.read_curves("temperature", source=source, start=start, end=end, **keys)


def age(here, days):
    for path in here.glob("data/*/*/*.piece"):
        record = json.loads(path.read_text())
        path.write_text(json.dumps(record | {"fetched": record["fetched"] - days * 86400}))


@pytest.mark.parametrize(
    "faults",
    [
        [],
        ["queue"],
        ["limit", "down"],
        ["crowded", "crowded"],
        ["withdrawn"],
        ["failed", "zip"],
        ["elsewhere"],
        ["junk"],
    ],
    ids=str,
)
def test_era5_gets_there(faults, service):
    service.faults[40.5] = list(faults)
    curves = get("era5")
    np.testing.assert_allclose(curves.curve[0], EXPECTED)
    assert "Copernicus" in str(notes(curves, "credit"))
    assert ("area" in service.requests[-1]) == any(f in faults for f in ("withdrawn", "failed", "elsewhere", "junk"))


@pytest.mark.parametrize("limit", [121_000, 60_000])
def test_a_region_is_split_to_fit_the_cost_limit(limit, service):
    service.cost_limit = limit
    curves = get(
        "era5", "2018-01-01", "2021-01-03", region={"north": 40.8, "west": -105.3, "south": 40.3, "east": -104.9}
    )
    assert (curves.curve.shape, service.requests[0]["area"]) == ((4, 1099, 24), [40.75, -105.25, 40.5, -105])
    np.testing.assert_allclose(curves.curve.sel(series="40.50N 105.00W")[-5:], EXPECTED)
    assert len(service.jobs) == (2 if limit == 121_000 else 4)


def test_a_region_across_the_date_line(service):
    curves = get("era5", region={"north": -17, "west": 179.75, "south": -17, "east": -179.75})
    assert curves.lon.values.tolist() == [179.75, -180, -179.75]


def test_open_meteo_is_asked_for_raw_era5(service):
    service.faults[40.5] = ["limit", "junk", "cut"]
    curves = get("open-meteo")
    np.testing.assert_allclose(curves.curve[0], EXPECTED, atol=0.0501)
    assert (
        service.requests[-1].items()
        >= {"models": "era5", "elevation": "nan", "cell_selection": "nearest", "timezone": "GMT"}.items()
    )
    assert "non-commercial" in str(notes(curves, "warning"))
    assert all(name in str(notes(curves, "credit")) for name in ("Open-Meteo.com", "Copernicus"))


def test_alpaca_is_paged_to_the_end(service):
    service.faults["BRK.B"] = [None, "limit", "cut"]
    assert get("alpaca").curve.shape == (1, 10, 390)
    asked = {"feed": "sip", "adjustment": "raw", "start": "2020-03-02T05:00:00Z", "end": "2020-03-14T03:59:59Z"}
    assert all(request.items() >= asked.items() for request in service.requests)


@pytest.mark.parametrize(
    ("source", "fault", "words"),
    [
        ("era5", "bad key", "refused the key"),
        ("era5", "licence", "Accept it once at .*timeseries"),
        ("era5", "not yet", "not yet available"),
        ("era5", "limit", "rate limit"),
        ("era5", "crowded", "too many queued requests"),
        ("era5", "rejected", "not welcome"),
        ("era5", "cut", "cut off"),
        ("era5", "short", "68 of 168 hours"),
        ("open-meteo", "daily limit", "daily rate limit"),
        ("open-meteo", "out of range", "not yet available"),
        ("open-meteo", "short", "68 of 168 hours"),
        ("open-meteo", "down", "unavailable"),
        ("alpaca", "forbidden", "keys were refused"),
        ("alpaca", "recent", "not yet available"),
        ("alpaca", "empty", "no bars"),
        ("alpaca", "limit", "rate limit"),
    ],
)
def test_a_failure_names_its_cause_and_caches_nothing(source, fault, words, service, here):
    service.faults = {40.5: fault, "BRK.B": fault}
    with pytest.raises(fecc.FeccError, match=words) as error:
        get(source)
    assert not any(key in str(error.value) for key in KEYS.values())
    assert len(service.requests) <= 6
    assert not [*here.glob("data/*/*/*.json"), *here.glob("data/*/*/*.piece")]
    service.faults = {}
    assert get(source).sizes["day"] >= 5


@pytest.mark.parametrize("then", [None, "expired"])
def test_the_wait_in_the_queue_is_bounded_and_resumes(then, service, monkeypatch):
    monkeypatch.setenv("FECC_PATIENCE", "0.00001")
    service.faults[40.5] = ["stuck"]
    with pytest.raises(fecc.FeccError, match="still in the queue"):
        get("era5")
    service.jobs[0]["fault"] = then
    np.testing.assert_allclose(get("era5").curve[0], EXPECTED)
    assert len(service.jobs) == (2 if then else 1)


def test_the_key_file(service, here, monkeypatch):
    (here / "rc").write_text(f"url: {service.url}/\nkey: {KEYS['CDSAPI_KEY']}\n")
    for name, value in {"CDSAPI_RC": "rc", "CDSAPI_KEY": ""}.items():
        monkeypatch.setenv(name, value)
    assert get("era5").sizes["day"] == 5


@pytest.mark.parametrize("source", ["era5", "open-meteo"])
def test_recent_data_is_refreshed_and_old_data_is_not(source, service, here):
    start, end = date.today() - timedelta(20), date.today() - timedelta(10)
    with pytest.raises(fecc.FeccError, match="not yet available"):
        get(source, date.today() - timedelta(8), date.today())
    counts = []
    for days, fault in ((0, None), (0, None), (2, None), (2, "limit"), (0, None)):
        age(here, days)
        service.faults, service.requests = {40.5: fault}, []
        curves = (get(source), get(source, start, end))[1]
        counts.append(len(service.requests))
    assert counts == [2, 0, 1, 6, 1]
    assert "could not be refreshed" not in str(notes(curves, "warning"))


def test_incomplete_bars_are_asked_for_again(service):
    service.faults["BRK.B"] = "short"
    assert get("alpaca").sizes["day"] < 10
    service.faults = {}
    assert get("alpaca").sizes["day"] == 10
    with pytest.raises(fecc.FeccError, match="not yet available"):
        get("alpaca", last=date.today() + timedelta(7))


def test_a_damaged_cache_is_fetched_again(service, here):
    get("era5")
    next(here.glob("data/era5/*/*.zip")).write_bytes(b"PK")
    np.testing.assert_allclose(get("era5").curve[0], EXPECTED)


def test_a_cache_in_format_1_still_opens(here):
    folder = here / "data/open-meteo/at_40.5_-105_2020-12-30_2021-01-03_ad91a70d"
    assert here / Download("open-meteo", "2020-12-30", "2021-01-03", area=(40.5, -105.0)).folder == folder
    (folder / "1").mkdir(parents=True)
    time = pd.date_range("2020-12-29", periods=168, freq="h").strftime("%Y-%m-%dT%H:%M").tolist()
    reply = {
        "utc_offset_seconds": 0,
        "hourly_units": {"temperature_2m": "°C"},
        "hourly": {"time": time, "temperature_2m": [1.5] * 168},
    }
    size = (folder / "1/reply.json").write_text(json.dumps(reply))
    receipt = {
        "format_version": 1,
        "state": "final",
        "rows": 168,
        "files": {"1/reply.json": size},
        "notes": [["credit", "Kept.", 0]],
    }
    (folder / "1.json").write_text(json.dumps(receipt))
    curves = get("open-meteo")
    assert (curves.curve.mean(), "Kept." in notes(curves, "credit")) == (1.5, True)


@pytest.mark.parametrize("tail", ["", "/", "/v1", "/v1/archive"])
def test_an_address_may_hold_the_route(tail, monkeypatch):
    monkeypatch.setenv("FECC_OPEN_METEO_URL", f"http://127.0.0.1/x{tail}")
    assert address("FECC_OPEN_METEO_URL", "", "/v1/archive") == "http://127.0.0.1/x/v1/archive"
