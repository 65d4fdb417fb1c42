"""A whole study in one process, and the results of a finished run as one object."""

import pickle
import shutil
import warnings
from dataclasses import FrozenInstanceError

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from reports import located
from samples import dated, grid, heavy_curves, weather, write_config

import fecc

QUICK = {"bootstrap": 0, "figures": "none"}
GRID = {"kind": "temperature", "files": "grid.nc", "region": "all", **QUICK}
pytestmark = pytest.mark.usefixtures("no_images")


def told(call, *arguments, **keys):
    with warnings.catch_warnings(record=True, action="always") as caught:
        result = call(*arguments, **keys)
    assert all(each.filename == __file__ for each in caught if each.category is fecc.FeccWarning)
    return result, [each.message for each in caught if each.category is fecc.FeccWarning]


@pytest.fixture(scope="module")
def study():
    names = ["=a", "<b>", "c", "d", "e"]
    return fecc.run_study(located(heavy_curves(np.random.default_rng(0), 5, 80), names), "<b>", **QUICK)


def test_a_config_keys_and_curves_give_the_same_study(here):
    grid(days=60).to_netcdf("grid.nc")
    write_config(here, one=GRID, other=GRID | {"center": None})
    from_config, from_keys = fecc.run_study("config.yaml", "one"), fecc.run_study(**GRID, block_size=2)
    from_curves = fecc.run_study(fecc.read_curves("temperature", files="grid.nc", region="all"), **QUICK)
    overruled = fecc.run_study(here / "config.yaml", name="other", center="mean")
    for other in (from_keys, from_curves, overruled):
        pd.testing.assert_frame_equal(other.pairs, from_config.pairs, check_exact=True)
        xr.testing.assert_equal(other.groups, from_config.groups)
    assert (from_config.change, sorted(path.name for path in here.iterdir())) == (None, ["config.yaml", "grid.nc"])


@pytest.mark.parametrize(
    ("arguments", "keys", "cause"),
    [
        (["config.yaml"], {}, "several studies. Name one of one, fake"),
        (["config.yaml", "two"], {}, "no study 'two', only one, fake"),
        (["config.yaml", "one"], {"centre": "mean"}, "Did you mean `center`"),
        (["config.yaml", "fake"], {}, "Run it with `fecc run`"),
        ([], {}, "needs the path of a config"),
        ([np.zeros((2, 30, 4))], {"start": "2020-01-01"}, "start can have no effect"),
        ([np.zeros((2, 30, 4))], {"extreme": "high"}, "Did you mean `extremes`"),
        (
            [np.zeros((2, 30, 4))],
            {"periods": {"a": {"end": "2020-01-01"}, "b": {"start": "2021-01-01"}}},
            "needs dates",
        ),
        ([np.zeros((1, 30, 4))], {}, "at least two series"),
        ([np.zeros((2, 30, 4))], {"reference": "x"}, "no series 'x'"),
    ],
)
def test_a_mistake_names_its_cause(arguments, keys, cause, here):
    write_config(here, one=GRID, fake={"kind": "simulation"})
    with pytest.raises(fecc.FeccError, match=cause):
        fecc.run_study(*arguments, **keys)


def test_the_table_is_that_of_the_saved_file(study, tmp_path):
    study.save(tmp_path)
    stored = pd.read_csv(tmp_path / "correlation.csv", keep_default_na=False)
    assert (stored.series_a[0], study.pairs.series_a[0]) == ("'=a", "=a")
    pd.testing.assert_frame_equal(study.pairs.drop(columns="series_a"), stored.iloc[:, 1:], check_dtype=False)
    assert study.summary == (tmp_path / "summary.txt").read_text("utf-8")


def test_a_study_never_changes(rng):
    values = heavy_curves(rng, 3, 60)
    study = fecc.run_study(values, **QUICK)
    before = study.curves, study.correlation, study.pairs
    values[:] = study.curves.curve.values[:] = study.correlation.rho.values[:] = 0
    study.correlation.attrs.clear()
    del study.pairs["rho"]
    xr.testing.assert_identical(study.curves, before[0])
    xr.testing.assert_identical(study.correlation, before[1])
    assert (study.pairs.equals(before[2]), before[0].curve.any().item()) == (True, True)
    with pytest.raises(FrozenInstanceError):
        study.summary = ""


def test_a_saved_study_opens_as_it_was_and_outlives_its_folder(study, tmp_path):
    study.save(tmp_path / "a")
    files = {path.name: path.read_bytes() for path in (tmp_path / "a").iterdir()}
    opened = fecc.open_study(tmp_path / "a")
    shutil.rmtree(tmp_path / "a")
    for copy in (opened, pickle.loads(pickle.dumps(opened))):
        assert (copy.summary, copy.pairs.equals(study.pairs)) == (study.summary, True)
        xr.testing.assert_identical(copy.groups, study.groups)
    opened.save(tmp_path / "b")
    assert {path.name: path.read_bytes() for path in (tmp_path / "b").iterdir()} == files
    with pytest.raises(fecc.FeccError, match=r"has no curves.nc. Open one of .*/b\."):
        fecc.open_study(tmp_path)
    (tmp_path / "b/groups.nc").write_bytes(files["groups.nc"][:999])
    with pytest.raises(fecc.FeccError, match="groups.nc is damaged"):
        fecc.open_study(tmp_path / "b")


