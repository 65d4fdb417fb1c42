"""What a report would warn of reaches a notebook as a Python warning, and every error names its kind."""

import ast
import re
import warnings

import numpy as np
import pandas as pd
from samples import NEW_YORK, ROOT, bars, heavy_curves, weather

import fecc


def warned(call, *arguments, **keys):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        call(*arguments, **keys)
    assert all(each.category is fecc.FeccWarning and each.filename == __file__ for each in caught)
    return [each.message for each in caught]


def test_clean_data_gives_no_warning():
    frame = pd.DataFrame({name: weather(days=120, seed=seed) for seed, name in enumerate("AB")})
    assert not warned(lambda: fecc.extremal_correlation(fecc.daily_curves(frame)))


def test_a_code_among_the_values_is_a_warning_whose_cure_works(here):
    frame = pd.DataFrame({name: weather(days=60, seed=seed) for seed, name in enumerate("AB")})
    frame.iloc[500:503] = 999.9
    (warning,) = warned(fecc.daily_curves, frame)
    assert (warning.code, warning.series, warning.alike) == ("suspect-values", ("A", "B"), ({"missing": [999.9]},))
    assert fecc.daily_curves(frame, **warning.alike[0]).curve.max() < 100
    frame.to_csv("a.csv", index_label="time")
    (from_file,) = warned(fecc.read_curves, "series", files="a.csv", locations=["A", "B"], timezone=str(frame.index.tz))
    assert str(from_file) == str(warning)


def test_prices_round_the_clock_warn_that_they_are_cut(here):
    stamps = pd.date_range("2024-03-01", periods=40 * 96, freq="15min", tz="UTC", name="time")
    prices = pd.Series(
        100 * np.exp(np.random.default_rng(0).normal(0, 1e-3, len(stamps)).cumsum()), stamps, name="close"
    )
    prices.to_csv("a.csv")
    for told in (warned(fecc.return_curves, {"A": prices, "B": prices * 2}), warned(fecc.read_prices, "a.csv")):
        assert {"exchange": "24/7"} in [each.cure for each in told]


def test_reading_one_series_warns_too(here):
    weather().tz_convert("America/Denver").tz_localize(None).rename("temp").to_csv("a.csv", index_label="time")
    assert [each.code for each in warned(fecc.read_series, "a.csv", lat=40, lon=-105, units="C")] == ["guessed-zone"]
    table = bars()
    table.assign(time=table["time"].dt.tz_localize(NEW_YORK)).to_csv("b.csv", index=False)
    assert not warned(fecc.read_prices, "b.csv")


def test_many_series_give_few_warnings():
    frame = pd.DataFrame({f"s{seed}": weather(days=300, seed=seed) for seed in range(200)})
    for place in range(200):
        frame.iloc[24 * place + 30, place] += 500 + place
    told = warned(fecc.daily_curves, frame)
    assert len(told) == 4 and {name for each in told for name in each.series} == set(frame)


def test_estimates_warn_of_few_days_empty_pairs_and_the_season():
    curves = heavy_curves(np.random.default_rng(0), 3, 300)
    assert [each.code for each in warned(fecc.extremal_correlation, curves[:, :60])] == ["few-days"]
    curves[0, :150] = curves[1, 140:] = np.nan
    assert [each.code for each in warned(fecc.extremal_correlation, curves)] == ["empty-pairs"]
    frame = pd.DataFrame({name: weather(days=1100, seed=seed) for seed, name in enumerate("AB")})
    seasonal = fecc.daily_curves(frame.add(12 * np.cos(np.arange(len(frame)) / 1395), axis=0))
    (warning,) = warned(fecc.extremal_correlation, seasonal)
    assert warning.code == "season" and not warned(fecc.extremal_correlation, seasonal, **warning.alike[0])


def test_every_error_has_a_code_that_the_manual_lists():
    manual = (ROOT / "docs/library.md").read_text()
    listed = set(re.findall(r"`([a-z-]+)`", manual[manual.index("| code of an error |") :]))
    codes = {kind.code for kind in fecc.FeccError.__subclasses__()}
    for path in (ROOT / "fecc").rglob("*.py"):
        for call in (node for node in ast.walk(ast.parse(path.read_text())) if isinstance(node, ast.Call)):
            name = getattr(call.func, "id", "")
            assert name != "FeccError" or path.name == "errors.py", path
            if name in ("curable", "undecided") and isinstance(call.args[0], ast.Constant):
                codes.add(call.args[0].value)
    assert codes <= listed
