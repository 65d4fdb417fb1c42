"""What the picture of the coverage lets a reader see."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from matplotlib import dates
from matplotlib.colors import to_rgb
from PIL import Image
from samples import weather

import fecc
from fecc.curves.series_days import CLOSED, EXCLUDED, GAP, KEPT, NO_DATA, REASONS, SHORTENED
from fecc.plots.coverage import coverage_figure, day_states
from fecc.plots.gallery import as_image

DAYS = pd.date_range("2005-01-01", "2024-12-31")


def record(count, losses, days=DAYS, has_sessions=False):
    """The part of a study's curves that tells of its days. A loss is (series, date, reason)."""
    rows, lost, reasons = zip(*losses, strict=True)
    variables = {
        "dropped_series": ("dropped", [f"series {row}" for row in rows]),
        "dropped_day": ("dropped", pd.to_datetime(list(lost))),
        "dropped_reason": ("dropped", [REASONS[reason] for reason in reasons]),
    }
    curves = xr.Dataset(variables, {"series": [f"series {row}" for row in range(count)], "day": days})
    return curves.assign_coords(session=("day", np.arange(len(days)))) if has_sessions else curves


def legend_of(figure):
    return [text.get_text() for text in figure.legends[0].get_texts()]


def pixels_on_a_phone(figure, day, rows):
    """Count the pixels around a date, between two rows, that are far from the colour of a used day."""
    image = as_image(lambda: figure, False)
    scale = 340 / image.width
    small = np.asarray(image.resize((340, round(image.height * scale)), Image.Resampling.BOX)) / 255
    (x, top), (_, bottom) = figure.axes[0].transData.transform([(dates.date2num(day), row) for row in rows]) * scale
    around = small[round(len(small) - top) : round(len(small) - bottom), round(x) - 3 : round(x) + 4]
    return ((to_rgb("#a9d3ec") - around)[..., 2] > 0.2).sum()


@pytest.mark.parametrize("seed", range(6))
def test_one_lost_day_in_twenty_years_shows_on_a_phone(seed):
    rng, count = np.random.default_rng(seed), (3, 60)[seed % 2]
    rows, lost = rng.choice(count, 3, replace=False), [DAYS[0], DAYS[rng.integers(200, 7000)], DAYS[-1]]
    reasons = rng.permutation([GAP, NO_DATA, SHORTENED])
    figure = coverage_figure(record(count, zip(rows, lost, reasons, strict=True)))
    for row, day in zip(rows, lost, strict=True):
        assert pixels_on_a_phone(figure, day, (row, row + 1)) >= 6
    assert pixels_on_a_phone(figure, lost[1], (rows[0], rows[0] + 1)) == 0


def test_one_lost_day_shows_among_thousands_of_series():
    figure = coverage_figure(record(5000, [(7, DAYS[1000], GAP)], DAYS[:3000]))
    assert pixels_on_a_phone(figure, DAYS[1000], (4700, 5000)) >= 6


def test_losses_of_different_kinds_do_not_hide_each_other():
    losses = [(0, day, NO_DATA) for day in DAYS[100:400].delete(150)] + [(0, DAYS[250], GAP)]
    picture = coverage_figure(record(2, losses)).axes[0].images[0].get_array()
    assert np.isclose(picture, to_rgb("#D55E00")).all(axis=2).sum() >= 30


@pytest.mark.parametrize("reason", [code for code in range(len(REASONS)) if code != KEPT])
def test_only_closed_and_excluded_days_are_called_so(reason):
    figure = coverage_figure(record(2, [(0, DAYS[5], reason), (1, DAYS[5], reason)], DAYS[:30].delete(5)))
    words = {
        CLOSED: "exchange closed",
        EXCLUDED: "listed in exclude_days",
        NO_DATA: "no data",
        SHORTENED: "dropped: early close or late open",
    }
    assert legend_of(figure) == ["used", words.get(reason, "dropped: a gap or a fault")]


def test_one_series_holiday_does_not_hide_the_loss_of_another():
    curves = record(3, [(0, DAYS[5], CLOSED), (1, DAYS[5], GAP)], DAYS[:30].delete(5))
    closed, dropped, unlisted = day_states(curves)[1][:, 5]
    assert closed == unlisted != dropped


@pytest.mark.parametrize(("has_sessions", "words"), [(True, "exchange closed"), (False, "no data")])
def test_a_long_break_is_closed_only_where_there_is_an_exchange(has_sessions, words):
    curves = record(2, [(0, DAYS[1], GAP)], DAYS[:40].delete(range(10, 20)), has_sessions)
    assert set(legend_of(coverage_figure(curves))) == {"used", "dropped: a gap or a fault", words}


def test_the_months_that_a_study_leaves_out_are_no_loss():
    data = {name: weather(days=800, seed=seed) for seed, name in enumerate("AB")}
    words = legend_of(coverage_figure(fecc.daily_curves(data, months=[6, 8])))
    assert "not in the study's months" in words and not {"no data", "exchange closed"} & set(words)


def test_the_funds_short_sessions_are_drawn_as_dropped(shared):
    folder = shared / "data/prices/sector9_hourly_2015-2026"
    figure = coverage_figure(
        fecc.return_curves({name: pd.read_csv(folder / f"{name}.csv.gz") for name in ("XLB", "XLE")})
    )
    assert legend_of(figure) == ["used", "dropped: early close or late open"]
    assert pixels_on_a_phone(figure, pd.Timestamp("2021-11-26"), (0, 1)) >= 6
