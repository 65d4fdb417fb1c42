from functools import partial

import numpy as np
import plain
import pytest
import xarray as xr
from samples import dated, heavy_curves, study_result

import fecc
from fecc.stats.evidence.census import take_census
from fecc.stats.evidence.details import evidence_for, pair_details, pair_of
from fecc.stats.pairs.lists import pair_sample
from fecc.stats.pairs.tiles import estimate_tiles
from fecc.stats.recipe.choices import Recipe

ESTIMATES = ("rho", "k", "sigma", "gamma", "rho_stable")


@pytest.mark.parametrize("extremes", ["both", "high", "low"])
@pytest.mark.parametrize("k", ["mindist", "mindist-mad", "clauset", 9])
def test_equals_the_plain_recipe(k, extremes, rng):
    curves = heavy_curves(rng, days=300)
    result = fecc.extremal_correlation(curves, k=k, extremes=extremes)
    centered = (curves - curves.mean(axis=1, keepdims=True)).clip(
        *{"both": (-np.inf, np.inf), "high": (0, None), "low": (None, 0)}[extremes]
    )
    alpha, rescaled, size = plain.margins(centered)
    np.testing.assert_allclose(result.alpha, alpha, rtol=1e-12)
    for a, b in zip(*np.triu_indices(4, 1), strict=True):
        radius = np.maximum(size[a], size[b])
        if k == 9:
            chosen = k
        elif k == "clauset":
            chosen = plain.clauset(radius)[0]
        else:
            chosen = plain.mindist(radius, k != "mindist")[0]
        expected = plain.pair(rescaled[a], rescaled[b], radius, chosen) | {
            "rho_stable": plain.stable(centered[a], centered[b])
        }
        assert {name: result[name].values[a, b] for name in expected} == pytest.approx(expected, rel=1e-11, abs=1e-12)


def test_many_series_equal_the_plain_recipe(rng):
    curves = heavy_curves(rng, series=70, days=150, points=6)
    result = fecc.extremal_correlation(curves)
    _, rescaled, size = plain.margins(curves - curves.mean(axis=1, keepdims=True))
    for a, b in zip(*np.triu_indices(70, 1), strict=True):
        expected = plain.pair(rescaled[a], rescaled[b], np.maximum(size[a], size[b]))
        assert (result.k.values[a, b], result.rho.values[a, b]) == (
            expected["k"],
            pytest.approx(expected["rho"], abs=1e-12),
        )


@pytest.mark.parametrize("seed", range(10))
def test_symmetry_bounds_order_and_units(seed):
    rng = np.random.default_rng(seed)
    curves = xr.DataArray(
        heavy_curves(rng, days=rng.integers(20, 400)), {"series": list("abcd")}, ("series", "day", "t")
    )
    result = fecc.extremal_correlation(curves)
    mixed = curves.isel(series=rng.permutation(4), day=rng.permutation(curves.shape[1])).transpose("t", "series", "day")
    again = fecc.extremal_correlation(mixed).reindex_like(result)
    for name in ESTIMATES:
        np.testing.assert_array_equal(result[name], result[name].values.T)
        np.testing.assert_allclose(again[name], result[name], rtol=1e-9, atol=1e-11)
    assert abs(result[["rho", "rho_stable", "gamma"]].to_array()).max() <= 1 + 1e-12
    other_units = curves * 10.0 ** rng.integers(-4, 5, (4, 1, 1)) + 32
    np.testing.assert_allclose(fecc.extremal_correlation(other_units).rho_stable, result.rho_stable, atol=1e-8)


@pytest.mark.parametrize("k", ["mindist", "clauset", 1])
def test_a_series_against_itself(k, rng):
    x = heavy_curves(rng)[0]
    result = fecc.extremal_correlation([x, x, -x], k=k)
    for name in ("rho", "rho_stable"):
        np.testing.assert_allclose(result[name][0], [1, 1, -1], atol=1e-12)


def test_tied_days_all_count():
    x = np.r_[5.0, 4, 4, 4, np.linspace(1, 2, 36)][:, np.newaxis]
    y = x * np.r_[1, 1, -1, -1, np.ones(36)][:, np.newaxis]
    result = fecc.extremal_correlation([x, y], center=None, target_alpha=None, k=2)
    assert result.rho[0, 1] == pytest.approx((25 + 16 - 32) / (25 + 48))


