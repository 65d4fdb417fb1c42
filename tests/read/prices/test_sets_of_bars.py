"""A file may hold several sets of bars, and the open and the close must come from one."""

import numpy as np
import pandas as pd
import pytest
from samples import bars

import fecc


def written(path, table, columns):
    pd.concat([table.time, *(values.round(2).rename(label) for label, values in columns)], axis=1).to_csv(
        path, index=False
    )
    return path


@pytest.mark.parametrize("seed", range(24))
def test_the_close_is_that_of_the_opens_bars(seed, tmp_path):
    rng, table = np.random.default_rng(seed), bars(seed=seed)
    roles = list(rng.permutation(["open", "high", "low", "close"]))
    sets = []
    for factor, form in [(1, "{}"), (rng.choice([0.1, 1.001]), rng.choice(["{}", "HA {}", "{}.1"]))]:
        names = {"close": rng.choice(["Last", "Close"])}
        sets.append([(form.format(names.get(role, role.title())), table[role] * factor) for role in roles])
    sets = sets[:: rng.choice([1, -1])]
    columns = [each for pair in zip(*sets, strict=True) for each in pair] if seed % 2 else sets[0] + sets[1]
    given = rng.choice(["open", "close"])
    place = next(i for i, (_, values) in enumerate(columns) if values.equals(table[given]))
    read = fecc.read_prices(written(tmp_path / "a.csv", table, columns), columns={str(given): place + 2})
    np.testing.assert_allclose(read[["open", "close"]], table[["open", "close"]])


def test_an_indicators_close_is_passed_over_or_refused(tmp_path):
    table = bars()
    columns = [("Open", table.open), ("Close", table.close / 10), ("Last", table.close)]
    np.testing.assert_allclose(fecc.read_prices(written(tmp_path / "a.csv", table, columns)).close, table.close)
    with pytest.raises(fecc.FeccError, match="too far apart"):
        fecc.read_prices(written(tmp_path / "a.csv", table, columns[:2]))
