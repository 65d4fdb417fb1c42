import tarfile
import zipfile

import numpy as np
import pandas as pd
import pytest
import yaml
from samples import NEW_YORK, ROOT, bars, grid, returns_of, weather

import fecc
from fecc.cli.inspect import inspect


def inspected(capsys, *files, settings=(), status=0):
    """What is printed, and the study that it ends with."""
    assert inspect(list(map(str, files)), list(settings)) == status
    output = capsys.readouterr().out
    (study,) = yaml.load(output[output.index("studies:") :], yaml.BaseLoader)["studies"].values()
    assert study.pop("figures") == "main"  # read_curves has no use for it
    return " ".join(output.split()), study


def test_the_study_for_prices_in_another_zone_gives_the_right_curves(here, capsys):
    tables = {"ON": bars(), "0700": bars(seed=1)}
    for name, table in tables.items():
        table.assign(time=table["time"].dt.tz_localize(NEW_YORK).dt.tz_convert("UTC").dt.tz_localize(None)).to_csv(
            f"x_{name}_5m.csv", index=False
        )
    output, study = inspected(capsys, "x_ON_5m.csv", "x_0700_5m.csv")
    assert study["days"] == "pairwise"
    assert all(
        words in output
        for words in (
            "text, split at commas",
            "close comes from the column 'close'",
            "as the bars show",
            "step 5min",
            "# a guess",
        )
    )
    np.testing.assert_allclose(
        fecc.read_curves(**study).curve, [returns_of(table) for table in tables.values()], atol=1e-12
    )


def test_a_key_overrules_a_guess(here, capsys):
    (here / "a.csv").write_text(
        "Latitude: 39.7\nLongitude: -105\n\n" + weather().rename("temp").to_csv(index_label="time")
    )
    output, study = inspected(capsys, "a.csv")
    assert ("°C or °F" in output, study["locations"]) == (True, {"a": {"lat": "39.7", "lon": "-105.0"}})
    output, study = inspected(capsys, "a.csv", settings=["units=F"])
    assert ("guess" in output, study["units"]) == (False, "F")


def test_a_grid_and_a_file_that_is_not_read(here, capsys):
    grid(days=3).to_netcdf("a.nc")
    (here / "b.pdf").write_bytes(b"%PDF-1.4")
    output, study = inspected(capsys, "*", status=1)
    assert ("a PDF document" in output, fecc.read_curves(**study).sizes["series"]) == (True, 6)


@pytest.mark.parametrize("case", sorted(ROOT.glob("tests/cases/*/*/")), ids=lambda path: path.name)
@pytest.mark.slow
def test_every_case_is_inspected(case, monkeypatch, capsys):
    monkeypatch.chdir(case)
    files = [path.name for path in sorted(case.iterdir()) if path.name not in ("config.yaml", "expected.yaml")]
    status = inspect(files, [])
    output = capsys.readouterr().out
    assert ("first values" if status == 0 else "not read") in output
    if status == 0:
        (study,) = yaml.load(output[output.index("studies:") :], yaml.BaseLoader)["studies"].values()
        del study["figures"]
        study.pop("center", None)
        assert f"It keeps {(days := fecc.read_curves(**study).sizes['day'])} days" in output and days >= 15
    elif "no study" in output:
        assert "studies:" not in output


def test_a_power_price_is_drafted_as_series_of_its_areas(capsys):
    _, study = inspected(capsys, ROOT / "tests/cases/series/power-price-as-stock/spot.csv.gz")
    assert (study["kind"], study["locations"]) == ("series", ["West", "East"])


def test_bars_round_the_clock_stay_prices(capsys):
    _, study = inspected(capsys, ROOT / "tests/cases/prices/crypto-on-stock-hours/AAA.csv.gz")
    assert study["kind"] == "prices"


def test_a_column_that_the_file_is_named_after_names_the_station(here, capsys):
    with tarfile.open("all.tar", "w") as archive:
        for station in (22016001, 22092001):
            weather().rename("t").to_frame().assign(u=range(len(weather())), numer=station).to_csv(
                f"net_{station}.txt", index_label="date"
            )
            archive.add(f"net_{station}.txt")
    _, study = inspected(capsys, "all.tar")
    assert (study["locations"], study["columns"]["symbol"]) == (["22016001", "22092001"], "numer")


@pytest.mark.parametrize("readme", ["a.txt", "a" * 200 + ".txt"])
def test_a_tables_fault_is_told_before_that_of_a_part_that_is_no_table(here, capsys, readme):
    with zipfile.ZipFile("data.zip", "w") as archive:
        archive.writestr(readme, "These are the station's readings.")
        archive.writestr("b.csv", weather().rename("temp").to_csv(index_label="time"))
    assert inspect(["data.zip"], ["columns={symbol: site}"]) == 1
    output = " ".join(capsys.readouterr().out.split())
    assert "has no column 'site'" in output and readme not in output


