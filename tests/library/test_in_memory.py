"""Data in memory gives what the same data in a file gives."""

from datetime import datetime, timedelta, timezone

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from matplotlib import pyplot
from samples import NEW_YORK, bars, dropped, grid, heavy_curves, notes, returns_of, weather

import fecc

DENVER = "America/Denver"
WIDE = pd.DataFrame({"A": weather("2021-10-20", 30), "B": weather("2021-10-20", 30, seed=1)})
WIDE.iloc[100:110, 0], WIDE.iloc[300, 1] = np.nan, -60
LOCAL = WIDE.tz_convert(DENVER)


def assert_same(curves, expected):
    xr.testing.assert_allclose(curves, expected, atol=1e-12, rtol=0)
    assert notes(curves, "warning") == notes(expected, "warning")


FORMS = {
    "zoned": (LOCAL, {}),
    "UTC": (WIDE, {"timezone": DENVER}),
    "bare": (LOCAL.tz_localize(None), {"timezone": DENVER}),
    "a zone for each": (WIDE, {"timezone": dict.fromkeys("AB", DENVER)}),
    "a column of stamps": (LOCAL.reset_index(names="when"), {}),
    "stamps as text": (LOCAL.set_axis(LOCAL.index.astype(str)), {"timezone": DENVER}),
    "nullable, newest first": (LOCAL.astype("Float64")[::-1], {}),
    "a dict": ({name: own.dropna() for name, own in LOCAL.items()}, {}),
    "a DataArray": (xr.DataArray(WIDE.tz_localize(None), dims=("time", "station")), {"timezone": DENVER}),
    "a zoned DataArray": (xr.DataArray(LOCAL, dims=("time", "station")).T, {}),
    "a Dataset": (WIDE.tz_localize(None).rename_axis("time").to_xarray(), {"timezone": DENVER}),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_equals_the_file(form, here):
    WIDE.to_csv("a.csv", index_label="time")
    expected = fecc.read_curves("series", files="a.csv", locations=["A", "B"], timezone=DENVER)
    assert (len(dropped(expected)), expected.suspect_value.item()) == (4, -60)
    assert_same(fecc.daily_curves(FORMS[form][0], **FORMS[form][1]), expected)


def test_coordinates_give_the_zones_and_units_the_kind():
    places = {"A": {"lat": 39.7, "lon": -105}, "B": {"lat": 34, "lon": -118}}
    curves = fecc.daily_curves(WIDE * 1.8 + 32, locations=places, units="F", months=[11], suspect="drop")
    assert (curves.timezone.values.tolist(), curves.curve.units) == ([DENVER, "America/Los_Angeles"], "°C")
    assert curves.curve.sel(series="B", day="2021-11-10")[0] == pytest.approx(WIDE["B"]["2021-11-10 08:00Z"])


def test_a_bare_index_is_cut_at_its_own_midnight():
    curves = fecc.daily_curves(WIDE[["B"]].tz_localize(None))
    np.testing.assert_array_equal(curves.curve.values.ravel(), WIDE["B"])
    assert "the stamps themselves" in str(notes(curves, "assumed"))


@pytest.mark.parametrize("block", [10**7, 1000, 300])
def test_a_lazy_grid_is_read_in_blocks(block, here, monkeypatch):
    data = grid(days=10, lat=(50.0, 49.0), lon=(-1.0, 10.0, 21.0))
    data.t2m[:, 1, 0] = np.nan
    data.to_netcdf("a.nc")
    monkeypatch.setattr("fecc.building.memory_roster._VALUES_AT_ONCE", block)
    with xr.open_dataset("a.nc") as lazy:
        curves = fecc.daily_curves(lazy.t2m)
        assert not lazy.t2m.variable._in_memory
    assert_same(curves, fecc.read_curves("temperature", files="a.nc", region="all"))


TABLES = {"AAA": bars(), "LOW": bars(seed=1)}
ZONED = {
    name: table.set_index("time").tz_localize(NEW_YORK).rename(columns=str.title) for name, table in TABLES.items()
}
BY_TICKER = pd.concat(ZONED, axis=1, names=["Ticker", "Price"])
PRICES = {
    "yfinance": BY_TICKER.swaplevel(axis=1).sort_index(axis=1).tz_convert("UTC"),
    "yfinance by ticker": BY_TICKER,
    "a dict": ZONED,
    "a dict of bare tables": TABLES,
    "a dict of downloads": {name: BY_TICKER[[name]].swaplevel(axis=1) for name in TABLES},
    "symbols in the index": pd.concat(ZONED, names=["symbol"]),
    "symbols in a column": pd.concat(ZONED, names=["symbol"]).reset_index(),
}


@pytest.mark.parametrize("form", PRICES)
def test_prices_equal_the_files(form, here):
    for name, table in TABLES.items():
        table.to_csv(f"{name}.csv", index=False)
    assert_same(fecc.return_curves(PRICES[form]), fecc.read_curves("prices", files="{name}.csv"))


def test_closes_alone_and_the_same_checks():
    closes = BY_TICKER.xs("Close", axis=1, level="Price")
    curves = fecc.return_curves(closes, tickers=["LOW"], step="15min")
    np.testing.assert_allclose(curves.curve[0], returns_of(TABLES["LOW"], base="close")[:, 2::3], atol=1e-12)
    with pytest.raises(fecc.FeccError, match="Set `timezone: UTC`"):
        fecc.return_curves(closes.tz_convert(None))


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: fecc.daily_curves(WIDE.reset_index(drop=True)), "stamps as the index"),
        (lambda: fecc.daily_curves(WIDE.assign(station="x")), "pivot"),
        (lambda: fecc.daily_curves(WIDE[["A", "A"]]), "unique"),
        (lambda: fecc.daily_curves(WIDE[:0]), "empty"),
        (lambda: fecc.daily_curves(np.zeros((30, 24))), "curves already"),
        (lambda: fecc.daily_curves(WIDE, center=None), "extremal_correlation"),
        (lambda: fecc.daily_curves(WIDE, timezone={"C": "UTC"}), "no series C"),
        (lambda: fecc.daily_curves(WIDE, stpe="1h"), "Did you mean `step`"),
        (lambda: fecc.daily_curves(xr.DataArray(np.zeros((3, 3)))), "no time coordinate"),
        (lambda: fecc.return_curves(BY_TICKER, tickers=["X"]), "no ticker X"),
        (lambda: fecc.extremal_correlation(WIDE), "daily_curves"),
        (lambda: fecc.extremal_correlation({"a": np.ones((30, 2)), "b": np.ones((31, 2))}), "one shape"),
        (lambda: fecc.extremal_correlation({"a": WIDE[:50], "b": WIDE[1:51]}), "different days"),
    ],
)
def test_refusals(call, words):
    with pytest.raises(fecc.FeccError, match=words):
        call()


