"""One set of bars, saved in many ways, always gives the same curves or a clear refusal."""

import bz2
import gzip
import json
import zipfile

import numpy as np
import pandas as pd
import pytest
from samples import DAYS, NEW_YORK, bars, dropped, notes, returns_of

import fecc
from fecc.read.files import archives

BARS = bars()
TEXT = BARS.to_csv(index=False)
ZONED = BARS["time"].dt.tz_localize(NEW_YORK)
EPOCH = ZONED.dt.as_unit("ns").astype("int64")


def csv(table=BARS, **options):
    return table.to_csv(index=False, **options)


def stamped(form):
    return csv(BARS.assign(time=BARS["time"].dt.strftime(form)))


def parted(date, clock):
    table = BARS.assign(time=BARS["time"].dt.strftime(clock))
    table.insert(0, "date", BARS["time"].dt.strftime(date))
    return table


def read(here, content, tickers=("A",), **keys):
    (here / "file").write_bytes(content.encode() if isinstance(content, str) else content)
    return fecc.read_curves("prices", files="file", tickers=list(tickers), **keys)


SAVED = {
    "tabs": csv(sep="\t"),
    "pipes": csv(sep="|"),
    "spaces": parted("%Y-%m-%d", "%H:%M").to_string(index=False),
    "decimal comma": csv(sep=";", decimal=","),
    "quoted decimal comma": csv(decimal=","),
    "thousands": csv(float_format="{:,.2f}".format),
    "currency": csv(float_format="${:.2f}".format),
    "all quoted": csv(quoting=1),
    "mark and CRLF": b"\xef\xbb\xbf" + csv(lineterminator="\r\n").encode(),
    "CR": csv(lineterminator="\r"),
    "UTF-16": csv(sep="\t").encode("utf-16"),
    "code page title": ("Société Générale, été\n\n" + TEXT).encode("cp1252"),
    "metadata": "sep=,\nExported,2024-04-01 10:00\nSource: vendor\n\n" + TEXT,
    "no header": csv(header=False),
    "units row": TEXT.replace("\n", "\n,USD,USD,USD,USD,shares\n", 1),
    "decorated": csv(header=["<DATETIME>", "1. OPEN", "2. HIGH", "3. LOW", "Close (USD)", "Vol."]),
    "adjusted too": csv(BARS.assign(**{"Adj Close": BARS["close"] ** 0.5})),
    "empty rows and a total": TEXT.replace("\n2024-03-11 10:00", "\n\n,,,,,\n2024-03-11 10:00") + "Total,,,,,99\n",
    "folded remark": csv(BARS.assign(remark=["two\nlines", *[""] * (len(BARS) - 1)])),
    "joined files": csv(BARS[:100]) + csv(BARS[100:]),
    "newest first": csv(BARS[::-1]),
    "shuffled": csv(BARS.sample(frac=1, random_state=0)),
    "mixed offsets": csv(BARS.assign(time=ZONED)),
    "UTC": csv(BARS.assign(time=ZONED.dt.tz_convert("UTC").dt.strftime("%Y-%m-%dT%H:%M:%SZ"))),
    "abbreviations": csv(BARS.assign(time=ZONED.dt.strftime("%Y-%m-%d %H:%M %Z"))),
    **{f"epoch / {unit}": csv(BARS.assign(time=EPOCH // unit)) for unit in (1, 10**3, 10**6, 10**9)},
    "serial": csv(BARS.assign(time=((BARS["time"] - pd.Timestamp("1899-12-30")) / pd.Timedelta(days=1)).round(6))),
    **{form: stamped(form) for form in ("%d/%m/%Y %H:%M", "%m/%d/%y %I:%M %p", "%d.%m.%Y %H:%M:%S", "%d-%b-%Y %H:%M")},
    **{form: stamped(form) for form in ("%Y%m%d %H%M%S", "%Y%m%d%H%M", "%Y%m%d  %H:%M:%S")},
    "date and time": csv(parted("%m/%d/%Y", "%H:%M")),
    "compact date and time": csv(parted("%Y%m%d", "%H%M%S")),
    "end stamps": csv(BARS.assign(time=BARS["time"] + pd.Timedelta("5min"))),
    "last instants": csv(BARS.assign(time=BARS["time"] + pd.Timedelta("299.999s"))),
    "JSON": BARS.astype({"time": str}).to_json(orient="records"),
    "JSON lines": BARS.astype({"time": str}).to_json(orient="records", lines=True),
    "nested JSON": json.dumps({"bars": {"A": BARS.astype({"time": str}).to_dict("records")}}),
    "epoch under another label": csv(BARS.drop(columns="time").assign(window_start=EPOCH)),
    "named zones": csv(BARS.assign(time=ZONED.dt.strftime("%Y-%m-%dT%H:%M%z[America/New_York]"))),
    "intervals": stamped("%d.%m.%Y %H:%M - %d.%m.%Y 23:59"),
    "gzip": gzip.compress(TEXT.encode(), mtime=0),
    "bzip2": bz2.compress(TEXT.encode()),
    "Parquet": BARS.assign(time=ZONED).set_index("time").to_parquet(),
}


@pytest.mark.parametrize("way", SAVED)
def test_every_way_gives_the_same_curves(way, here):
    curves = read(here, SAVED[way])
    np.testing.assert_allclose(curves.curve[0], returns_of(BARS), atol=1e-12)
    assert curves.day.values.astype("M8[D]").astype(str).tolist() == list(DAYS)


def test_layouts_of_several_series(here):
    tables = {"BRK/B": BARS, "^GSPC": bars(seed=1), "NA": bars(seed=2)}
    long = pd.concat(tables, names=["Ticker"]).reset_index(level=0)
    long.replace({"BRK/B": "BRK.B"}).sort_values("time").to_csv("long.csv", index=False)
    pd.concat({name: t.set_index("time") for name, t in tables.items()}, axis=1).swaplevel(axis=1).to_csv("wide.csv")
    with pd.ExcelWriter("book.xlsx") as book, zipfile.ZipFile("all.zip", "w") as archive:
        for name, table in zip(("BRK-B", "GSPC", "NA"), tables.values(), strict=True):
            table.to_excel(book, sheet_name=name, index=False, startrow=2)
            archive.writestr(f"bars/{name}.csv", csv(table))
            table[:200].to_csv(f"{name}_1.csv", index=False)
            table[150:].to_csv(f"{name}_2.csv", index=False)
    by_name = {name: f"{stem}_*.csv" for name, stem in zip(tables, ("BRK-B", "GSPC", "NA"), strict=True)}
    for files in ("long.csv", "wide.csv", "book.xlsx", "all.zip", "{name}_*.csv", "*_?.csv", by_name):
        curves = fecc.read_curves("prices", files=files, tickers=list(tables))
        np.testing.assert_allclose(curves.curve, [returns_of(table) for table in tables.values()], atol=1e-12)
    assert notes(curves, "dropped") == {"identical duplicate rows": 150}
    (here / "list.txt").write_text("Symbol,Name\nNA,North\nGSPC,Index\n")
    assert fecc.read_curves("prices", files="{name}_1.csv").series.values.tolist() == ["BRK-B", "GSPC", "NA"]
    assert fecc.read_curves("prices", files="long.csv", tickers="list.txt").series.values.tolist() == ["NA", "GSPC"]


def test_a_wide_file_of_one_price(here):
    curves = read(
        here, csv(pd.DataFrame({"Date": BARS["time"], "LOW": BARS["close"], "C": bars(seed=1)["close"]})), ["C", "LOW"]
    )
    np.testing.assert_allclose(curves.curve[1], returns_of(BARS, base="close"), atol=1e-12)


def test_bad_rows_are_counted(here):
    table = BARS.astype(object)
    table.loc[5, "close"], table.loc[9, "close"], table.loc[12, "open"], table.loc[20, "time"] = (
        "#REF!",
        0,
        -3,
        "#NAME?",
    )
    clash = BARS[30:31].assign(close=999.0)
    curves = read(here, csv(pd.concat([table, clash])) + "2024-03-13 16:00,1\n")
    assert sorted(notes(curves, "dropped").values()) == [1, 1, 1, 2, 2]
    assert any("Conflicting" in text for text in notes(curves, "warning"))
    np.testing.assert_array_equal(curves.curve[0, 0, [5, 9, 12, 20, 30]], curves.curve[0, 0, [4, 8, 11, 19, 29]])


def test_odd_symbols_are_counted_once(here):
    long = pd.concat({"AA": BARS, "BB": bars(seed=1)}, names=["symbol"]).reset_index(level=0).reset_index(drop=True)
    long.loc[[0, 7, 8], "symbol"] = ["AA.", "<b>AA</b>", ""]
    curves = read(here, csv(long) + "AA,short\n", ["AA", "BB"])
    assert sorted(notes(curves, "dropped").values()) == [1, 1, 2]
    assert curves.curve[0, 0, 0] == 0  # "AA." is not "AA"


UNCLEAR = bars(DAYS[:3]).assign(time=lambda table: table["time"].dt.strftime("%d/%m/%Y %H:%M"))
REFUSED = {
    "date_order": csv(UNCLEAR),
    "timezone:": csv(BARS.assign(time=BARS["time"] + pd.Timedelta("1h"))),
    "conflicting duplicates": csv(pd.concat([BARS, bars(seed=1)])),
    "decimal": csv(
        BARS[["time"]].assign(close=(BARS["close"] * 10).round() / 1000), sep=";", decimal=",", float_format="%.3f"
    ),
    "columns: {close": csv(BARS[["time", "high", "low"]]),
    "columns: {time": csv(BARS.drop(columns="time")),
    "no header": csv(BARS[["time", "close", "open", "high", "low"]], header=False),
    "too coarse": csv(BARS[::78]),
    "no rows of data": "",
    "cut short": gzip.compress(TEXT.encode(), mtime=0)[:-200],
    "damaged": b"\xd0\xcf\x11\xe0" + bytes(99),
    "nested": gzip.compress(gzip.compress(gzip.compress(gzip.compress(b"a")))),
}


@pytest.mark.parametrize("words", REFUSED)
def test_refusals_name_the_cure(words, here):
    with pytest.raises(fecc.FeccError, match=words):
        read(here, REFUSED[words])


def test_the_named_key_cures_it(here):
    np.testing.assert_allclose(read(here, REFUSED["date_order"], date_order="dmy").curve[0], returns_of(bars(DAYS[:3])))
    curves = read(here, REFUSED["no header"], columns={"open": 3, "close": 2})
    np.testing.assert_allclose(curves.curve[0], returns_of(BARS), atol=1e-12)
    assert dropped(curves) == {"2024-03-12": "no data"}


@pytest.mark.parametrize("packed", [False, True])
def test_the_size_limit_counts_unpacked_bytes(packed, here, monkeypatch):
    monkeypatch.setattr(archives, "MAX_TABLE_BYTES", 10_000)
    with pytest.raises(fecc.FeccError, match="too large"):
        read(here, SAVED["gzip"] if packed else TEXT)


def test_damaged_files_never_crash(here, rng):
    outcomes = set()
    for content in list(SAVED.values()) * 3:
        data = bytearray(content.encode() if isinstance(content, str) else content)
        for place in rng.integers(min(len(data), rng.choice([200, 10**6])), size=4):
            data[place : place + rng.integers(9)] = rng.choice([b'"', b"\n", b",", b"\0", b"\xff", b"9" * 30, b"-"])
        try:
            outcomes.add(bool(np.isfinite(read(here, bytes(data)).curve).all()))
        except fecc.FeccError:
            outcomes.add("refused")
    assert outcomes == {True, "refused"}