@pytest.mark.parametrize(
    ("season", "words", "center"), [(12, [], "seasonal"), (0, [], None), (12, ["center=mean"], "mean")]
)
def test_a_season_that_drives_the_extremes_is_taken_out(season, words, center, here, capsys):
    table = pd.DataFrame({name: weather(days=365, seed=seed) for seed, name in enumerate("AB")})
    table.add(season * np.cos(np.arange(len(table)) / 1394), axis=0).rename_axis("time").to_csv("a.csv")
    _, study = inspected(capsys, "a.csv", settings=words)
    assert study.get("center") == center


@pytest.mark.parametrize(
    ("label", "keys"),
    [
        ("level", {"timezone": "UTC", "stamp_timezone": "UTC"}),
        ("HourlyPrecipitation", {"timezone": "UTC", "stamp_timezone": "standard"}),
    ],
)
def test_the_zone_of_the_days_and_that_of_the_stamps_are_asked_apart(label, keys, here, capsys):
    (values := weather().tz_localize(None).rename(label)).to_csv("a.csv", index_label="time")
    output, study = inspected(capsys, "a.csv")
    assert ("`timezone:` says" in output, "_timezone:` says" in output, output.count("# a guess")) == (False, False, 2)
    assert keys.items() <= study.items()
    in_london = fecc.read_curves(**study | {"timezone": "Europe/London"}).curve
    assert in_london.sel(day="2021-07-05", t=13).item() == values["2021-07-05 12:00"]


def test_a_zone_that_the_file_states_is_the_guess_for_its_days(here, capsys):
    weather().tz_localize(None).rename("level").to_csv("a.csv", index_label="time (MEZ)")
    output, study = inspected(capsys, "a.csv")
    assert (study["timezone"], "stamp_timezone" in study, "as the label" in output) == ("UTC+1", False, True)


@pytest.mark.parametrize(
    "names",
    [
        ("P_202107010000-202107120000", "P_202107130000-202107240000"),
        ("load2021", "load2022"),
        ("flow_jan", "flow_february"),
        ("export", "export (1)"),
        ("t_Q3", "t_Q4"),
    ],
)
@pytest.mark.parametrize("columns", [["v"], ["North", "South"]])
def test_files_that_carry_a_series_on_are_one_series(names, columns, here, capsys):
    for name, start in zip(names, ("2021-07-01", "2021-07-13"), strict=True):
        pd.DataFrame({each: weather(start, seed=len(each)) for each in columns}).to_csv(
            f"{name}.csv", index_label="time"
        )
    _, study = inspected(capsys, "*.csv")
    assert fecc.read_curves(**study).curve.dropna("day").shape == (len(columns), 24, 24)


def test_numbered_stations_that_share_their_days_stay_apart(here, capsys):
    for number in (1, 2):
        weather(seed=number).rename("v").to_csv(f"gauge{number}.csv", index_label="time")
    assert inspected(capsys, "*.csv")[1]["locations"] == ["gauge1", "gauge2"]


@pytest.mark.parametrize(
    "cells", [("15min", "15min"), ("3600", "3600"), ("PT1H", "PT10M"), ("hourly", "60"), ("level", "level")]
)
def test_a_station_is_not_named_after_its_step_or_what_all_files_share(cells, here, capsys):
    for name, cell in zip(("Alder", "Birch"), cells, strict=True):
        weather().rename("value").to_frame().assign(what=cell).to_csv(f"{name}_{cell}.csv", index_label="time")
    _, study = inspected(capsys, "*.csv")
    assert ([name[:5] for name in study["locations"]], "columns" in study) == (["Alder", "Birch"], False)


@pytest.mark.parametrize("other", [{"load": 1}, {"load": 1, "price": -1}])
def test_a_temperature_and_another_quantity_make_one_study(other, here, capsys):
    temperature, load = weather(days=25), weather(days=25, seed=1) - 15
    pd.DataFrame({"wind": load, "temp (°C)": temperature}).to_csv("weather.csv", index_label="time")
    pd.DataFrame({name: load * sign for name, sign in other.items()}).to_csv("grid.csv", index_label="time")
    _, study = inspected(capsys, "*.csv")
    curves = fecc.read_curves(**study).curve.sel(series=["weather", "grid"])
    np.testing.assert_allclose(curves.values.reshape(2, -1), [temperature, load])
