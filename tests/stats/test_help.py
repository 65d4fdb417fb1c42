"""What `help()` shows of each public statistic is complete and true."""

import inspect
import re
from typing import get_args

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import fecc
from fecc.stats.kernels.selectors import SELECTORS
from fecc.stats.recipe.choices import Selector

STATISTICS = [name for name in fecc.__all__ if re.search(r"\.(stats|statistics)\b", getattr(fecc, name).__module__)]
CALLS = {
    "extremal_correlation": lambda curves: fecc.extremal_correlation(curves, bootstrap=2),
    "compare": lambda curves: fecc.compare(curves[:, :50], curves[:, 50:]),
    "lagged_correlation": lambda curves: fecc.lagged_correlation(curves, 1),
    "fit_margins": fecc.fit_margins,
    "hill_path": fecc.hill_path,
    "chi": fecc.chi,
}


def entries(name, section):
    """Return the names that a section of a docstring explains, in their order."""
    text = re.search(rf"(?ms)^{section}:\n(.*?)(?=^\S|\Z)", inspect.getdoc(getattr(fecc, name)))[1]
    return [entry for line in re.findall(r"(?m)^    (\w+(?:, \w+)*): ", text) for entry in line.split(", ")]


@pytest.mark.parametrize("name", STATISTICS)
def test_help_explains_every_argument(name):
    function = getattr(fecc, name)
    signature = inspect.signature(function)
    assert entries(name, "Args") == list(signature.parameters)
    assert entries(name, "Raises") == ["FeccError"]
    assert ">>> " in function.__doc__.partition("Example:")[2]
    assert not re.search(r"(?m)^ *\{\w+\}", function.__doc__)
    assert len(str(signature)) < 400 and "numpy" not in str(signature)


@pytest.mark.parametrize("name", CALLS)
def test_help_explains_every_variable(name):
    values = np.random.default_rng(0).standard_t(3, (2, 100, 4))
    curves = xr.DataArray(values, {"day": pd.date_range("2020", periods=100)}, ("series", "day", "t"))
    assert sorted(entries(name, "Returns")) == sorted(CALLS[name](curves).data_vars)


def test_the_type_of_k_names_every_rule():
    assert get_args(Selector) == tuple(SELECTORS)
