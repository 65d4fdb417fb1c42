"""A cache that is refreshed for a long time stays small, and serves what a fresh download would."""

import io
import itertools
import os
import shutil
import zipfile
from contextlib import chdir, suppress
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from download_studies import SUBJECTS, ago, asked
from samples import notes

import fecc
from fecc.building.roster import roster_of
from fecc.config.keywords import study_of
from fecc.download import fetching
from fecc.download.cache import compaction, pieces
from fecc.download.cache.holdings import Holdings
from fecc.download.cache.receipts import receipt_path, served
from fecc.download.cache.splicing import spliced

FULL_YEAR = bool(os.environ.get("FECC_FULL_YEAR"))  # otherwise one source has a year, and the others six weeks
STUDIES = SUBJECTS | {
    "wind": SUBJECTS["point"] | {"kind": "series", "variable": "wind_speed"},
    "rain": SUBJECTS["region"] | {"kind": "series", "variable": "precipitation"},
}


def download_of(study):
    (download,) = set(roster_of(study_of(**study)).downloads.values())
    return download


def refresh(download):
    fetching.fetch(download, receipt_path(download))


def sizes():
    return [path.stat().st_size for path in Path("data").rglob("*") if path.is_file()]


def fresh(study, folder):
    folder.mkdir()
    with chdir(folder):
        return fecc.read_curves(**study), sum(sizes())


@pytest.mark.parametrize("subject", STUDIES)
@pytest.mark.slow
def test_two_runs_a_week(subject, service, clock, here):
    study = STUDIES[subject] | {"start": ago(30 if subject == "alpaca" else 640), "end": "latest"}
    download, runs, most = download_of(study), 104 if FULL_YEAR or subject == "open-meteo" else 12, 0
    refresh(download)
    for run in range(runs):
        asked(service)
        clock(3 + run % 2)
        refresh(download)
        assert len(asked(service)) == 1
        most = max(most, len(sizes()))
    curves, (expected, fresh_size) = fecc.read_curves(**study), fresh(study, here / "fresh")
    print(f"{subject}: {len(sizes())} files, at most {most}; {sum(sizes()) / fresh_size:.2f} times a fresh download")
    assert most <= 10
    assert sum(sizes()) <= 2 * fresh_size
    if subject == "alpaca":  # the stand-in's prices depend on the request, so the next test compares them
        xr.testing.assert_equal(curves.day, expected.day)
        # The stand-in also has five bars before each open, and five after each close.
        assert notes(curves, "dropped") == notes(expected, "dropped")
        if not FULL_YEAR:  # a year has short sessions too
            assert notes(curves, "dropped") == {"rows outside the regular session": 10 * curves.sizes["day"]}
    else:
        xr.testing.assert_equal(curves.curve, expected.curve)
        assert not notes(curves, "dropped")
    for kind in ("warning", "credit"):
        assert set(notes(curves, kind)) == set(notes(expected, kind))


@pytest.mark.parametrize("subject", ["point", "open-meteo"])
def test_a_young_study_whose_every_day_is_provisional(subject, service, clock, here):
    study = SUBJECTS[subject] | {"start": ago(60), "end": "latest"}
    for _ in range(5):
        clock(4)
        refresh(download_of(study))
    assert sum(sizes()) <= 2 * fresh(study, here / "fresh")[1]


@pytest.mark.parametrize("subject", ["open-meteo", "alpaca"])
@pytest.mark.slow
def test_compaction_changes_nothing_that_is_served_or_asked(subject, service, clock, here, monkeypatch, rng):
    """Two caches see the same studies, holes and revisions. Only one is compacted."""
    service.nulls = [f"{ago(days)} 12:00:00" for days in (20, 95, 130, 395)]
    apart = SUBJECTS[subject] | {"start": ago(400), "end": ago(390)}
    studies = [apart, SUBJECTS[subject] | {"start": ago(15 if subject == "alpaca" else 140), "end": "latest"}]
    caches = {here / "plain": lambda download: None, here / "compacted": compaction.compact}
    for run in range(12):
        clock(int(rng.choice([1, 2, 5, 31])))
        service.revision, service.faults["A"] = run, "short" if run == 5 else None
        seen = []
        for folder, compact in caches.items():
            folder.mkdir(exist_ok=True)
            monkeypatch.setattr(fetching, "compact", compact)
            with chdir(folder):
                for study in studies:
                    refresh(download_of(study))
                seen.append((asked(service), [fecc.read_curves(**study) for study in studies if run % 6 == 5]))
        assert seen[0][0] == seen[1][0]
        for plain, compacted in zip(seen[0][1], seen[1][1], strict=True):
            xr.testing.assert_equal(plain.curve, compacted.curve)
            assert all(set(notes(plain, kind)) == set(notes(compacted, kind)) for kind in ("warning", "credit"))
    assert list(here.glob("compacted/**/*.pieces"))