def test_saving_replaces_an_earlier_study_and_nothing_of_the_users(study, rng, tmp_path):
    fecc.run_study(heavy_curves(rng, 2, 40), bootstrap=0, figures="main").save(tmp_path)
    for suffix in ("png", "pdf"):
        shutil.copy(tmp_path / f"figures/hill.{suffix}", tmp_path / f"figures/mine.{suffix}")
    (tmp_path / "change.csv").write_text("of a study that had periods")
    shutil.copy(tmp_path / "correlation.nc", tmp_path / "change.nc")
    (tmp_path / "groups.csv").write_text("mine, under a name that fecc could have used")
    study.save(tmp_path)
    assert sorted(path.name for path in (tmp_path / "figures").iterdir()) == ["mine.pdf", "mine.png"]
    assert ((tmp_path / "change.csv").exists(), (tmp_path / "groups.csv").exists()) == (False, True)


def test_large_matrices_stay_on_disk(rng, tmp_path, monkeypatch):
    monkeypatch.setattr("fecc.study.finished._MOST_READ", 10_000)
    values = heavy_curves(rng, 70, 40, 3)
    fecc.run_study(values, **QUICK, groups=False).save(tmp_path)
    result = fecc.open_study(tmp_path).correlation
    assert not result.rho.variable._in_memory
    np.testing.assert_array_equal(result.rho[3], fecc.extremal_correlation(values).rho[3])


def test_a_notebook_shows_the_answer_the_warnings_and_a_picture(study, tmp_path):
    study.save(tmp_path)
    for shown in (study._repr_html_(), fecc.open_study(tmp_path)._repr_html_()):
        assert all(words in shown for words in ("compares 5 series", "only 80 days", "data:image/png", "&lt;b&gt;"))
        assert "<b>" not in shown
    assert repr(study).startswith("<fecc study '<b>': This study compares 5 series")


FORMS = {
    "bare": lambda values: values,
    "by name": lambda values: dict(zip([7, 3, 5], values, strict=True)),
    "clock labels": lambda values: dated(values).assign_coords(t=["00:00", "06:00", "12:00", "18:00"]),
    "text days": lambda values: dated(values).assign_coords(day=[f"run {i}" for i in range(values.shape[1])]),
    "model calendar": lambda values: dated(values).assign_coords(
        day=xr.date_range("2001-01-01", periods=values.shape[1], calendar="360_day", use_cftime=True)
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_curves_in_any_form_get_the_librarys_numbers_and_a_report(form, rng, tmp_path):
    values = heavy_curves(rng, 3, 120, 4)
    values[0, :30] = np.nan
    study, expected = fecc.run_study(FORMS[form](values), **QUICK), fecc.extremal_correlation(FORMS[form](values))
    for name in expected:
        np.testing.assert_array_equal(study.correlation[name], expected[name])
    study.save(tmp_path)
    assert "1970" not in study.summary + "".join(pd.read_csv(tmp_path / "extreme_days.csv", dtype=str).day)


def test_a_selection_of_curves_keeps_only_its_own_warnings():
    frame = pd.DataFrame({name: weather(days=120, seed=seed) for seed, name in enumerate("ABC")})
    frame.iloc[500, 2] = 999.9
    curves = fecc.daily_curves(frame)
    assert [each.code for each in told(fecc.run_study, curves, **QUICK)[1]] == ["suspect-values"]
    assert not told(fecc.run_study, curves.sel(series=["A", "B"]), **QUICK)[1]


@pytest.mark.parametrize("seed", range(4))
def test_the_library_and_the_report_give_the_same_warnings(seed):
    """One series of twenty has a season, which a check of only a few would miss."""
    rng = np.random.default_rng(seed)
    values, seasonal = heavy_curves(rng, 20, 400, 3), rng.integers(20)
    values[seasonal] += 40 * np.sin(np.arange(400) / 58.1)[:, np.newaxis]
    values[seasonal - 1, : rng.choice([0, 250, 390])] = np.nan
    curves = located(values, places=False)
    (study, of_study), (_, of_library) = told(fecc.run_study, curves, **QUICK), told(fecc.extremal_correlation, curves)
    assert [(str(each), vars(each)) for each in of_study] == [(str(each), vars(each)) for each in of_library]
    assert [each.series for each in of_library if each.code == "season"] == [(curves.series[seasonal].item(),)]
    assert all(f"Warning: {each}" in study.summary for each in of_library)


def test_a_download_goes_through_the_cache(service, here):
    keys = {"kind": "temperature", "source": "open-meteo", "start": "2021-05-12", "end": "2021-06-12"}
    keys["locations"] = {"A": [40.5, -105], "B": [30.25, -97.75]}
    study = fecc.run_study(**keys, **QUICK)
    xr.testing.assert_equal(study.curves.curve, fecc.read_curves(**keys).curve)
    assert len(service.requests) == 2


def test_what_cannot_fit_in_memory_is_refused_at_once(service, here, monkeypatch):
    monkeypatch.setattr("fecc.machine.free_memory", lambda: 2 * 10**10)
    many = np.zeros((20_001, 20, 1))
    region = {"north": 45, "west": -110, "south": 12.75, "east": -85.25}
    continent = {"kind": "temperature", "source": "era5", "start": "2010-01-01", "end": "2019-12-31", "region": region}
    for call, arguments, keys in [
        (fecc.extremal_correlation, [many], {}),
        (fecc.rho_all, [many], {}),
        (fecc.find_groups, [many], {}),
        (fecc.run_study, [many], {}),
        (fecc.run_study, [], continent),
    ]:
        with pytest.raises(fecc.FeccError, match="GB of memory.*`fecc run`") as refusal:
            call(*arguments, **keys)
        assert refusal.value.code == "too-large"
    assert not service.requests
