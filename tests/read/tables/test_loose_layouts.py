"""Kinds of awkward table, each in many seeded forms."""

import numpy as np
import pandas as pd
import pytest
from samples import notes, weather

import fecc

TRUTH = weather(days=25)
STAMPS = TRUTH.index.tz_localize(None)


def curves_of(text, name="a.csv", **keys):
    if text is not None:
        with open(name, "w", encoding="utf-8") as file:
            file.write(text)
    return fecc.read_curves("series", files=name, locations=["A"], timezone="UTC", **keys)


def assert_read(text, name="a.csv", **keys):
    curves = curves_of(text, name, **keys)
    np.testing.assert_allclose(curves.curve.values.ravel(), TRUTH)
    assert not notes(curves, "warning")


def table(**columns):
    return pd.DataFrame({"time": STAMPS, "value": TRUTH.to_numpy()} | columns)


@pytest.mark.parametrize("seed", range(40))
def test_any_marks_between_the_parts_of_a_stamp(seed, here):
    rng = np.random.default_rng(seed)
    day = rng.choice(list("-/. ")).join(rng.choice([["%Y", "%m", "%d"], ["%d", "%m", "%Y"], ["%m", "%d", "%Y"]]))
    clock = rng.choice(list(":. -")).join(["%H", "%M", "%S"][: rng.integers(2, 4)])
    form = day + rng.choice(list(" T._")) + clock
    assert_read(table(time=STAMPS.strftime(form)).to_csv(index=False, sep=rng.choice(list(",;\t"))))


@pytest.mark.parametrize("marks", [("AM", "PM"), ("am", "pm"), ("a.m.", "p.m.")])
@pytest.mark.parametrize("forms", [["%Y-%m-%d %I:%M"], ["%m/%d/%Y", "%I:%M:%S"], ["%Y-%m-%d", "%I"]])
def test_am_and_pm_in_a_column(marks, forms, here):
    stamps = {label: STAMPS.strftime(form) for label, form in zip(["date", "hour"], forms, strict=False)}
    frame = pd.DataFrame(stamps | {"half": np.where(STAMPS.hour < 12, *marks), "value": TRUTH.to_numpy()})
    assert_read(frame.to_csv(index=False))


@pytest.mark.parametrize("seed", range(20))
def test_comments_remarks_and_short_rows(seed, here):
    rng = np.random.default_rng(seed)
    comments = ["# a, b, c, d, e", '# {"a": 1, "b": [2, 3]}', "# time, in hours, of day", "#", "# x,y,z,time,value"]
    remarks = ["moved", "new sensor", *[""] * (len(TRUTH) - 2)]
    header, *lines = table(station=remarks, flag="", note="").to_csv(index=False).splitlines()
    short = rng.random(len(lines)) < rng.choice([0.03, 0.3, 0.8])
    short = np.sort(short) if seed % 2 else short
    lines = [line.rsplit(",", 2)[0] if cut else line for line, cut in zip(lines, short, strict=True)]
    assert_read("\n".join([*rng.choice(comments, rng.integers(1, 4)), header, *lines]))


@pytest.mark.parametrize("text", ["T", "trace", "<0.1", "calm"])
def test_text_that_recurs_is_named_and_a_key_gives_its_number(text, here):
    cells = TRUTH.astype(str).to_numpy(copy=True)
    cells[[30, 200, 400]] = text
    written = table(value=cells).to_csv(index=False)
    assert repr(text) in str(notes(curves_of(written), "warning"))
    for key in ({"text_values": {text: TRUTH.iloc[30]}}, {"missing": [text]}):
        assert "in place of a number" not in str(notes(curves_of(written, **key), "warning"))
    assert curves_of(written, text_values={text: -1.5}).curve.values.ravel()[200] == -1.5


@pytest.mark.parametrize("unit", ["kW", "kWh", "kPa", "km/h", "W/K", "mK", "pF", "gC/m2", "k€", "degC/h"])
def test_only_a_whole_unit_is_one_of_temperature(unit, here):
    table().rename(columns={"value": f"Reading ({unit})"}).to_csv("a.csv", index=False)
    with pytest.raises(fecc.FeccError) as error:
        fecc.read_series("a.csv", timezone="UTC")
    assert error.value.alike == ({"kind": "series"},)


def test_a_legacy_workbook(here):
    import xlwt

    book = xlwt.Workbook()
    sheet, dated = book.add_sheet("A"), xlwt.easyxf(num_format_str="YYYY-MM-DD hh:mm")
    for row, (stamp, value) in enumerate([("time", "value"), *zip(STAMPS.to_pydatetime(), TRUTH, strict=True)]):
        sheet.write(row, 0, stamp, dated)
        sheet.write(row, 1, value)
    book.save("a.xls")
    assert_read(None, "a.xls")


@pytest.mark.parametrize(
    ("text", "sample"),
    [("Start: 2021070100\n" + "0.5\n" * 99, "'0.5'"), ("time,A,B\n" + "20211025000000AD,1,2\n" * 99, "000AD'")],
)
def test_a_rare_layout_shows_a_cell_and_the_way_out(text, sample, here):
    with pytest.raises(fecc.FeccError, match=f"{sample}.*pandas.read_csv.*daily_curves"):
        curves_of(text)


def test_summers_alone_lack_no_day_but_a_lost_summer_does():
    years = pd.DataFrame({name: weather("2015-01-01", 1461, seed=seed) for seed, name in enumerate("AB")})
    summers = years[years.index.month.isin([6, 7, 8])]
    assert not notes(fecc.daily_curves(summers), "warning")
    assert "92 days were dropped" in str(notes(fecc.daily_curves(summers[summers.index.year != 2016]), "warning"))
