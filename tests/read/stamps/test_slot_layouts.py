"""Intervals, numbered periods and hours across the columns."""

import layouts
import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

import fecc
from fecc.read.options import Options
from fecc.read.stamps.spellings import read_stamps


@pytest.mark.parametrize("seed", range(12))
def test_known_values_in_a_random_layout_end_right(seed, tmp_path):
    assert layouts.outcome(layouts.written(seed, tmp_path)).startswith("right")


def stamps_of(cells):
    return read_stamps(pa.chunked_array([cells]), None, Options(), "here")


@pytest.mark.parametrize("first", ["2023-03-25", "2023-10-28"])
@pytest.mark.parametrize("end_form", ["%d.%m.%Y %H:%M", "%H:%M"])
def test_intervals_keep_their_length_over_a_change_of_clock_and_of_step(first, end_form):
    minutes = np.repeat([60, 15], [72, 96])
    edges = pd.Timestamp(first, tz="Europe/Berlin") + pd.to_timedelta(np.r_[0, minutes.cumsum()], "min")
    stamps = stamps_of(list(edges[:-1].strftime("%d.%m.%Y %H:%M - ") + edges[1:].strftime(f"{end_form} (CET/CEST)")))
    np.testing.assert_array_equal(stamps.length / np.timedelta64(1, "m"), minutes)
    np.testing.assert_array_equal(stamps.wall, edges[:-1].tz_localize(None))


def test_an_offset_is_not_the_end_of_an_interval():
    stamps = stamps_of([f"03/{day}/2023 10:00-0{5 - (day > 14)}:00" for day in range(13, 20)])
    assert (stamps.length, stamps.zones) == (None, ["-04:00", "-05:00"])


def test_stamps_with_an_unreadable_tail_are_called_unreadable(here):
    time = pd.date_range("2023-06-01", periods=600, freq="h")
    pd.DataFrame({"time": time.strftime("%Y-%m-%d %H:%M until %d %Hh"), "A": 1.5, "B": 2.5}).to_csv(
        "a.csv", index=False
    )
    with pytest.raises(fecc.FeccError) as raised:
        fecc.read_curves("series", files="a.csv", locations=["A", "B"], timezone="UTC")
    assert raised.value.code == "unreadable-stamps"


def rows_of_days(hours):
    return [f"{day:%Y,%m,%d}," + ",".join(map(str, values)) for day, values in hours.iterrows()]


def rows_of_hours(hours, form):
    return [form.format(day=day, start=hour, end=hour + 1, value=value) for (day, hour), value in hours.stack().items()]


@pytest.mark.parametrize("layout", ["parts", "no header", "short intervals", "named columns"])
def test_other_spellings_of_hours(here, layout):
    hours = pd.DataFrame(np.arange(24 * 24).reshape(24, 24) / 4, pd.date_range("2023-06-01", periods=24))
    lines = {
        "parts": ["Year,Month,Day," + ",".join(f"HE{n}" for n in range(1, 25)), *rows_of_days(hours)],
        "no header": [row.replace(",", "-", 2) for row in rows_of_days(hours)],
        "short intervals": ["Date,Hours,v", *rows_of_hours(hours, "{day:%d-%m-%Y},{start:02} - {end:02},{value}")],
        "named columns": ["d,SP,v", *rows_of_hours(hours, "{day:%Y-%m-%d},{end},{value}")],
    }[layout]
    for name in "AB":
        (here / f"{name}.csv").write_text("\n".join(lines))
    columns = {"date": 1, "time": 2} if layout == "named columns" else {}
    curves = fecc.read_curves("series", files="{name}.csv", locations=["A", "B"], timezone="UTC", columns=columns)
    np.testing.assert_allclose(curves.curve.sel(series="A"), hours)