@pytest.mark.parametrize("as_dict", [False, True])
def test_estimators_and_plots_take_a_dataset_and_a_dict(as_dict, rng):
    values = heavy_curves(rng, series=2)
    array = xr.DataArray(
        values, {"series": ["a", "b"], "lat": ("series", [1, 2]), "lon": ("series", [3, 4])}, ("series", "day", "t")
    )
    curves = dict(zip("ab", values, strict=True)) if as_dict else array.to_dataset(name="curve")
    for estimate in (fecc.extremal_correlation, fecc.rho_all, fecc.rho_last, fecc.fit_margins, fecc.center_curves):
        xr.testing.assert_equal(*(estimate(each).reset_coords(drop=True) for each in (curves, array)))
    norms = fecc.fit_margins(array).norm
    xr.testing.assert_equal(fecc.chi(curves), fecc.chi(*norms))
    np.testing.assert_array_equal(fecc.hill_path(curves).hill[1], fecc.hill_path(norms[1]).hill)
    assert fecc.tail_index({"b": values[1]}) == fecc.tail_index(norms[1])
    for plot in (
        fecc.plot_matrix,
        fecc.plot_hill,
        fecc.plot_chi,
        fecc.plot_comparison,
        *[fecc.plot_map] * (not as_dict),
    ):
        assert plot(curves).has_data()
    assert len(fecc.plot_extreme_days(curves, "a", "b")) == 2
    pyplot.close("all")


