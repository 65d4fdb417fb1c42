"""The services through the real workflow. Each job costs seconds, so one run holds many cases."""

import json
import os
import signal
import subprocess
import sys
from datetime import date, timedelta

import pytest
import xarray as xr
import yaml
from samples import fecc_command, write_config
from stand_in import KEYS, wait_for
from warm_snakemake import workflow

import fecc

pytestmark = pytest.mark.slow
PERIOD = {"start": "2021-05-12", "end": "2021-06-12"}


def places(source, *lats):
    return {
        "kind": "temperature",
        "source": source,
        **PERIOD,
        "locations": {f"at {lat}": {"lat": lat, "lon": -105} for lat in lats},
    }


def assert_no_key_was_written(folder, output):
    written = [output.encode(), *(path.read_bytes() for path in folder.rglob("*") if path.is_file())]
    assert not any(key.encode() in content for key in KEYS.values() for content in written)


@pytest.mark.usefixtures("no_images")
def test_paper_temperature_and_its_cache(service, here, monkeypatch):
    service.faults = {40.5: "queue", 38.75: ["crowded"], 30.25: ["withdrawn", "zip"]}
    fecc_command(here, "init", "paper-temperature")
    output = fecc_command(here, "run", "results/paper-temperature/curves.nc")
    fecc.run_study("config.yaml", figures="none").save("saved")
    assert ("accepted (queued)" in output, "running" in output, service.most_open) == (True, True, 1)
    assert xr.load_dataset("results/paper-temperature/curves.nc").curve.shape == (3, 112, 24)
    assert "Contains modified Copernicus Climate Change" in (here / "saved/report.html").read_text()
    assert_no_key_was_written(here, output)

    study = yaml.safe_load((here / "config.yaml").read_text())["studies"]["paper-temperature"]
    study["locations"] |= {"Denver": {"lat": 39.74, "lon": -104.99}, "Renamed": study["locations"].pop("Austin")}
    write_config(here, other=study | {"k": 7})
    service.requests.clear()
    workflow(here, "results/other/curves.nc")
    assert [request["location"]["latitude"] for request in service.requests] == [39.75]

    monkeypatch.delenv("CDSAPI_KEY")
    workflow(here, "results/other/curves.nc", "--forceall")
    assert len(service.requests) == 1


@pytest.mark.usefixtures("no_images")
def test_paper_sectors(service, here, capsys):
    fecc_command(here, "init", "paper-sectors")
    fecc.run_study("config.yaml", bootstrap=0, figures="none").save("results/paper-sectors")
    assert xr.load_dataset("results/paper-sectors/curves.nc").curve.shape == (9, 147, 390)
    assert_no_key_was_written(here, "".join(capsys.readouterr()))


def test_each_fault_has_its_own_message(service, here):
    service.faults = {31: "bad key", 32: "licence", 33: "not yet", 34: "rejected", 35: "cut", 36: "short", 37: "limit"}
    service.faults |= {38: "daily limit", "A": "forbidden", "B": "recent"}
    funds = {"kind": "prices", "source": "alpaca", **PERIOD, "tickers": ["A", "B"]}
    write_config(here, a=places("era5", *range(31, 38)), b=places("open-meteo", 38, 39), c=funds)
    output = fecc_command(here, "run", "--keep-going", status=1)
    errors = [line for line in output.splitlines() if line.startswith("fecc error")]
    for subject, words in {
        "31, -105": "refused the key",
        "32, -105": "licence",
        "33, -105": "not yet",
        "34, -105": "not welcome",
        "35, -105": "cut off",
        "36, -105": "short",
        "37, -105": "rate limit",
        "38, -105": "daily rate limit",
        "A": "APCA_API_KEY_ID",
        "B": "not yet available",
    }.items():
        assert any(f"({subject})" in line and words in line for line in errors), output
    assert [path.parent.name[:5] for path in here.glob("data/*/*/*.json")] == ["at_39"]
    assert_no_key_was_written(here, output)


@pytest.mark.parametrize(
    ("key", "words"),
    [("", "source: open-meteo"), ("123:abcd", "old form"), (KEYS["CDSAPI_KEY"], "Cannot connect")],
    ids=range(3),
)
def test_no_key_an_old_key_and_no_network(key, words, here, monkeypatch):
    monkeypatch.setenv("CDSAPI_KEY", key)
    with pytest.raises(fecc.FeccError, match=words):
        fecc.run_study(**places("era5", 31, 32))


def test_provisional_data_is_refreshed_behind_blocks_too(service, here):
    recent = {"start": date.today() - timedelta(40), "end": date.today() - timedelta(10), "block_size": 1}
    write_config(here, a=places("open-meteo", 31, 31.01) | recent)
    workflow(here, "results/a/curves.nc")
    record = next(here.glob("data/*/*/*.piece"))
    record.write_text(json.dumps(json.loads(record.read_text()) | {"fetched": 0}))
    assert "download_open_meteo" in workflow(here, "results/a/curves.nc", "-n")


def test_a_killed_run_resumes_its_queued_job(service, here):
    service.faults = {31: "stuck"}
    write_config(here, a=places("era5", 31, 31.01))
    command = [sys.executable, "-m", "fecc", "run", "results/a/curves.nc"]
    with subprocess.Popen(command, start_new_session=True, stdout=subprocess.DEVNULL) as run:
        try:
            wait_for(lambda: service.jobs and service.jobs[0]["polls"] > 1)
            assert "Another run" in fecc_command(here, "run", status=1)
        finally:
            os.killpg(run.pid, signal.SIGKILL)
    service.jobs[0]["fault"] = None
    assert "resuming" in fecc_command(here, *command[3:])
    assert (len(service.jobs), xr.load_dataset("results/a/curves.nc").sizes["day"]) == (1, 32)
