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
        ("Load（MW）", "A", "MW"),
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


@pytest.mark.parametrize(("letter", "size"), [("K", 1e3), ("k", 1e3), ("M", 1e6), ("m", 1e6)])
def test_a_letter_for_thousands_or_millions_is_no_unit(letter, size, here, rng):
    values = rng.uniform(0.5, 9, len(SUMMER)).round(2)
    write({"visits": [f"{value}{letter}" if value >= 1 else f"{value * size:.0f}" for value in values]})
    with pytest.raises(fecc.FeccError) as error:
        read(timezone="UTC", variable="visits")
    assert error.value.code == "not-numbers"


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


@pytest.mark.parametrize(
    ("home", "words", "offset"),
    [
        ("Europe/Berlin", "MEZ", 1),
        ("Europe/Berlin", "MESZ", 2),
        ("Europe/Berlin", "MEZ/MESZ", 2),
        ("Europe/Berlin", "Mitteleuropäische Zeit", 1),
        ("Europe/Berlin", "Central European Time", 1),
        ("Europe/Berlin", "Coordinated Universal Time", 0),
        ("Europe/London", "Greenwich Mean Time", 0),
        ("Europe/London", "British Summer Time", 1),
        ("America/New_York", "Eastern Standard Time", -5),
        ("America/New_York", "Eastern Prevailing Time", -4),
        ("America/New_York", "Pacific Daylight Time", -7),
        ("America/New_York", "CDT", -5),
        ("America/Anchorage", "AKST", -9),
        ("Australia/Sydney", "Australian Eastern Standard Time", 10),
    ],
)
@pytest.mark.parametrize("layout", ["Zeitbezug:,{}\n\n", "Time zone: {}\n", "# All times are in {}.\n", "time ({})"])
def test_a_zone_in_words_counts(home, words, offset, layout, here):
    text, hours = layout.format(words), np.arange(len(SUMMER), dtype=float)
    write({"A": hours}, **{"above" if "\n" in text else "label": text})
    curves = read(timezone=home)
    midnight = pd.Timestamp("2023-06-03", tz=home).tz_convert("UTC").tz_localize(None)
    assert curves.curve.sel(day="2023-06-03")[0, 0] == (midnight - SUMMER[0]) / pd.Timedelta("1h") + offset
    assert "unclear-zone" not in warned(curves)


@pytest.mark.parametrize(
    ("home", "above", "is_doubted"),
    [
        ("Asia/Jakarta", "# Times are in WIT\n", True),
        ("America/Anchorage", "# Times: Alaska Standard Time\n", True),
        ("Europe/Berlin", "Zeitzone: Normalzeit\n", True),
        ("America/New_York", "# All times are EST\n", True),
        ("Europe/Berlin", "# Times in CET\n", True),
        ("Australia/Sydney", "# Times in Eastern Standard Time\n", True),
        ("Europe/Berlin", "Time zone: local time\n", False),
        ("Europe/Berlin", "# Generated at a time in EST\n", False),
        ("Europe/Berlin", "# Times are in ISO format (DST applies)\n", False),
    ],
)
def test_words_that_leave_the_zone_open_give_a_doubt_that_its_cures_end(home, above, is_doubted, here, rng):
    write({"A": rng.uniform(1, 2, len(SUMMER))}, above)
    doubts = warned(read(timezone=home))
    assert list(doubts) == ["unclear-zone"] * is_doubted
    for cure in doubts["unclear-zone"]["alike"] if is_doubted else []:
        assert not warned(read(timezone=home, **cure))


def test_open_meteo_is_known_by_its_header_even_if_a_cell_of_that_is_empty(here, rng):
    write({"rain (mm)": (values := rng.uniform(1, 2, len(SUMMER)))}, OPEN_METEO.replace("-0.2", ""))
    np.testing.assert_allclose(read(timezone="UTC").curve[0, 0], values[1:25])
