"""Each key acts, is refused, or warns that it has no effect. A new key fails here until it is classified."""

import inspect
import re
import warnings
from types import SimpleNamespace

import pandas as pd
import pytest
import xarray as xr
from samples import bars, grid, notes, weather, write_config

import fecc
from fecc.config.keywords import study_of
from fecc.config.model import READING_KEYS, RUN_KEYS, STATISTICAL_KEYS, Location, PlaceStudy, PriceStudy
from fecc.config.unused import unused_keys
from fecc.curves.reference import reference_of
from fecc.scheduling import startup

WIDE = pd.DataFrame({"A": weather(days=6), "B": weather(days=6, seed=1)}).tz_localize(None)
WIDE.iloc[50, 0] = -60
WIDE = WIDE.drop(WIDE.index[100:102])
BARS = bars(["2024-04-01", "2024-04-02", "2024-04-03"]).drop(index=[10, 11, 12])
BARS.loc[100, "close"] *= 0.9
# For each key, a value that changes the result wherever the key acts.
PROBES = {
    "stamp": "end",
    "columns": {"value": "other"},
    "units": "F",
    "variable": "other",
    "date_order": "dmy",
    "decimal": ",",
    "stamp_timezone": "UTC+2",
    "time_format": "%d.%m.%Y",
    "header_row": 3,
    "encoding": "utf-16",
    "missing": [WIDE["A"].iloc[30], BARS["close"][30]],
    "text_values": {"T": 0},
    "scale": 0.5,
    "accumulated": True,
    "ignore_offsets": True,
    "aggregate": "mean",
    "where": {"level": 850},
    "timezone": "Asia/Tokyo",
    "source": "nowhere",
    "files": "none.csv",
    "start": "2024-04-02",
    "end": "2021-07-03",
    "months": [1],
    "step": "30min",
    "max_gap": "10min",
    "exclude_days": ["2021-07-02", "2024-04-02"],
    "suspect": "drop",
    "days": "pairwise",
    "center": None,
    "extremes": "high",
    "target_alpha": 4,
    "k": 5,
    "extreme_share": 0.1,
    "shape_only": True,
    "adjust": ["trend"],
    "bootstrap": 10,
    "seed": 1,
    "periods": {"a": {"end": "2020-01-01"}, "b": {"start": "2021-01-01"}},
    "pairs": "reference",
    "groups": 0.5,
    "events": False,
    "scenarios": {"s": {"given": "A"}},
    "recent_days": 3,
    "seasons": False,
    "pair_table": False,
    "figures": "none",
    "check_disk": False,
    "block_size": 1,
    "max_days_behind": 3,
    "reference": "B",
    "tickers": "none.txt",
    "exchange": "XTKS",
    "session": {"open": "10:00", "close": "15:00"},
    "since": "previous-close",
    "not_splits": ["2024-04-02"],
    "locations": {"A": [35, 139]},
    "region": "all",
    "lat": 35,
    "lon": 139,
    "place": "Tokyo",
}
OF_PLACES, OF_PRICES = (sorted(set(model.model_fields) - {"kind"}) for model in (PlaceStudy, PriceStudy))
OF_LOCATION = sorted(Location.model_fields)
ARRAY = xr.DataArray(WIDE, dims=("time", "station"))
IN_UTC = {"locations": ["A"], "timezone": "UTC"}


def in_location(keys):
    return {"locations": {"A": keys or {"scale": 1}}}


# Each reader with the keys that it is probed with.
CALLS = {
    "series": (lambda keys: fecc.read_curves("series", **{"files": "A.csv"} | IN_UTC | keys), OF_PLACES),
    "temperature": (lambda keys: fecc.read_curves("temperature", **{"files": "A.csv"} | IN_UTC | keys), READING_KEYS),
    "grid": (lambda keys: fecc.read_curves("temperature", files="g.nc", region="all", **keys), READING_KEYS),
    "prices": (lambda keys: fecc.read_curves("prices", **{"files": "P.csv", "tickers": ["P"]} | keys), OF_PRICES),
    "location": (lambda keys: fecc.read_curves("series", files="A.csv", **IN_UTC | in_location(keys)), OF_LOCATION),
    "frame": (lambda keys: fecc.daily_curves(WIDE, **keys), OF_PLACES),
    "array": (lambda keys: fecc.daily_curves(ARRAY, **keys), OF_PLACES),
    "zoned": (lambda keys: fecc.daily_curves(WIDE.tz_localize("UTC"), **keys), READING_KEYS),
    "location in memory": (lambda keys: fecc.daily_curves(ARRAY, **in_location(keys)), OF_LOCATION),
    "bars": (lambda keys: fecc.return_curves({"P": BARS}, **keys), OF_PRICES),
    "read_prices": (lambda keys: fecc.read_prices(**{"files": "P.csv"} | keys), OF_PRICES),
    "read_series": (
        lambda keys: fecc.read_series(**{"files": "A.csv", "timezone": "UTC"} | keys),
        [*OF_PLACES, "lat", "lon"],
    ),
}
# These act, but the probe agrees with what was found without it; an ISO date has only one order, and no value is text.
# No night looks like a split.
AGREEING = {("read_prices", "session"), ("prices", "not_splits"), ("bars", "not_splits")} | {
    (reader, key)
    for key in ("date_order", "text_values")
    for reader in ("series", "temperature", "prices", "location", "read_prices", "read_series")
}


