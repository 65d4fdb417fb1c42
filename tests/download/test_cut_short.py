"""No run passes off a download that broke as a whole one."""

import json
import os

import numpy as np
import pytest
import stand_in
import yaml
from download_studies import SUBJECTS, WEATHER, ago, asked
from samples import ROOT, notes

import fecc
from fecc.download.cache.pieces import held_pieces
from fecc.download.request import CACHE, Download


@pytest.fixture(autouse=True)
def no_waits(monkeypatch):
    monkeypatch.setenv("FECC_PATIENCE", "0.001")


def codes(curves):
    return {note["code"] for note in json.loads(curves.attrs["notes"]) if note["kind"] == "warning"}


@pytest.mark.parametrize("fault", ["failed", "not yet", "junk"])
@pytest.mark.parametrize("request_number", range(3))
@pytest.mark.parametrize("is_rolling", [True, False])
def test_whichever_request_fails_the_run_fails_and_the_next_resumes(service, fault, request_number, is_rolling):
    study = SUBJECTS["region"] | {"start": ago(1500), "end": "latest" if is_rolling else ago(8)}
    service.faults[40.5] = [None] * request_number + [fault] * 9
    with pytest.raises(fecc.FeccError) as error:
        fecc.read_curves(**study)
    assert error.value.code == "download-failed"
    service.faults.clear()
    asked(service)
    assert fecc.read_curves(**study).sizes["day"] >= 1493
    assert len(asked(service)) == 3 - request_number


@pytest.mark.parametrize(("pages", "resumed"), [(1, "2021-01-04"), (2, "2021-02-08"), (3, "2021-03-15")])
def test_the_sessions_before_a_failed_page_are_kept(service, pages, resumed):
    study = SUBJECTS["alpaca"] | {"start": "2021-01-04", "end": "2021-04-30"}
    service.faults["A"] = [None] * pages + ["down"] * 9
    with pytest.raises(fecc.FeccError):
        fecc.read_curves(**study)
    service.faults.clear()
    asked(service)
    curves = fecc.read_curves(**study)
    assert asked(service) == [(resumed, "2021-04-30")]
    assert (dict(curves.curve.sizes), codes(curves)) == ({"series": 1, "day": 82, "t": 390}, set())


@pytest.mark.parametrize("subject", SUBJECTS)
def test_a_stale_cache_serves_up_to_its_limit_and_says_how_far_it_is_behind(service, clock, subject):
    study = SUBJECTS[subject] | {"start": ago(40), "end": "latest"}
    assert not notes(fecc.read_curves(**study), "dropped") or subject == "alpaca"
    service.faults = dict.fromkeys([40.5, "A"], "down")
    clock(7)
    assert "It is 7 days behind" in str(notes(fecc.read_curves(**study), "warning"))
    clock(14)
    with pytest.raises(fecc.FeccError, match="21 days behind"):
        fecc.read_curves(**study)
    assert "not-refreshed" in codes(fecc.read_curves(**study, max_days_behind=21))


@pytest.mark.parametrize("source", ["era5", "open-meteo"])
@pytest.mark.parametrize(("lon", "is_short"), [(-105, True), (105, False)])
def test_a_fixed_end_on_the_newest_day_says_if_it_is_not_whole(service, source, lon, is_short):
    curves = fecc.read_curves("temperature", source=source, locations={"A": [40.5, lon]}, start=ago(30), end=ago(6))
    assert (curves.day[-1] != np.datetime64(ago(6))) == ("last-day-not-yet" in codes(curves)) == is_short


@pytest.mark.parametrize("source", ["era5", "open-meteo"])
def test_a_series_may_be_named_after_any_column(service, source):
    variables = {"wind": "wind_speed", "u10": "wind_speed", "Precipitation": "precipitation", "tp": "precipitation"}
    variables |= {"Temperature": "temperature", "latitude": "gust", "time": "pressure"}
    study = {"source": source, "start": "2021-01-01", "end": "2021-01-04"}

    def read(names):
        places = ({"lat": 40.5, "lon": -105, "variable": variable} for variable in variables.values())
        return fecc.read_curves("series", locations=dict(zip(names, places, strict=True)), **study).curve.values

    np.testing.assert_array_equal(read(variables), read("ABCDEFG"))


