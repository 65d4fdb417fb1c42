"""What a file states counts, however it is spelt and however its column was chosen."""

import json

import numpy as np
import pandas as pd
import pytest

import fecc

SUMMER = pd.date_range("2023-06-01", periods=24 * 8, freq="h")
OPEN_METEO = "latitude,longitude,elevation,utc_offset_seconds,timezone,timezone_abbreviation\n5.6,-0.2,4,0,GMT,GMT\n\n"


def write(table, above="", time=SUMMER, label="time"):
    with open("A.csv", "w", encoding="utf-8") as file:
        file.write(above + pd.DataFrame(table, time).to_csv(index_label=label))


def read(kind="series", **keys):
    return fecc.read_curves(kind, **{"files": "A.csv", "locations": ["A"], **keys})


def warned(curves):
    return {note["code"]: note for note in json.loads(curves.attrs["notes"]) if note["kind"] == "warning"}


@pytest.mark.parametrize("seed", range(30))
def test_a_sum_belongs_to_the_time_before_its_stamp_whichever_key_picks_it(seed, here):
    rng = np.random.default_rng(seed)
    slots = ["rain", "snowfall", "precipitation", "rain_icon_seamless", "sunshine_duration", "direct_radiation"]
    name = rng.choice([*slots, "snow_depth", "direct_radiation_instant", "precipitation_probability"])
    time = pd.date_range("2023-06-01", "2023-06-09", freq=rng.choice(["h", "15min"]))
    values, label = rng.uniform(1, 2, len(time)).round(2), f"{name} (mm)"
    write({"temperature_2m (°C)": 20.0, label: values}, rng.choice([OPEN_METEO, ""]), time)
    keys = [{"variable": name}, {"columns": {"value": name}}, {"columns": {"value": 3}}, {"locations": [label]}]
    day = read(timezone="UTC", **keys[seed % 4]).curve[0, 0]
    np.testing.assert_allclose(day, values[int(name in slots) :][: len(day)])


@pytest.mark.parametrize("keys", [{"variable": "tp"}, {"columns": {"value": "tp"}}])
def test_so_does_a_sum_of_era5_that_was_saved_as_a_table(keys, here, rng):
    write({"t2m": 280.5, "tp": (values := rng.uniform(1, 2, len(SUMMER)).round(2))})
    np.testing.assert_allclose(read(timezone="UTC", **keys).curve[0, 0], values[1:25])


@pytest.mark.parametrize(
    ("label", "name", "unit"),
    [
        ("Actual Load (MW)", "Actual Load (MW)", "MW"),
        ("Actual Total Load [MW] - Germany (DE)", "A", "MW"),
        ("Price (EUR/MWh) North", "North", "EUR/MWh"),
        ("Flow (m³/s)", "Flow (m³/s)", "m³/s"),
        ("Portland (ME)", "Portland (ME)", "1"),
        ("Richmond (VA)", "Richmond (VA)", "1"),
    ],
)
def test_a_unit_in_brackets_is_read_wherever_it_stands(label, name, unit, here, rng):
    write({label: rng.uniform(1, 2, len(SUMMER))})
    assert read(timezone="UTC", locations=[name]).curve.units == unit


@pytest.mark.parametrize("seed", range(24))
def test_a_unit_in_every_cell_is_read(seed, here):
    rng = np.random.default_rng(seed)
    unit, gap = rng.choice(["°F", "mph", "%", "in", "MW", "m3/s", "w/m²", "hPa"]), rng.choice(["", " ", "\xa0"])
    values = rng.uniform(-9, 90, len(SUMMER)).round(1)
    cells = [f"{value}{gap}{unit}".replace(".", ",."[seed % 2]) for value in values]
    write({"reading": [*cells[:-1], "--"], **({"height": "2 m"} if seed % 3 else {})})
    curve = read(timezone="UTC").curve
    assert (curve.units, curve[0, 0].values.tolist()) == (unit, values[:24].tolist())


def test_cells_in_two_units_are_refused(here, rng):
    write({"wind": [f"{value:.1f} {rng.choice(['mph', 'kn'])}" for value in rng.uniform(1, 20, len(SUMMER))]})
    with pytest.raises(fecc.FeccError, match="are not numbers"):
        read(timezone="UTC", variable="wind")


@pytest.mark.parametrize("form", ["%H.%M.%S", "%-H.%M.%S", "%H.%M"])
@pytest.mark.parametrize("step", ["h", "30min", "15min", "10min"])
@pytest.mark.parametrize("date", ["%d/%m/%Y", "%d.%m.%Y"])
def test_times_of_day_may_have_dots(form, step, date, here, rng):
    time = pd.date_range("2023-06-10", "2023-06-16", freq=step)
    write({"Time": time.strftime(form), "A": (values := rng.uniform(1, 2, len(time)))}, "", time.strftime(date), "Date")
    curves = read(timezone="UTC").curve[0].values.ravel()
    np.testing.assert_allclose(curves, values[:-1])


@pytest.mark.parametrize("label", ["Day-ahead forecast", "Load at start", "Hour ahead (MW)", "Period total"])
@pytest.mark.parametrize("decimals", [0, 2])
def test_values_of_the_size_of_a_spreadsheets_dates_are_no_stamps(label, decimals, here, rng):
    write({label: (values := rng.uniform(20_000, 70_000, len(SUMMER)).round(decimals))}, label="MTU")
    np.testing.assert_allclose(read(timezone="UTC").curve[0].values.ravel(), values)
