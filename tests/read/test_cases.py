"""Inputs that were once misread or refused. Each gives its right value, at once or with the keys that it is told."""

import json
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr
import yaml
from samples import ROOT, dropped

import fecc
from fecc.read.files.archives import members
from fecc.read.options import Options
from fecc.read.tables.formats import tables_in
from fecc.world.zone_names import zone_named

FOLDER = ROOT / "tests/cases"  # its README.md says how to add one
CASES = sorted(path.parent.relative_to(FOLDER).as_posix() for path in FOLDER.glob("*/*/config.yaml"))


def study_in(folder):
    (study,) = yaml.load((folder / "config.yaml").read_text("utf-8"), yaml.BaseLoader)["studies"].values()
    return study


def told_by(read, study):
    """Return the curves, or None; and the code and the cures of the error, or else of each warning."""
    try:
        curves = read(**study)
    except fecc.FeccError as error:
        return None, [(error.code, [error.cure, *error.alike])]
    notes = [note for note in json.loads(curves.attrs["notes"]) if note["kind"] == "warning"]
    return curves, [(note["code"], [note["cure"], *note["alike"]]) for note in notes]


def studies_on_the_way(study, expected):
    """Yield the study as it is written, and then after each cure that it must be told."""
    yield study
    for keys in expected.get("told", ()):
        offered = [cure for _, cures in told_by(fecc.read_curves, study)[1] for cure in cures]
        fitting = [cure for cure in offered if keys.items() <= cure.items()]
        assert fitting, offered
        study = {key: value for key, value in (study | fitting[0]).items() if value is not None}
        yield study


def value_at(curves, kind, series, day, time):
    """Return the value at a time on the local clock."""
    curve = curves.curve.sel(series=series, day=day)
    if kind == "prices":
        hours = int(time[:2]) + int(time[3:]) / 60
        return curve.values[np.flatnonzero(np.isclose(curves.clock % 24, hours % 24))[-1]]
    zone = zone_named(curves.timezone.sel(series=series).item())
    since_midnight = pd.Timestamp(f"{day} {time}").tz_localize(zone, ambiguous=True) - pd.Timestamp(day, tz=zone)
    return curve.sel(t=since_midnight / pd.Timedelta("1h")).item()


@pytest.fixture(params=CASES)
def expected(request, monkeypatch):
    monkeypatch.chdir(FOLDER / request.param)
    expected = yaml.safe_load(Path("expected.yaml").read_text("utf-8"))
    assert {"about"} < set(expected) <= {"about", "told", "point", "dropped", "days", "warnings", "error"}
    return expected


def test_case(expected):
    *_, study = studies_on_the_way(study_in(Path()), expected)
    curves, told = told_by(fecc.read_curves, study)
    codes = sorted({code for code, _ in told})
    if "error" in expected:
        assert (curves, codes) == (None, [expected["error"]])
        return
    curves = curves or fecc.read_curves(**study)
    assert curves.sizes["day"] == expected.get("days", max(15, curves.sizes["day"]))
    assert codes == expected.get("warnings", codes)
    for day, reason in expected.get("dropped", {}).items():
        assert reason in dropped(curves)[day]
    if point := expected.get("point"):
        right = point.pop("value")
        within = point.pop("within", 1e-6 if study["kind"] == "prices" else 1e-3 * min(abs(right), 1) + 1e-9)
        assert value_at(curves, study["kind"], **point) == pytest.approx(right, abs=within)


def loaded(path):
    """Return a file as pandas loads it with no help, or None if that loses or misplaces anything that it says."""
    if path.suffix in (".nc", ".zarr"):
        return xr.load_dataset(path, **({"consolidated": False} if path.is_dir() else {}))
    readers = {".feather": pd.read_feather, ".xlsx": partial(pd.read_excel, engine="openpyxl"), ".json": pd.read_json}
    try:
        frame = readers.get(path.suffix, lambda path: pd.read_csv(path, sep=None, engine="python"))(path)
        (table,) = (table for member in members(path) for table in tables_in(member, Options()))
    except (ValueError, OSError, TypeError):
        return None
    is_whole = list(frame) == getattr(table, "labels", None) and len(frame) == len(table) and not table.facts
    return frame if is_whole else None


def from_memory(kind, files, **keys):
    names = list(keys["tickers" if kind == "prices" else "locations"])
    if isinstance(files, str) and "{name}" in files:
        files = {name: files.format(name=name) for name in names}
    data = (
        {name: loaded(Path(path)) for name, path in files.items()} if isinstance(files, dict) else loaded(Path(files))
    )
    if any(frame is None for frame in (data.values() if isinstance(data, dict) else [data])):
        pytest.skip("pandas does not load it as it is")
    if isinstance(data, xr.Dataset) and isinstance(keys["locations"], dict) and "timezone" in keys:
        keys["stamp_timezone"] = keys.pop("timezone")  # for an array, `timezone` is that of the days alone
    return fecc.return_curves(data, **keys) if kind == "prices" else fecc.daily_curves(data, kind=kind, **keys)


def test_case_gives_the_same_curves_and_warnings_from_memory(expected):
    for study in studies_on_the_way(study_in(Path()), expected):
        (in_memory, memory_told), (in_files, files_told) = told_by(from_memory, study), told_by(fecc.read_curves, study)
        assert memory_told == files_told
        if in_files:
            extra = {"lat", "lon"} & set(in_memory.coords) - set(in_files.coords)
            xr.testing.assert_allclose(in_memory.drop_vars(extra), in_files, rtol=1e-12)