class Killed(BaseException):
    pass


def test_a_kill_or_a_reader_at_any_step(service, clock, here, monkeypatch):
    study = SUBJECTS["open-meteo"] | {"start": ago(110), "end": "latest"}
    download = download_of(study)
    for run in range(5):
        clock(4)
        with monkeypatch.context() as patch:
            if run > 2:
                patch.setattr(fetching, "compact", lambda download: None)
            refresh(download)
    expected, chosen, before = fecc.read_curves(**study).curve, served(download)[0], Holdings(download).fingerprint()
    asked(service)
    for steps in itertools.count():
        shutil.copytree(here / "data", here / f"{steps}/data")
        left = [steps]

        def until_killed(change, left=left):
            def step(*args, **keys):
                left[0] -= 1
                if left[0] < 0:  # nothing is cleaned up either
                    raise Killed
                return change(*args, **keys)

            return step

        with chdir(here / str(steps)):
            with monkeypatch.context() as patch:
                patch.setattr(os, "replace", until_killed(os.replace))
                patch.setattr(Path, "unlink", until_killed(Path.unlink))
                with suppress(Killed):
                    compaction.compact(download)
            assert all(file.exists() for file in chosen)
            assert Holdings(download).fingerprint() == before
            xr.testing.assert_equal(fecc.read_curves(**study).curve, expected)
            with monkeypatch.context() as patch:
                patch.setattr(compaction, "_READING_TIME", 0)
                for _ in range(3):
                    compaction.compact(download)
            assert (len(sizes()) <= 8, Holdings(download).fingerprint()) == (True, before)
        if left[0] >= 0:
            break
    assert (steps > 8, asked(service)) == (True, [])


def test_a_reader_that_lists_the_records_during_a_compaction(service, clock, monkeypatch):
    download = download_of(SUBJECTS["open-meteo"] | {"start": ago(110), "end": "latest"})
    monkeypatch.setattr(fetching, "compact", lambda download: None)
    for _ in range(4):
        clock(4)
        refresh(download)
    before, read_record = Holdings(download).fingerprint(), pieces.read_record

    def overtaken(path):
        monkeypatch.setattr(pieces, "read_record", read_record)
        compaction.compact(download)
        return read_record(path)

    monkeypatch.setattr(pieces, "read_record", overtaken)
    assert Holdings(download).fingerprint() == before
    assert list(download.shelf.glob("*.pieces"))


def test_every_member_column_and_mark_is_kept(here):
    time = pd.date_range("2021-01-01", periods=48, freq="h")
    for name, value, version in (("a.zip", 1.1, "0001"), ("b.zip", 2.2, "0005")):
        with zipfile.ZipFile(name, "w") as archive:
            archive.writestr(f"{name}.csv", pd.DataFrame({"valid_time": time, "u": value, "v": ""}).to_csv(index=False))
            for variable in ("tp", "fg10"):
                coords = {"valid_time": time, "expver": ("valid_time", [version] * 48), "number": 0}
                xr.Dataset({variable: ("valid_time", np.full(48, value, "f4"))}, coords).to_netcdf("part.nc")
                archive.write("part.nc", f"{variable}.nc")
    first, second, third = np.arange("2021-01-01", "2021-01-04", dtype="M8[D]").astype("M8[ns]")
    content = spliced({Path("b.zip"): [(second, third)], Path("a.zip"): [(first, second)]}, ".zip")
    zipfile.ZipFile(io.BytesIO(content)).extractall("out")
    table, *grids = sorted(Path("out").iterdir())
    assert table.read_text().splitlines()[24:26] == ["2021-01-01 23:00:00,1.1,", "2021-01-02 00:00:00,2.2,"]
    for variable, grid in zip(("tp", "fg10"), map(xr.load_dataset, grids), strict=True):
        np.testing.assert_array_equal(grid[variable], np.repeat(np.float32([1.1, 2.2]), 24), strict=True)
        assert grid.expver.values.tolist() == ["0001"] * 24 + ["0005"] * 24
