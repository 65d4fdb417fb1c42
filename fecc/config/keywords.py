"""Check a function's keywords, which may hold numpy's and pandas' types, as the keys of a config."""

from collections.abc import Iterator, Mapping, Set
from datetime import datetime, timedelta, tzinfo
from typing import Any, TypeVar

import numpy as np
import pandas as pd
import xarray as xr
from pydantic import ValidationError

from fecc.config.curve_keys import Kind
from fecc.config.loading import checked
from fecc.config.mistakes import explained_keywords
from fecc.world.zone_names import zone_name

Model = TypeVar("Model", bound=Kind)


def _plain_scalar(value: Any) -> Any:
    """Return one value as text, a date or a Python number."""
    if value is pd.NaT or isinstance(value, pd.Period):
        return str(value)
    if isinstance(value, np.datetime64):
        is_coarse = np.datetime_data(value.dtype)[0] in ("Y", "M")  # names no one day, so the model refuses it
        return str(value if is_coarse else value.astype("M8[D]"))
    if isinstance(value, datetime):
        return value.date()
    if isinstance(value, timedelta | np.timedelta64):
        return f"{pd.Timedelta(value).total_seconds():.10g}s"
    if isinstance(value, tzinfo):
        return zone_name(value)
    return value.item() if isinstance(value, np.generic) else value


def plain(value: Any) -> Any:
    """Return a value as a config would hold it: in maps, lists, text, numbers and dates."""
    if isinstance(value, xr.DataArray):
        value = value.to_index() if value.ndim == 1 and value.dtype.kind == "M" else value.values
    if isinstance(value, np.ndarray) and not value.ndim:
        value = value[()]
    if isinstance(value, Mapping):
        return {_plain_scalar(name): plain(item) for name, item in value.items()}
    if isinstance(value, set | frozenset):
        value = sorted(value, key=str)
    sequences = (list, tuple, range, Set, Iterator, np.ndarray, pd.Index, pd.Series, pd.api.extensions.ExtensionArray)
    return [plain(item) for item in value] if isinstance(value, sequences) else _plain_scalar(value)


class _Default(str):
    """A text that a signature shows as it is, but that can be told from the same text passed by the user."""


DEFAULT_EXCHANGE: str = _Default("XNYS")


def exchange_key(exchange: str) -> dict[str, str]:
    """Return the key `exchange` if the user passed one, since the default is only a guess."""
    return {} if exchange is DEFAULT_EXCHANGE else {"exchange": exchange}


def study_of(kind: str, **keys: Any) -> Any:
    """Return the study that a function's keywords describe, or raise FeccError with their mistakes."""
    return checked({"studies": {"keywords": {"kind": kind, **plain(keys)}}}, "").studies["keywords"]


def curve_keys_of(model: type[Model], **keys: Any) -> Model:
    """Check a function's keywords that need no source. They must include `kind`."""
    given = plain(keys)
    try:
        return model.model_validate(given)
    except ValidationError as failure:
        raise explained_keywords(failure.errors(), given) from None
