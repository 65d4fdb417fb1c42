"""Extremal correlation of daily curves (Kim and Kokoszka, arXiv 2405.17318).

The names in `__all__` are the public library; every module behind them is internal. They load on first
use, so that the command line starts fast.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from fecc.errors import FeccError as FeccError
from fecc.version import __version__ as __version__

_HOMES = {
    "extremal_correlation": "stats.correlation",
    "rho_all": "stats.correlation",
    "rho_last": "stats.correlation",
    "tail_index": "stats.tail",
    "hill_path": "stats.tail",
    "center_curves": "stats.centering",
    "fit_margins": "stats.margins",
}
__all__ = ["FeccError", *_HOMES]

if TYPE_CHECKING:
    from fecc.stats.centering import center_curves as center_curves
    from fecc.stats.correlation import extremal_correlation as extremal_correlation
    from fecc.stats.correlation import rho_all as rho_all
    from fecc.stats.correlation import rho_last as rho_last
    from fecc.stats.margins import fit_margins as fit_margins
    from fecc.stats.tail import hill_path as hill_path
    from fecc.stats.tail import tail_index as tail_index


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'fecc' has no attribute {name!r}")
    return getattr(import_module(f"fecc.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
