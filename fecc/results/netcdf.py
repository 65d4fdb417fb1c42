"""NetCDF results that record how they were made."""

import hashlib
import json
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from mmap import mmap
from pathlib import Path
from typing import Any

import netCDF4
import xarray as xr

from fecc.atomic import StrPath, atomic
from fecc.errors import CannotRun, DamagedFile
from fecc.read.files.patterns import files_within
from fecc.version import version

FORMAT_VERSION = 1
MAIN_RESULTS = ("curves", "margins", "correlation", "diagnostics")  # every study has these
Content = bytes | mmap  # of a whole file


def checksum(path: str) -> str:
    """Return the SHA-256 of a file, or of a store's files end to end."""
    whole = hashlib.sha256()
    for file in files_within(path):
        with open(file, "rb") as stream:
            hashlib.file_digest(stream, lambda: whole)
    return "sha256:" + whole.hexdigest()


def provenance(
    settings: Mapping[str, Any],
    inputs: Iterable[StrPath],
    before: xr.Dataset | None = None,
    known: Mapping[str, str] | None = None,
) -> dict[str, Any]:
    """Return a result's attributes. It inherits the settings and checksums of the result `before` it.

    `known` has the checksums of any inputs that need not be read again.
    """
    earlier, sums = (json.loads("{}" if before is None else before.attrs[key]) for key in ("settings", "checksums"))
    for path in inputs:
        # A result goes by its place in results/, wherever that folder lies.
        name = str(path) if before is None else "/".join(Path(path).parts[-3:])
        sums[name] = (known or {}).get(name) or checksum(str(path))
    return {
        "settings": json.dumps(earlier | dict(settings), ensure_ascii=False),
        "checksums": json.dumps(sums),
        "fecc_version": version(),
        "format_version": FORMAT_VERSION,
    }


def write_result(result: xr.Dataset, path: StrPath, attrs: Mapping[str, Any]) -> None:
    """Write a result that fits in memory."""
    with atomic(path) as part:
        result.drop_encoding().assign_attrs(attrs).to_netcdf(part, engine="netcdf4")


def is_result(path: Path) -> bool:
    """Tell whether a file is a NetCDF result that some release of fecc wrote."""
    try:
        with netCDF4.Dataset(path) as file:
            return "fecc_version" in file.ncattrs()
    except OSError:
        return False


@contextmanager
def small_cache() -> Iterator[None]:
    """Give the files that are opened in this block a small cache. NetCDF would keep 64 MB of each matrix."""
    usual = netCDF4.get_chunk_cache()
    netCDF4.set_chunk_cache(4 * 2**20)
    try:
        yield
    finally:
        netCDF4.set_chunk_cache(*usual)


@small_cache()
def open_result(path: StrPath, content: Content | None = None) -> xr.Dataset:
    """Open a result file, or its `content`, and read no values yet. Raise FeccError if it is damaged or too new."""
    try:
        if content is None:
            result = xr.open_dataset(path, engine="netcdf4", decode_timedelta=False)
        else:
            store = xr.backends.NetCDF4DataStore(netCDF4.Dataset(Path(path).name, memory=content))
            result = xr.open_dataset(store, decode_timedelta=False, cache=False)
    except (OSError, ValueError):
        raise DamagedFile(f"{path} is damaged. Delete it, and run again.") from None
    if result.attrs.get("format_version", 0) > FORMAT_VERSION:
        raise CannotRun(f"{path} was written by a newer fecc. Upgrade fecc, or delete the file.")
    return result


@contextmanager
def open_results(paths: Mapping[str, StrPath]) -> Iterator[dict[str, xr.Dataset]]:
    """Yield several results by name, and close them afterwards."""
    with ExitStack() as opened:
        yield {name: opened.enter_context(open_result(path)) for name, path in paths.items()}
