"""A report that is run on a schedule, with a simulated clock."""

import json
import os
import subprocess
import sys
import time

import pytest
import stand_in
from download_studies import SUBJECTS, WEATHER, ago, asked, assert_true_values
from samples import notes

import fecc
from fecc.atomic import atomic


def rolling(subject, days=20):
    return SUBJECTS[subject] | {"start": ago(days), "end": "latest"}


def is_from_the_cache(curves):
    return "could not be refreshed" in str(notes(curves, "warning"))


@pytest.mark.parametrize(("subject", "faults"), [("point", []), ("point", ["withdrawn"]), ("region", [])])
def test_a_queued_job_is_resumed_on_a_later_day(subject, faults, service, clock, here, monkeypatch):
    monkeypatch.setenv("FECC_PATIENCE", "0.000001")
    study, final_until = rolling(subject, 120), ago(100)
    service.faults[40.5] = [*faults, "stuck", "stuck", "stuck"]
    for _ in range(3):
        with pytest.raises(fecc.FeccError, match="still in the queue"):
            fecc.read_curves(**study)
        clock(3)
    assert len(service.jobs) == 1
    service.jobs[0]["fault"], service.faults = None, {}
    curves = fecc.read_curves(**study)
    assert (curves.end, len(service.jobs), list(here.rglob("*.job"))) == (str(ago(7)), 2, [])
    assert json.loads(min(here.rglob("*.piece")).read_text())["final_until"] == str(final_until)
    assert_true_values(curves)


@pytest.mark.parametrize("has_times", [True, False])
@pytest.mark.parametrize("subject", SUBJECTS)
def test_a_copied_cache_moves_on(subject, has_times, service, clock, here):
    study = rolling(subject)
    fecc.read_curves(**study)
    clock(7)
    if not has_times:  # as released versions wrote them
        for path in here.rglob("*.piece"):
            path.write_text(json.dumps({k: v for k, v in json.loads(path.read_text()).items() if k != "fetched"}))
    for path in here.rglob("*"):
        os.utime(path, (time.time(),) * 2)
    asked(service)
    assert fecc.read_curves(**study).end == str(ago(1 if subject == "alpaca" else 7))
    assert asked(service)[0][0] == str(ago(7 if subject == "alpaca" else 28))


@pytest.mark.parametrize("subject", SUBJECTS)
def test_a_failed_refresh_is_tried_again_at_once(subject, service, clock, here):
    study = rolling(subject)
    before = fecc.read_curves(**study)
    clock(7)
    service.faults = {40.5: "down", "A": "down"}
    assert is_from_the_cache(fecc.read_curves(**study))
    for receipt in here.rglob("*.json"):  # the file system does not follow the simulated clock
        os.utime(receipt, (time.time(),) * 2)
    service.faults = {}
    curves = fecc.read_curves(**study)
    assert (curves.sizes["day"] > before.sizes["day"], is_from_the_cache(curves)) == (True, False)


@pytest.mark.parametrize(
    ("subject", "fault", "keys", "words"),
    [
        ("point", None, {"CDSAPI_KEY": "revoked"}, "refused the key"),
        ("region", "licence", {}, "licence"),
        ("point", None, {"CDSAPI_KEY": "12:ab"}, "old form"),
        ("point", None, {"CDSAPI_KEY": ""}, "No CDS key"),
        ("alpaca", None, {"APCA_API_SECRET_KEY": "revoked"}, "keys were refused"),
        ("alpaca", None, {"APCA_API_SECRET_KEY": ""}, "key is missing"),
        ("alpaca", None, {"APCA_API_SECRET_KEY": "two\nlines"}, "APCA_API_SECRET_KEY"),
        ("open-meteo", None, {"FECC_OPEN_METEO_URL": "nowhere"}, "must start with"),
    ],
)
def test_what_only_the_user_can_cure_fails_the_run(subject, fault, keys, words, service, clock, monkeypatch):
    study = rolling(subject)
    fecc.read_curves(**study)
    clock(7)
    service.faults[40.5] = fault
    for name, value in keys.items():
        monkeypatch.setenv(name, value)
    for _ in range(2):
        with pytest.raises(fecc.FeccError, match=words):
            fecc.read_curves(**study)


@pytest.mark.parametrize("fault", ["embargo", "no data"])
def test_too_recent_for_the_point_product_is_not_asked_of_the_grid(fault, service, clock, monkeypatch):
    monkeypatch.setitem(stand_in.REFUSALS, "embargo", (400, {"title": "invalid", "detail": "data under embargo"}))
    monkeypatch.setitem(stand_in.JOB_ENDS, "no data", ("failed", "No data found for date_range"))
    service.faults[40.5] = [fault, fault]
    with pytest.raises(fecc.FeccError, match="not yet available"):
        fecc.read_curves(**SUBJECTS["point"], start=ago(5), end=ago(2))
    assert ["location" in request for request in service.requests] == [True]
    assert_true_values(fecc.read_curves(**SUBJECTS["point"], start=ago(60), end=ago(50)))  # too old to be too recent


@pytest.mark.parametrize(("lag", "end"), [(4.5, 5), (15, 13)])
@pytest.mark.parametrize("subject", WEATHER)
def test_an_end_not_reached_is_an_error_whatever_is_cached(subject, lag, end, service, clock, monkeypatch):
    monkeypatch.setattr(stand_in.StandIn, "lag", lag)
    study = SUBJECTS[subject] | {"start": ago(30), "end": ago(end)}
    fecc.read_curves(**rolling(subject, 40))
    with pytest.raises(fecc.FeccError, match="not yet available"):
        fecc.read_curves(**study)
    monkeypatch.setattr(stand_in.StandIn, "lag", 2)
    clock(1)
    assert fecc.read_curves(**study).sizes["day"] == 31 - end


def test_two_processes_share_one_download(service, here):
    service.delay = 0.5
    studies = [each | {"start": "2021-03-01", "end": "2021-03-05"} for each in SUBJECTS.values()]
    code = f"import fecc; read = fecc.read_curves; print(); input(); print([read(**s).sizes['day'] for s in {studies}])"
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    runs = [subprocess.Popen([sys.executable, "-uc", code], **pipes) for _ in range(2)]
    for run in runs:
        run.stdout.readline()
    for run in runs:
        print(file=run.stdin, flush=True)
    assert [run.communicate(timeout=120)[0].splitlines()[-1:] for run in runs] == [["[5, 5, 5, 5]"]] * 2
    assert len(asked(service)) == 4


def test_two_writers_of_one_file_do_not_meet(tmp_path):
    with atomic(tmp_path / "a") as first, atomic(tmp_path / "a") as second:
        first.write_text("first")
        second.write_text("second")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["first"]


def test_a_killed_writers_file_is_cleared(tmp_path):
    code = "import os, fecc.atomic as a\nwith a.atomic('a[1]') as part: part.touch(); os._exit(0)"
    subprocess.run([sys.executable, "-c", code], cwd=tmp_path, check=True)
    with atomic(tmp_path / "a[1]") as part:
        part.touch()
    assert os.listdir(tmp_path) == ["a[1]"]
