"""NetCDF results that record how they were made."""

import hashlib
import json
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import netCDF4
import xarray as xr

from fecc.atomic import atomic
from fecc.errors import CannotRun, DamagedFile
from fecc.read.files.patterns import files_within
from fecc.version import version

FORMAT_VERSION = 1


def checksum(path: str) -> str:
    """Return the SHA-256 of a file, or of a store's files end to end."""
    whole = hashlib.sha256()
    for file in files_within(path):
        with open(file, "rb") as stream:
            hashlib.file_digest(stream, lambda: whole)
    return "sha256:" + whole.hexdigest()


def provenance(settings: Mapping[str, Any], inputs: Iterable[str], before: xr.Dataset | None = None) -> dict[str, Any]:
    """Return a result's attributes. It inherits the settings and checksums of the result `before` it."""
    earlier, sums = (json.loads("{}" if before is None else before.attrs[key]) for key in ("settings", "checksums"))
    return {
        "settings": json.dumps(earlier | dict(settings), ensure_ascii=False),
        "checksums": json.dumps(sums | {path: checksum(path) for path in inputs}),
        "fecc_version": version(),
        "format_version": FORMAT_VERSION,
    }


def write_result(result: xr.Dataset, path: str, attrs: Mapping[str, Any]) -> None:
    """Write a result that fits in memory."""
    with atomic(path) as part:
        result.drop_encoding().assign_attrs(attrs).to_netcdf(part, engine="netcdf4")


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
def open_result(path: str) -> xr.Dataset:
    """Open a result file, leaving its values on disk. Raise FeccError if it is damaged or of a newer format."""
    try:
        result = xr.open_dataset(path, engine="netcdf4", decode_timedelta=False)
    except (OSError, ValueError):
        raise DamagedFile(f"{path} is damaged. Delete it, and run again.") from None
    if result.attrs.get("format_version", 0) > FORMAT_VERSION:
        raise CannotRun(f"{path} was written by a newer fecc. Upgrade fecc, or delete the file.")
    return result
