"""Periods that move: only the missing and the provisional days are asked for."""

import json
import zipfile

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from download_studies import SUBJECTS, WEATHER, ago, asked, assert_true_values
from released.pin import HERE, STUDIES
from samples import notes, write_config
from warm_snakemake import workflow

import fecc


@pytest.mark.parametrize("subject", SUBJECTS)
def test_a_moving_period_asks_for_the_missing_days_alone(subject, service):
    spans = []
    for start, end in (("03-08", "03-19"), ("03-08", "03-26"), ("03-10", "03-24"), ("03-01", "03-31")):
        curves = fecc.read_curves(**SUBJECTS[subject], start=f"2021-{start}", end=f"2021-{end}")
        spans.append([(first[5:], last[5:]) for first, last in asked(service)])
    if subject == "alpaca":
        assert spans == [[("03-08", "03-19")], [("03-22", "03-26")], [], [("03-01", "03-05"), ("03-29", "03-31")]]
        assert curves.sizes["day"] == 23
    else:
        assert spans == [[("03-07", "03-20")], [("03-21", "03-27")], [], [("02-28", "03-06"), ("03-28", "04-01")]]
        assert curves.sizes["day"] == 31
        assert_true_values(curves)


@pytest.mark.parametrize("subject", WEATHER)
def test_latest_moves_on_and_refreshes_only_what_is_provisional(subject, service, here, clock):
    study = SUBJECTS[subject] | {"start": ago(900), "end": "latest"}
    curves = fecc.read_curves(**study)
    assert (curves.end, str(curves.day.values[-1])[:10], len(asked(service))) == (
        str(ago(7)),
        str(ago(7)),
        1 + (subject == "region"),
    )
    assert curves.sizes["dropped"] == 0
    assert (fecc.read_curves(**study).end, asked(service)) == (str(ago(7)), [])
    for _ in range(3):
        clock(1)
        curves = fecc.read_curves(**study)
        assert (curves.end, asked(service)) == (str(ago(7)), [(str(ago(100)), str(ago(1)))])
    assert_true_values(curves)
    assert len(list(here.glob("data/*/*/*.piece"))) <= 3


def test_a_refresh_replaces_the_provisional_values(service, clock):
    study = SUBJECTS["open-meteo"] | {"start": ago(120), "end": ago(20)}
    before = fecc.read_curves(**study).curve
    clock(2)
    service.revision = 1
    change = (fecc.read_curves(**study).curve - before).mean("t").round(6)[0]
    assert (
        set(change.sel(day=slice(str(ago(103)))).values),
        set(change.sel(day=slice(str(ago(101)), None)).values),
    ) == ({0}, {1})


@pytest.mark.parametrize("subject", SUBJECTS)
def test_with_no_network_the_cache_serves_latest(subject, service, here, monkeypatch):
    study = SUBJECTS[subject] | {"start": ago(40), "end": "latest"}
    before = fecc.read_curves(**study | {"end": ago(12)})
    monkeypatch.undo()  # every service is a closed port again
    monkeypatch.chdir(here)
    curves = fecc.read_curves(**study)
    assert "cached copy" in str(notes(curves, "warning"))
    np.testing.assert_array_equal(curves.curve, before.curve)


@pytest.mark.slow
def test_a_run_records_the_date_and_a_second_does_nothing(service, here):
    places = {"locations": ["Denver", "Portland, ME"]}
    funds = SUBJECTS["alpaca"] | {"tickers": ["A", "B"], "step": "30min"}
    write_config(
        here,
        **{
            name: keys | {"start": ago(60), "end": "latest"}
            for name, keys in {"w": SUBJECTS["open-meteo"] | places, "p": funds}.items()
        },
    )
    targets = ["results/w/curves.nc", "results/p/curves.nc"]
    assert "Portland, ME is taken to be Portland, ME, US, at 43.6574N 70.2589W" in workflow(here, *targets)
    curves = xr.load_dataset(targets[0])
    assert (json.loads(curves.settings)["end"], "GeoNames" in str(notes(curves, "credit"))) == (str(ago(7)), True)
    assert xr.load_dataset(targets[1]).end >= str(ago(5))
    assert "Nothing to be done" in workflow(here, *targets)


@pytest.mark.parametrize("name", STUDIES["de0193e"])
def test_a_cache_of_format_1_counts_as_held(name, service, here):
    with zipfile.ZipFile(HERE / "de0193e.zip") as archive:
        archive.extractall(here)
    study = {key: value for key, value in STUDIES["de0193e"][name].items() if key != "bootstrap"}
    before = xr.load_dataset(f"results/{name}/curves.nc").curve
    assert (fecc.read_curves(**study | {"start": "2021-05-20"}).sizes["day"] > 10, asked(service)) == (True, [])
    longer = fecc.read_curves(**study | {"end": "2021-06-18"})
    assert set(asked(service)) == {("2021-06-14", "2021-06-18" if name == "funds" else "2021-06-19")}
    np.testing.assert_allclose(longer.curve.sel(day=before.day), before, atol=1e-12)


def test_a_hole_is_a_gap_that_is_looked_at_again(service, clock):
    study = SUBJECTS["open-meteo"] | {"start": "2021-03-01", "end": "2021-03-31"}
    service.nulls = ["2021-03-05 12:00:00", *map(str, pd.date_range("2021-03-20", periods=48, freq="h"))]
    curves = fecc.read_curves(**study)
    assert (curves.sizes["day"], "2021-03-05, 2021-03-20, 2021-03-21" in str(notes(curves, "warning"))) == (28, True)
    counts = [len(asked(service))]
    for days in (0, 1, 1, 30):
        service.nulls = service.nulls * (days < 30)
        clock(days)
        curves = fecc.read_curves(**study)
        counts.append(len(spans := asked(service)))
    assert (counts, spans) == ([1, 0, 2, 0, 2], [("2021-03-05", "2021-03-05"), ("2021-03-20", "2021-03-21")])
    assert (curves.sizes["day"], "gaps" in str(notes(curves, "warning"))) == (31, False)