def outcome(call, keys):
    """The result or the refusal, and the warnings."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            result = call(keys)
        except fecc.FeccError as error:
            result = error
    return result, " ".join(
        str(each.message) for each in caught if getattr(each.message, "code", "").startswith("unused")
    )


def is_same(result, usual):
    if isinstance(usual, xr.Dataset):
        return result.identical(usual)
    return result.equals(usual) and result.attrs == usual.attrs


def test_each_key_and_argument_is_classified():
    assert {*OF_PLACES, *OF_PRICES, *OF_LOCATION} == set(PROBES)
    readers = (fecc.daily_curves, fecc.return_curves, fecc.read_curves, fecc.read_prices, fecc.read_series)
    arguments = {name for reader in readers for name in inspect.signature(reader).parameters}
    assert arguments - set(PROBES) == {
        "data",
        "prices",
        "kind",
        "ticker",
        "name",
        "temperature",
        "threads",
        "keys",
        "options",
    }
    assert not RUN_KEYS & STATISTICAL_KEYS


@pytest.mark.parametrize("reader", CALLS)
def test_no_key_is_dropped_in_silence(reader, here):
    WIDE["A"].rename("temperature (°C)").to_csv("A.csv", index_label="time")
    BARS.to_csv("P.csv", index=False)
    grid(days=3, lat=(41.0,)).assign(
        t2m=lambda data: data.t2m.where(data.valid_time.dt.hour != 5, PROBES["missing"][0] + 270)
    ).to_netcdf("g.nc")
    call, names = CALLS[reader]
    usual, told = outcome(call, {})
    assert not isinstance(usual, Exception) and not told
    silent = []
    for name in names:
        probe = [PROBES["missing"][0] + 270] if (reader, name) == ("grid", "missing") else PROBES[name]
        result, told = outcome(call, {name: probe})
        if isinstance(result, Exception):
            continue
        is_told = bool(re.search(f"`{name}`.* no effect", told))
        assert not (is_told and not result.equals(usual)), f"{name} acts, but is said not to"
        if is_same(result, usual) and not is_told and (reader, name) not in AGREEING:
            silent.append(name)
    assert not silent


CITIES = {"Denver": [39.7, -105], "Tianjin": [39.1, 117.2], "Paris": [48.9, 2.3]}


def study(**keys):
    return study_of("series", **{"files": "a.csv", "locations": CITIES} | keys)


def test_a_reference_place_is_looked_up():
    lat, lon = zip(*CITIES.values(), strict=True)
    curves = xr.Dataset(coords={"series": list(CITIES), "lat": ("series", list(lat)), "lon": ("series", list(lon))})
    found = study(reference={"place": "Beijing"})
    assert reference_of(curves, found.reference.model_dump()) == 1
    assert not unused_keys(found)
    assert study(reference={"place": "Paris"}).reference == "Paris"
    with pytest.raises(fecc.FeccError, match=r"reference: 'Xyzzy' is not a known town"):
        study(reference={"place": "Xyzzy"})


@pytest.mark.parametrize("name", [name for name in OF_LOCATION if name not in ("lat", "lon")])
def test_the_other_keys_of_a_reference_are_told_of(name):
    (text,) = unused_keys(study(reference={"lat": 1, "lon": 2, name: PROBES[name]}))
    assert text.startswith(f"reference: `{name}` has no effect")


def test_a_run_tells_of_its_reference_and_of_unused_keys(here, capsys, monkeypatch):
    (here / "a.csv").touch()
    keys = {"files": "a.csv", "locations": CITIES, "reference": {"place": "Beijing"}, "accumulated": True}
    write_config(here, s={"kind": "temperature", **keys})
    monkeypatch.setattr(startup.gc, "freeze", lambda: None)
    settings, modifier = SimpleNamespace(config={}, configfiles=[]), SimpleNamespace(is_main_snakefile=lambda: True)
    startup.start(SimpleNamespace(config={}, config_settings=settings, modifier=modifier, is_main_process=True))
    printed = capsys.readouterr().err
    assert "The nearest series is Tianjin, 11" in printed
    assert "s: warning: `accumulated` has no effect" in printed


def test_series_may_be_named_by_integers():
    found = study(locations=[7, 8], timezone="UTC", reference=pd.Index([8])[0])
    assert (list(found.locations), found.reference) == (["7", "8"], "8")
    assert reference_of(xr.Dataset(coords={"series": [7, 8]}), "8") == 1
    curves = fecc.daily_curves(WIDE.set_axis([7, 8], axis=1), locations={7: [35, 139]}, timezone={8: "UTC"})
    assert curves.timezone.values.tolist() == ["Asia/Tokyo", "UTC"]


def test_warnings_are_also_notes():
    with pytest.warns(UserWarning, match="`pairs` has no effect") as caught:
        curves = fecc.daily_curves(WIDE, pairs="reference")
    assert caught[0].filename == __file__
    assert str(caught[0].message) in notes(curves, "warning")