@pytest.mark.parametrize("subject", SUBJECTS)
@pytest.mark.parametrize("has_checksum", [True, False])
def test_a_damaged_reply_of_the_right_size_is_fetched_again(service, subject, has_checksum):
    study = SUBJECTS[subject] | {"start": "2021-03-01", "end": "2021-03-05"}
    whole = fecc.read_curves(**study)
    (record,) = CACHE.rglob("*.piece")
    record.with_suffix("").write_bytes(bytes(record.with_suffix("").stat().st_size))
    if not has_checksum:  # as released versions wrote it
        record.write_text(json.dumps({k: v for k, v in json.loads(record.read_text()).items() if k != "checksum"}))
        with pytest.raises(fecc.FeccError, match="is damaged. Run again"):
            fecc.read_curves(**study)
    np.testing.assert_array_equal(fecc.read_curves(**study).curve, whole.curve)


def test_a_reply_is_on_the_disk_before_it_gets_its_name(service, monkeypatch):
    steps = []
    for name, function in (("fsync", os.fsync), ("replace", os.replace)):
        monkeypatch.setattr(os, name, lambda *args, name=name, real=function: steps.append(name) or real(*args))
    fecc.read_curves(**SUBJECTS["open-meteo"], start="2021-03-01", end="2021-03-05")
    assert steps == ["fsync", "replace"] * 3


@pytest.mark.parametrize("subject", WEATHER[:2])
def test_the_deadline_ends_a_wait_in_the_queue_and_the_cache_serves(service, clock, monkeypatch, subject):
    study = SUBJECTS[subject] | {"start": ago(40), "end": "latest"}
    fecc.read_curves(**study)
    clock(3)
    service.faults[40.5] = "stuck"
    monkeypatch.setenv("FECC_PATIENCE", "0.1")
    monkeypatch.setenv("FECC_DOWNLOAD_MINUTES", "0.01")
    assert "not-refreshed" in codes(fecc.read_curves(**study))
    assert list(CACHE.rglob("*.job"))


@pytest.mark.parametrize(
    ("subject", "route"),
    [("open-meteo", "archive"), ("alpaca", "bars"), ("point", "messages"), ("point", "execution"), ("point", "file")],
)
def test_the_deadline_ends_a_reply_that_trickles_in(service, monkeypatch, subject, route):
    service.trickles = route
    monkeypatch.setenv("FECC_DOWNLOAD_MINUTES", "0.02")
    ended = []
    monkeypatch.setattr(stand_in.Handler, "finish", lambda handler: ended.append(handler.path))
    with pytest.raises(fecc.FeccError, match="FECC_DOWNLOAD_MINUTES allows is over"):
        fecc.read_curves(**SUBJECTS[subject], start="2021-03-01", end="2021-03-05")
    assert not any(route in path for path in ended)


@pytest.mark.parametrize("path", [".github/workflows/reports.yml", "examples/ci/reports.yml"])
def test_the_workflows_end_downloads_in_time_and_cache_no_bars(path):
    job = yaml.safe_load((ROOT / path).read_text())["jobs"]["publish"]
    assert int(job["env"]["FECC_DOWNLOAD_MINUTES"]) + 30 < max(step.get("timeout-minutes", 0) for step in job["steps"])
    assert "alpaca" not in job["env"]["DOWNLOADS"]


@pytest.mark.parametrize("provisional_from", [110, 60])
def test_expver_says_which_days_are_final(service, monkeypatch, provisional_from):
    write = stand_in.xr.Dataset.to_netcdf

    def with_expver(data, *args, **keys):
        versions = np.where(data["valid_time"] >= np.datetime64(ago(provisional_from)), "0005", "0001")
        return write(data.assign_coords(expver=("valid_time", versions)), *args, **keys)

    monkeypatch.setattr(stand_in.xr.Dataset, "to_netcdf", with_expver)
    fecc.read_curves(**SUBJECTS["region"], start=ago(120), end=ago(30))
    (piece,) = held_pieces(Download("era5", "", "", area=(40.5, -105.0, 40.25, -105.0)))
    assert piece.final_until == ago(provisional_from + 1)


@pytest.mark.parametrize("name", ["x", "10fg", "i10fg"])
def test_another_name_than_fg10_leads_to_the_gridded_product(service, monkeypatch, name):
    write = stand_in.pd.DataFrame.to_csv
    monkeypatch.setattr(
        stand_in.pd.DataFrame, "to_csv", lambda *args, **keys: write(*args, **keys).replace("fg10", name)
    )
    study = SUBJECTS["point"] | {"kind": "series", "variable": "gust", "start": "2021-03-01", "end": "2021-03-05"}
    assert fecc.read_curves(**study).sizes["day"] == 5 and "area" in service.requests[-1]
