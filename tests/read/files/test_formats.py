import io
import json
import pickle
import sqlite3
import tarfile

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from samples import bars, returns_of

import fecc

BARS = bars()
TEXT = BARS.to_csv(index=False).encode()
AS_TEXT = BARS.astype({"time": str})


def tar(content, mode="w"):
    with io.BytesIO() as packed:
        with tarfile.open(fileobj=packed, mode=mode) as archive:
            for name, data in (("./docs/manual.pdf", b"%PDF-1.4"), ("./bars/A.csv", content)):
                entry = tarfile.TarInfo(name)
                entry.size = len(data)
                archive.addfile(entry, io.BytesIO(data))
        return packed.getvalue()


def feather():
    with io.BytesIO() as out:
        BARS.to_feather(out)
        return out.getvalue()


FORMATS = {
    "tar": tar(TEXT),
    "tar.xz": tar(TEXT, "w:xz"),
    "zstd": pa.compress(TEXT, "zstd", asbytes=True),
    "tar.zst": pa.compress(tar(TEXT), "zstd", asbytes=True),
    "Feather": feather(),
    "JSON rows": AS_TEXT.to_json(orient="values").encode(),
    "JSON split": AS_TEXT.set_index("time").to_json(orient="split").encode(),
    "JSON arrays": json.dumps({"chart": [AS_TEXT.to_dict("list")]}).encode(),
    "JSON by stamp": json.dumps({"Meta": {"a": 1}, "Series": AS_TEXT.set_index("time").to_dict("index")}).encode(),
}


@pytest.mark.parametrize("name", FORMATS)
def test_each_format_gives_the_same_curves(name, here):
    (here / "file").write_bytes(FORMATS[name])
    np.testing.assert_allclose(
        fecc.read_curves("prices", files="file", tickers=["A"]).curve[0], returns_of(BARS), atol=1e-12
    )


@pytest.mark.parametrize("name", ["tar", "zstd", "Feather"])
def test_a_file_cut_short_is_refused(name, here):
    (here / "file").write_bytes(FORMATS[name][:3000])
    with pytest.raises(fecc.FeccError, match="damaged or cut short"):
        fecc.read_prices("file")


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (pickle.dumps(1), "a Python pickle"),
        (b"7z\xbc\xaf\x27\x1c", "7-Zip"),
        (b"<!DOCTYPE html><p>1, 2", "a web page"),
        (b"version https://git-lfs.github.com/spec/v1", "git lfs pull"),
        (bytes([1, 0, 0, 7, 0, 3, 9, 0] * 50), "binary format"),
        (b'{"error": "no such ticker"}', "JSON with no rows"),
    ],
)
def test_a_format_that_is_not_read_is_named(content, words, here):
    (here / "a.csv").write_bytes(content)
    with pytest.raises(fecc.FeccError, match=words):
        fecc.read_prices("a.csv")


def test_a_real_database_is_named(here):
    with sqlite3.connect("a.db") as database:
        BARS.to_sql("bars", database)
    database.close()
    with pytest.raises(fecc.FeccError, match="SQLite"):
        fecc.read_prices("a.db")


def test_nested_folders_of_day_files_with_no_date_in_their_rows(here):
    for day, rows in BARS.groupby(BARS["time"].dt.date):
        (folder := here / f"A/{day:%Y/%m}").mkdir(parents=True, exist_ok=True)
        rows.assign(time=rows["time"].dt.strftime("%H:%M")).to_csv(folder / f"{day}.csv", index=False)
    np.testing.assert_allclose(
        fecc.read_curves("prices", files="{name}", tickers=["A"]).curve[0], returns_of(BARS), atol=1e-12
    )
    pd.read_csv(folder / f"{day}.csv").to_csv("undated.csv", index=False)
    with pytest.raises(fecc.FeccError, match="rows need a date"):
        fecc.read_prices("undated.csv")