def test_a_very_light_tail_does_not_overflow(rng):
    curves = rng.normal(size=(2, 60, 5))
    curves *= (1000 + rng.random((2, 60, 1))) / plain.norms(curves)[..., np.newaxis]
    result = fecc.extremal_correlation(curves, center=None, k=5)
    assert result.alpha.min() > 1000
    larger, _ = order = np.argsort(-result.alpha.values)
    norm = plain.norms(curves)
    weights = (norm / norm.max()) ** (result.alpha.values[:, np.newaxis] / 3)
    days = np.argsort(-norm[larger])[:5]
    assert result.rho[0, 1] == pytest.approx(plain.formula(*plain.resized(curves, weights)[order][:, days]), abs=1e-9)


def test_comparisons_and_margins(rng):
    curves = heavy_curves(rng)
    centered = curves - curves.mean(axis=1, keepdims=True)
    assert fecc.rho_all(curves)[0, 1] == pytest.approx(plain.formula(centered[0], centered[1]))
    _, last, size = plain.margins(centered[:, :, -1:])
    assert fecc.rho_last(curves)[0, 1] == pytest.approx(plain.pair(last[0], last[1], size[:2].max(axis=0))["rho"])
    np.testing.assert_allclose(fecc.center_curves(curves) * fecc.fit_margins(curves).factor, plain.margins(centered)[1])


@pytest.mark.parametrize("days", [112, 1500])
def test_seasonal_centring_removes_the_season_and_keeps_a_heat_wave(days, rng):
    season = 12 * np.cos(2 * np.pi * (np.arange(days) - 70) / 365.25)[:, np.newaxis]
    noise = rng.normal(0, 0.5, (2, days, 24))
    noise[:, 50:55] += 6
    left = fecc.center_curves(dated(season + noise), center="seasonal").values
    assert sorted(np.argsort(-plain.norms(left[0]))[:5]) == list(range(50, 55))
    assert np.abs(left - noise).mean() < 0.45
    assert fecc.fit_margins(dated(season + noise)).season_share.min() > 0.5


@pytest.mark.parametrize("center", ["mean", "seasonal"])
def test_tiles_and_threads_change_no_bit(center, rng, tmp_path, monkeypatch):
    curves = dated(heavy_curves(rng, series=7)).assign_coords(series=list("abcdefg"))
    run = partial(study_result, tmp_path, curves, bootstrap=20, seed=1, center=center)
    whole = run()
    for name, values in fecc.extremal_correlation(curves, bootstrap=20, seed=1, center=center).items():
        np.testing.assert_array_equal(whole[name], values)
    monkeypatch.setattr("fecc.stats.pairs.tiles._PATCH", 2)
    for blocks, threads in ((1, 3), (2, 2), (3, 1), (9, 2)):
        xr.testing.assert_identical(run(blocks, threads=threads), whole)
        row = run(blocks, reference=4, threads=threads)
        xr.testing.assert_identical(row.drop_vars("firm"), whole.isel(series_a=[4]).drop_vars("firm"))


@pytest.mark.parametrize("keys", [{}, {"extremes": "high", "bootstrap": 10}, {"target_alpha": None, "k": "clauset"}])
def test_a_reference_gives_its_row_of_the_whole(keys, rng, monkeypatch):
    monkeypatch.setattr("fecc.stats.pairs.tiles._PATCH", 3)
    curves = dated(heavy_curves(rng, series=8).round(1))
    whole = fecc.extremal_correlation(curves, **keys)
    for reference in (0, 4, 7):
        row = fecc.extremal_correlation(curves, reference=reference, **keys)
        xr.testing.assert_identical(row, whole.sel(series_a=[reference]))
    with pytest.raises(fecc.FeccError, match="reference must be one of the series"):
        fecc.extremal_correlation(curves, reference="Denver")


@pytest.mark.parametrize("reference", [None, 3])
def test_the_census_in_pieces_counts_as_the_whole_does(reference, rng, tmp_path, monkeypatch):
    monkeypatch.setattr("fecc.stats.pairs.lists._BATCH", 50)
    result = study_result(tmp_path, dated(heavy_curves(rng, series=20, days=80)), reference=reference)
    row, b = np.triu_indices(20, 1) if reference is None else (np.zeros(19, int), np.delete(np.arange(20), 3))
    pairs, rho, k = np.column_stack([row + (reference or 0), b]), result.rho.values[row, b], result.k.values[row, b]
    tallies, leaders = take_census(result, lambda batch: {"rho": batch["rho"]}, 5)
    assert (tallies["all"].count, tallies["few days"].count) == (len(b), (k < 5).sum())
    assert tallies["few days"].first == pairs[k < 5][:2].tolist()
    assert tallies["bottom"].first == [pairs[result.rho_stable.values[row, b].argmin()].tolist()]
    assert leaders["rho"].tolist() == pairs[np.argsort(-rho)[:5]].tolist()
    assert pair_sample(result, ["rho"])["rho"].tolist() == rho.tolist()