@pytest.mark.parametrize("dtype", [int, float, str, "category"])
def test_where_takes_one_of_two_stations_whose_numbers_are_close(dtype):
    parts = {29168001: weather(seed=1), 29168003: weather(seed=2)}
    frame = pd.concat([each.rename("no2").to_frame().assign(station=number) for number, each in parts.items()])
    curves = fecc.daily_curves(frame.astype({"station": dtype}), where={"station": 29168001})
    np.testing.assert_array_equal(curves.curve.values.ravel(), parts[29168001])


def test_where_and_locations_find_a_label_in_either_case():
    frame = pd.concat(
        [weather(seed=seed).rename("A").to_frame().assign(gas=gas) for seed, gas in enumerate(["NO2", "O3"])]
    )
    np.testing.assert_array_equal(fecc.daily_curves(frame, where={"gas": "no2"}).curve.values.ravel(), weather(seed=0))
    curves = fecc.daily_curves(frame.rename(columns={"gas": "station"}), locations=["no2"])
    np.testing.assert_array_equal(curves.curve.values.ravel(), weather(seed=0))


@pytest.mark.parametrize("labels", [[0, 1, 2], ["1", "time", "date"], ["T", "Hour", "zone"], ["lat", "lon", "id"]])
def test_no_label_of_a_series_gives_its_column_another_role(labels):
    frame = pd.DataFrame({label: weather(seed=seed) for seed, label in enumerate(labels)})
    np.testing.assert_array_equal(fecc.daily_curves(frame).curve.values.reshape(3, -1), frame.T)


def spelled_forms(local):
    """One table in the forms that keep its stamps' offsets, as text or as objects."""
    local.to_csv("a.csv", index_label="time")
    text = pd.read_csv("a.csv")
    return {
        "a column": text,
        "the index": text.set_index("time"),
        "a dict": dict(text.set_index("time").items()),
        "objects": text.assign(time=[datetime.fromisoformat(cell) for cell in text["time"]]),
        "a column of offsets": text.assign(time=text["time"].str[:-6], tz=text["time"].str[-6:]),
        "an array": xr.DataArray(text.set_index("time"), dims=("time", "station")),
    }


@pytest.mark.parametrize("seed", range(8))
def test_offsets_in_text_set_the_days_as_parsed_stamps_do(seed, here):
    zone = timezone(timedelta(minutes=30 * int(np.random.default_rng(seed).integers(-22, 26))))
    forms, parsed = spelled_forms(WIDE.tz_convert(zone)), fecc.daily_curves(WIDE.tz_convert(zone))
    from_file = fecc.read_curves("series", files="a.csv", locations=["A", "B"], timezone=parsed.timezone[0].item())
    for data in (*forms.values(), pd.read_csv("a.csv", parse_dates=["time"])):
        assert_same(fecc.daily_curves(data).drop_vars("timezone"), from_file.drop_vars("timezone"))


def test_offsets_that_change_ask_for_the_zone(here):
    for form, data in spelled_forms(LOCAL).items():
        assert "`timezone`" in str(notes(fecc.daily_curves(data), "warning")), form
        assert_same(fecc.daily_curves(data, timezone=DENVER), fecc.daily_curves(LOCAL))


@pytest.mark.parametrize("zone", [None, DENVER])
@pytest.mark.parametrize("unit", ["s", "ms", "us"])
@pytest.mark.parametrize("stand_in", ["9999-12-31", "0001-01-02", "2262-06-01"])
def test_an_impossible_stamp_costs_its_row_alone(stand_in, unit, zone, here):
    times = WIDE.index.tz_localize(None).to_numpy(f"M8[{unit}]").copy()
    times[400] = stand_in
    index = pd.DatetimeIndex(times, name="time")
    table = WIDE.set_axis(index.tz_localize("UTC").tz_convert(zone) if zone else index)
    table.to_parquet("a.parquet")
    expected = fecc.daily_curves(WIDE.drop(WIDE.index[400]), timezone="UTC").curve
    for curves in (
        fecc.read_curves("series", files="a.parquet", locations=["A", "B"], timezone="UTC"),
        fecc.daily_curves(table, timezone="UTC"),
        fecc.daily_curves(table.reset_index(), timezone="UTC"),
        fecc.daily_curves(xr.DataArray(table, dims=("time", "station")), timezone="UTC"),
    ):
        xr.testing.assert_equal(curves.curve, expected)
