"""What whole studies say, from their files to their results."""

import json

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from samples import dated, grid, heavy_curves, write_config

import fecc


@pytest.mark.parametrize("name", ["sectors", "gulf"])
def test_real_studies_equal_r(name, shared, tmp_path, monkeypatch):
    (tmp_path / "shared").symlink_to(shared)
    (folder := tmp_path / "project").mkdir()
    monkeypatch.chdir(folder)
    fecc.run_study(f"../shared/reference/{name}.yaml", figures="none").save(f"results/{name}")
    expected = json.loads((shared / "reference/real_studies.json").read_text())[name]
    curve, result = (
        xr.load_dataset(folder / f"results/{name}/curves.nc").curve,
        xr.load_dataset(folder / f"results/{name}/correlation.nc"),
    )
    assert (curve.series.values.tolist(), *curve.shape[1:]) == (
        expected["series"],
        expected["days"],
        expected["points"],
    )
    np.testing.assert_allclose(curve[0, 0], expected["first_curve"], atol=1e-9)
    pairs = np.triu_indices(len(curve), 1)
    np.testing.assert_array_equal(result.k.values[pairs], np.array(expected["k"])[pairs])
    for variable in ("alpha", "rho", "rho_stable"):
        np.testing.assert_allclose(result[variable], expected[variable], atol=1e-9)
    assert (folder / f"results/{name}/report.html").stat().st_size > 10_000


def test_periods_and_shapes(here):
    grid(days=90, lat=(41.0,)).to_netcdf(here / "a.nc")
    periods = {
        "=early": {"end": "2021-01-31"},
        "late": {"start": "2021-02-01", "end": "2021-02-28"},
        "last": {"start": "2021-03-01"},
    }
    write_config(
        here,
        s={
            "kind": "temperature",
            "files": "a.nc",
            "region": "all",
            "periods": periods,
            "shape_only": True,
            "bootstrap": 0,
            "figures": "main",
        },
    )
    study = fecc.run_study("config.yaml")
    study.save("results/s")
    assert (
        "From the period “=early” to “late”, the pair shows no clear change. Its rho_stable went from" in study.summary
    )
    curves, change = (xr.load_dataset(here / f"results/s/{name}.nc") for name in ("curves", "change"))
    expected = fecc.compare(curves.sel(day="2021-01"), curves.sel(day="2021-02"), shape_only=True)
    np.testing.assert_array_equal(change.change_p.sel(period="late"), expected.change_p)
    table = pd.read_csv(here / "results/s/change.csv")
    assert (table["period"].tolist(), table["period_first"][0], table["change"][0]) == (
        ["late", "last"],
        "'=early",
        pytest.approx(expected.change[0, 1].item()),
    )
    assert (here / "results/s/report.html").read_text().count('class="matrix ') == 7


@pytest.mark.parametrize("keys", [{}, {"block_size": 2}, {"pairs": "reference"}], ids=str)
@pytest.mark.usefixtures("no_images")
def test_periods_may_be_seasons(keys, rng, tmp_path):
    curves = dated(heavy_curves(rng, 3, 900, 4))
    curves[1, 100:200] = np.nan
    periods = {"summer": {"months": [6, 7, 8]}, "winter": {"months": [12, 1, 2], "start": "2020-06-01"}}
    study = fecc.run_study(curves, periods=periods, bootstrap=0, figures="none", **keys)
    summer, winter = (curves.sel(day=curves.day.dt.season == season) for season in ("JJA", "DJF"))
    expected = fecc.compare(summer, winter.sel(day=slice("2020-06", None)))
    np.testing.assert_array_equal(study.change.change_p.sel(period="winter")[0], expected.change_p[0])
    study.save(tmp_path)
    assert "from 2020-06-01, in December to February" in (tmp_path / "report.html").read_text("utf-8")
