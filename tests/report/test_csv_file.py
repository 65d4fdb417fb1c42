"""Tables are read back by Python's own csv module, which shares no code with the writer."""

import csv

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

from fecc.results.csv_file import coded, write_csv

TEXTS = ["plain", 'say "hi"', "a,b", "two\nlines", "null", "[1.0]", "Zürich", " "]
ODD_FLOATS = [np.nan, 0.0, -0.0, 1.0, 5e-324, 1e-7, 1e21, 1.7976931348623157e308]


def floats(rng, rows, odd=ODD_FLOATS):
    usual = rng.standard_normal(rows) * 10.0 ** rng.integers(-9, 9, rows)
    return np.where(rng.random(rows) < 0.2, rng.choice(odd, rows), usual)


def column(rng, rows):
    """Return a column of a random kind, and the values that its cells must give back."""
    codes = rng.integers(len(TEXTS), size=rows)
    texts, numbers = [TEXTS[code] for code in codes], floats(rng, rows)
    boundless, gaps = floats(rng, rows, [np.inf, -np.inf, np.nan]), [text if len(text) > 4 else None for text in texts]
    dates = np.datetime64("2020-02-25") + codes
    kinds = [
        *[(numbers, numbers)] * 3,
        (boundless, boundless),
        (pd.Series(numbers), numbers),
        (codes, codes),
        (codes > 3, ["true" if code > 3 else "false" for code in codes]),
        (dates, dates.astype(str)),
        (texts, texts),
        (pd.Series(texts), texts),
        (pa.array(gaps), gaps),
        (coded(TEXTS, codes), texts),
        ([None] * rows, [None] * rows),
    ]
    return kinds[rng.integers(len(kinds))]


def is_same(cell, value):
    if pd.isna(value):
        return cell == ""
    return cell == value if isinstance(value, str) else float(cell) == value


@pytest.mark.parametrize("seed", range(40))
def test_every_value_comes_back(seed, tmp_path):
    rng = np.random.default_rng(seed)
    rows = [0, 1, 7, 9000][seed % 4]
    given, expected = zip(*(column(rng, rows) for _ in range(rng.integers(2, 7))), strict=True)
    batch = {f"c{place}": values for place, values in enumerate(given)}
    write_csv([batch, batch], tmp_path / "table.csv")
    with open(tmp_path / "table.csv", newline="", encoding="utf-8") as file:
        header, *lines = csv.reader(file, strict=True)
    assert (header, len(lines)) == (list(batch), 2 * rows)
    for line, values in zip(lines, 2 * list(zip(*expected, strict=True)), strict=True):
        assert all(is_same(cell, value) for cell, value in zip(line, values, strict=True)), (line, values)


def test_the_columns_of_joined_data_frames(tmp_path):
    part = pd.DataFrame({"selector": pd.array(["a", 'b"'], "string[pyarrow]"), "n": [1, 2], "bias": [0.5, np.nan]})
    write_csv([dict(pd.concat([part, part]).items())], tmp_path / "table.csv")
    assert (tmp_path / "table.csv").read_text() == "selector,n,bias\n" + 2 * '"a",1,0.5\n"b""",2,\n'
