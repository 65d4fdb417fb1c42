"""Tell a file's format from its first bytes."""

import os

HEAD_BYTES = 600
# In memory, a "dataset" is read as a file is, and in an "array" every dimension but time gives series.
GRID_KINDS = ("classic", "netcdf", "grib", "zarr", "dataset", "array")
ZARR_MARKS = (".zgroup", ".zmetadata", "zarr.json")

_READ = {
    b"PK\x03\x04": "zip",
    b"PK\x05\x06": "zip",
    b"\x1f\x8b": "gzip",
    b"\xfd7zXZ": "xz",
    b"\x28\xb5\x2f\xfd": "zstd",
    b"\xd0\xcf\x11\xe0": "xls",
    b"PAR1": "parquet",
    b"ARROW1": "feather",
    b"FEA1": "feather",
    b"CDF\x01": "classic",
    b"CDF\x02": "classic",
    b"CDF\x05": "netcdf",
    b"\x89HDF": "netcdf",
    b"GRIB": "grib",
    **{b"BZh%d" % level: "bzip2" for level in range(1, 10)},
}
_UNPACK, _CONVERT = "Unpack it first.", "Save it as CSV or Parquet."
# The formats that are not read, by their first bytes: each one's name, and the cure.
_NOT_READ = {
    (b"7z\xbc\xaf",): ("a 7-Zip archive", _UNPACK),
    (b"Rar!\x1a",): ("a RAR archive", _UNPACK),
    (b"\x04\x22\x4d\x18",): ("packed with LZ4", _UNPACK),
    (b"\x1f\x9d",): ("packed with Unix compress", _UNPACK),
    (b"SQLite format",): ("an SQLite database", _CONVERT),
    (b"\x80\x02", b"\x80\x03", b"\x80\x04", b"\x80\x05"): ("a Python pickle", _CONVERT),
    (b"\x93NUMPY",): ("a NumPy array", _CONVERT),
    (b"RDX2\n", b"RDX3\n", b"X\n\0"): ("an R data file", _CONVERT),
    (b"MATLAB 5", b"MATLAB 7"): ("a MATLAB file", _CONVERT),
    (b"<stata_dta>",): ("a Stata file", _CONVERT),
    (b"$FL2", b"$FL3"): ("an SPSS file", _CONVERT),
    (bytes(12) + b"\xc2\xea\x81\x60",): ("a SAS file", _CONVERT),
    (b"Obj\x01",): ("an Avro file", _CONVERT),
    (b"DBN\x01", b"DBN\x02", b"DBN\x03"): ("a Databento DBN file", _CONVERT),
    (b"BUFR\0",): ("a BUFR file", _CONVERT),
    (b"\x0e\x03\x13\x01",): ("an HDF4 file", "Save it as NetCDF."),
    (b"II*\0", b"MM\0*"): ("a TIFF image", "Save it as NetCDF."),
    (b"%PDF-",): ("a PDF document", _CONVERT),
    (b"<!DOCTYPE", b"<!doctype", b"<html", b"<HTML"): ("a web page", "If a download failed, get it again."),
    (b"<?xml",): ("an XML file", _CONVERT),
    (b"version https://git-lfs",): ("a Git LFS pointer", "Get the file itself with `git lfs pull`."),
}
# The same for formats that are zip archives, by a file that they hold.
_NOT_READ_ZIPS = {
    "content.xml": ("an OpenDocument file", "Save it as .xlsx or CSV."),
    "xl/workbook.bin": ("a binary Excel workbook", "Save it as .xlsx or CSV."),
    **dict.fromkeys(ZARR_MARKS, ("a zipped Zarr store", _UNPACK)),
}


def kind_of_file(head: bytes) -> str:
    """Return the format that a file's first bytes show, or "text" if they show none that fecc reads."""
    if head[257:262] == b"ustar":
        return "tar"
    return next((kind for mark, kind in _READ.items() if head.startswith(mark)), "text")


def is_zarr(path: str) -> bool:
    """Tell whether a path is a folder that holds a Zarr store."""
    return os.path.isdir(path) and any(os.path.exists(os.path.join(path, mark)) for mark in ZARR_MARKS)


def _refusal(found: list[tuple[str, str]]) -> str:
    """Return the end of a sentence that refuses the first of these formats, or "" if there is none."""
    return "is {}, which fecc does not read. {}".format(*found[0]) if found else ""


def not_read(head: bytes) -> str:
    """Return the end of a sentence that refuses a file, if its first bytes show a format that is not read."""
    return _refusal([words for marks, words in _NOT_READ.items() if head.startswith(marks)])


def zip_not_read(names: list[str]) -> str:
    """Return the end of a sentence that refuses a zip archive, if its entries show a format that is not read."""
    return _refusal([words for name, words in _NOT_READ_ZIPS.items() if name in names])