def test_details_add_up_to_the_estimate(rng):
    curves = dated(heavy_curves(rng, series=2)).assign_coords(series=["a", "b"], t=range(12))
    curves[:, 17] += 300
    curves[:, 40] -= 200
    result = fecc.extremal_correlation(curves)
    details = pair_of(pair_details(curves, (np.array([0]), np.array([1])), Recipe()), 0)
    assert details.sizes["extreme"] == result.k[0, 1]
    assert details.share[0] == pytest.approx(result.top_share[0, 1].item())
    assert details.rho_by_k.sel(path_k=7) == pytest.approx(fecc.extremal_correlation(curves, k=7).rho[0, 1].item())
    assert (details.extreme_day[0], np.sign(details.level_a[0])) == (curves.day[17], 1)


def _with(curves, place, value):
    curves[place] = value
    return curves


@pytest.mark.parametrize(
    ("change", "options", "words"),
    [
        (lambda x: _with(x, (1, 3, 2), np.nan), {}, "Series 1 holds NaN.*day 3"),
        (lambda x: _with(x, (1, 3, 2), -np.inf), {"extremes": "high", "center": None}, "infinity"),
        (lambda x: _with(x, 2, 0.1), {}, "Series 2 is constant"),
        (lambda x: _with(x, 2, np.arange(12) / 7), {}, "Series 2 is constant"),
        (lambda x: _with(x, 0, np.arange(200)[:, None] % 2), {}, "tied"),
        (lambda x: x[:, :19], {}, "Too few days"),
        (lambda x: x[0], {}, "shape"),
        (lambda x: xr.DataArray(x), {}, "dimensions"),
        (lambda x: x, {"k": 201}, "k must be"),
        (lambda x: x, {"k": 2.5}, "k must be"),
        (lambda x: x, {"center": "median"}, "center must"),
        (lambda x: x, {"center": "seasonal"}, "needs dates"),
        (lambda x: x, {"extremes": "hot"}, "extremes must"),
        (lambda x: x, {"target_alpha": 0}, "target_alpha"),
        (lambda x: x, {"bootstrap": -1}, "bootstrap"),
    ],
)
def test_bad_curves_are_refused(change, options, words, rng):
    with pytest.raises(fecc.FeccError, match=words):
        fecc.extremal_correlation(change(heavy_curves(rng)), **options)


def test_rho_stable_has_its_own_evidence(rng):
    curves = dated(heavy_curves(rng, series=2)).assign_coords(series=["a", "b"], t=range(12))
    details = pair_of(evidence_for(pair_details(curves, (np.array([0]), np.array([1])), Recipe()), "rho_stable"), 0)
    centered = fecc.center_curves(curves)
    days, _ = plain.polar_terms(*centered.values, 14)
    assert sorted(details.extreme_day.values) == list(curves.day.values[days])
    np.testing.assert_allclose(details.curve_b[2], centered.sel(series="b", day=details.extreme_day[2]), rtol=1e-6)
    at_ten = fecc.extremal_correlation(curves, extreme_share=0.05)
    for end in ("", "_lower", "_upper"):
        assert details[f"rho_stable_by_k{end}"].sel(path_k=10) == at_ten[f"rho_stable{end}"][0, 1]


def test_no_patch_leaves_reading_to_its_thread(rng, tmp_path):
    """NetCDF crashes if one thread reads while another writes."""
    curves = dated(heavy_curves(rng, series=4)).assign_coords(lat=("series", range(4)), clock=("t", range(12)))
    curves.to_netcdf(tmp_path / "curves.nc")

    def estimator(patch, pairs):
        return {}, {"loaded": np.full(len(pairs[0]), all(patch[name].variable._in_memory for name in ("lat", "clock")))}

    with xr.open_dataarray(tmp_path / "curves.nc") as on_disk:
        assert [tile.matrices["loaded"].all() for tile in estimate_tiles(on_disk, 2, estimator, threads=2)] == [
            True
        ] * 3
