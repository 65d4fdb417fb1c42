"""Open a file by its first bytes, whatever its name, and unpack it within the size limits."""

import bz2
import gzip
import io
import lzma
import os
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import IO, Any

from fecc.errors import FeccError

MAX_TABLE_BYTES = 2 * 2**30
MAX_PACKED_GRID_BYTES = 32 * 2**30
MAX_MEMBERS = 20_000
_MAX_DEPTH = 3
_CHUNK = 2**24

_COMPRESSED: dict[bytes, Callable[..., Any]] = {b"\x1f\x8b": gzip.open, b"BZh9": bz2.open, b"\xfd7zXZ": lzma.open}
_KINDS = {
    b"PK\x03\x04": "zip",
    b"PK\x05\x06": "zip",
    b"PAR1": "parquet",
    b"\xd0\xcf\x11\xe0": "xls",
    b"CDF\x01": "classic",
    b"CDF\x02": "classic",
    b"CDF\x05": "netcdf",
    b"\x89HDF": "netcdf",
    b"GRIB": "grib",
}
GRID_KINDS = ("classic", "netcdf", "grib")


@dataclass(frozen=True)
class Member:
    """A file, or a file inside an archive."""

    source: str  # for messages
    title: str  # its name in the archive
    kind: str
    stream: IO[bytes]
    path: str | None  # set when it lies on disk unpacked

    def chunks(self, limit: int) -> Iterator[bytes]:
        size = 0
        self.stream.seek(0)
        while chunk := self.stream.read(_CHUNK):
            size += len(chunk)
            check_size(self.source, size, limit)
            yield chunk

    def content(self) -> bytes:
        if self.path:
            check_size(self.source, size := os.path.getsize(self.path), MAX_TABLE_BYTES)
            if size < _CHUNK:
                self.stream.seek(0)
                return self.stream.read(size)
        kept, size = [], 0
        for chunk in self.chunks(MAX_TABLE_BYTES):
            if len(chunk) == _CHUNK and self.kind == "text" and not any(c in chunk for c in (b"\n", b"\r", b",")):
                raise FeccError(f"{self.source} is not a table: it has a line beyond the limit of 16 MiB.")
            size += len(chunk)
            if size <= MAX_TABLE_BYTES // 8:  # beyond that, measure before holding it in memory
                kept.append(chunk)
        return b"".join(kept if size <= MAX_TABLE_BYTES // 8 else self.chunks(MAX_TABLE_BYTES))


def check_size(source: str, size: int, limit: int) -> None:
    if size > limit:
        raise FeccError(
            f"{source} is too large: unpacked, it passes the limit of {limit / 2**30:g} GiB. "
            "Split it into several files."
        )


@contextmanager
def naming_damage(source: str, *more: type[Exception]) -> Iterator[None]:
    """Turn a library's complaint about a file into an error that names the file."""
    damage: tuple[type[Exception], ...] = (OSError, EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, *more)
    try:
        yield
    except FeccError:
        raise
    except PermissionError:
        raise FeccError(f"{source} cannot be read: permission is denied.") from None
    except damage as error:
        cause = (str(error).splitlines() or [type(error).__name__])[0][:120]
        raise FeccError(f"{source} is damaged or cut short ({cause}). Get the file again.") from None


def _unpack(source: str, title: str, stream: IO[bytes], path: str | None, depth: int) -> Iterator[Member]:
    if depth > _MAX_DEPTH:
        raise FeccError(f"{source} has archives nested beyond the limit of {_MAX_DEPTH}. Unpack it first.")
    head = stream.read(8)
    stream.seek(0)
    for magic, opener in _COMPRESSED.items():
        if head.startswith(magic):
            with opener(stream) as inner:
                yield from _unpack(source, title, inner, None, depth + 1)
            return
    member = Member(source, title, _KINDS.get(head[:4], "text"), stream, path)
    if member.kind == "xls":
        raise FeccError(f"{source} is an old or password-protected Excel file. Save it as .xlsx or CSV.")
    yield from _zipped(member, depth) if member.kind == "zip" else [member]


def _zipped(member: Member, depth: int) -> Iterator[Member]:
    source = member.source
    with zipfile.ZipFile(member.stream if member.path else io.BytesIO(member.content())) as archive:
        entries = [e for e in archive.infolist() if not e.is_dir() and not _is_litter(e.filename)]
        if len(entries) > MAX_MEMBERS:
            raise FeccError(f"{source} holds more than the limit of {MAX_MEMBERS:,} files. Split it.")
        size = sum(entry.file_size for entry in entries)
        if "xl/workbook.xml" in archive.namelist():
            check_size(source, size, MAX_TABLE_BYTES)
            yield replace(member, kind="xlsx")
            return
        check_size(source, size, MAX_PACKED_GRID_BYTES)
        for entry in entries:
            inside = f"{source} ({entry.filename})"
            if entry.flag_bits & 1:
                raise FeccError(f"{inside} needs a password. Unpack it first.")
            with naming_damage(inside, NotImplementedError), archive.open(entry) as packed:
                if _KINDS.get(packed.peek(4)[:4], "") not in GRID_KINDS:  # type: ignore[attr-defined]
                    check_size(inside, entry.file_size, MAX_TABLE_BYTES)
                yield from _unpack(inside, entry.filename, packed, None, depth + 1)


def _is_litter(name: str) -> bool:
    return name.startswith("__MACOSX/") or os.path.basename(name).startswith(".")


def members(path: str) -> Iterator[Member]:
    """The file itself, or each file packed in it. A member can be read until the next is asked for."""
    with naming_damage(path), open(path, "rb") as stream:
        yield from _unpack(path, "", stream, path, 0)
