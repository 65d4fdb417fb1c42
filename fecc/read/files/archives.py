"""Open a file by its first bytes, whatever its name, and unpack it within the size limits."""

import bz2
import gzip
import io
import lzma
import os
import tarfile
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import IO, Any

from fecc.errors import DamagedFile, FeccError, NoFile, NotReadable, TooLarge
from fecc.read.files.signatures import GRID_KINDS, HEAD_BYTES, is_zarr, kind_of_file, zip_not_read

MAX_TABLE_BYTES = 2 * 2**30
MAX_PACKED_GRID_BYTES = 32 * 2**30
MAX_MEMBERS = 20_000
_MAX_DEPTH = 3
_CHUNK = 2**24


@dataclass(frozen=True, eq=False)
class Member:
    """A file, a file inside an archive, or data in memory."""

    source: str  # for messages
    title: str  # its name in the archive
    kind: str
    stream: IO[bytes]
    path: str | None  # set when it lies on disk unpacked
    data: Any = None  # if it is in memory: a table, or a Dataset

    def chunks(self, limit: int) -> Iterator[bytes]:
        """Yield the member's bytes in pieces, and raise an error once they pass the limit."""
        size = 0
        self.stream.seek(0)
        while chunk := self.stream.read(_CHUNK):
            size += len(chunk)
            check_size(self.source, size, limit)
            yield chunk

    def content(self) -> bytes:
        """Return all the member's bytes, or raise an error if they are too many for a table."""
        if self.path:
            size = os.path.getsize(self.path)
            check_size(self.source, size, MAX_TABLE_BYTES)
            if size < _CHUNK:
                self.stream.seek(0)
                return self.stream.read(size)
        kept, size = [], 0
        for chunk in self.chunks(MAX_TABLE_BYTES):
            if len(chunk) == _CHUNK and self.kind == "text" and not any(c in chunk for c in (b"\n", b"\r", b",")):
                raise NotReadable(f"{self.source} is not a table: it has a line beyond the limit of 16 MiB.")
            size += len(chunk)
            if size <= MAX_TABLE_BYTES // 8:  # beyond that, measure before holding it in memory
                kept.append(chunk)
        return b"".join(kept if size <= MAX_TABLE_BYTES // 8 else self.chunks(MAX_TABLE_BYTES))


Source = str | Member  # a path, or data in memory


def check_size(source: str, size: int, limit: int) -> None:
    """Raise an error that names the source if its unpacked size in bytes passes the limit."""
    if size > limit:
        raise TooLarge(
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
        raise NoFile(f"{source} cannot be read: permission is denied.") from None
    except damage as error:
        cause = (str(error).splitlines() or [type(error).__name__])[0][:120]
        raise DamagedFile(f"{source} is damaged or cut short ({cause}). Get the file again.") from None


@contextmanager
def _zstd_open(member: Member) -> Iterator[IO[bytes]]:
    """Yield the unpacked content as a temporary file, since Arrow's reader cannot go back to the start."""
    import pyarrow as pa  # slow to import

    with tempfile.TemporaryFile() as unpacked:
        packed = pa.CompressedInputStream(pa.BufferReader(member.content()), "zstd")
        while chunk := packed.read(_CHUNK):
            unpacked.write(chunk)
            check_size(member.source, unpacked.tell(), MAX_PACKED_GRID_BYTES)
        unpacked.seek(0)
        yield unpacked


_COMPRESSED: dict[str, Callable[[Member], Any]] = {
    "gzip": lambda member: gzip.open(member.stream),  # noqa: SIM115 - `_unpack` closes each
    "bzip2": lambda member: bz2.open(member.stream),  # noqa: SIM115
    "xz": lambda member: lzma.open(member.stream),  # noqa: SIM115
    "zstd": _zstd_open,
}


def _unpack(source: str, title: str, stream: IO[bytes], path: str | None, depth: int) -> Iterator[Member]:
    """Yield the stream as a member, or each member within it if it is compressed or an archive."""
    if depth > _MAX_DEPTH:
        raise TooLarge(f"{source} has archives nested beyond the limit of {_MAX_DEPTH}. Unpack it first.")
    member = Member(source, title, kind_of_file(stream.read(HEAD_BYTES)), stream, path)
    stream.seek(0)
    if member.kind in _COMPRESSED:
        with _COMPRESSED[member.kind](member) as inner:
            yield from _unpack(source, title, inner, None, depth + 1)
    elif member.kind == "zip":
        yield from _zipped(member, depth)
    elif member.kind == "tar":
        yield from _tarred(member, depth)
    else:
        yield member


def _check_members(source: str, count: int, size: int) -> None:
    """Raise an error if an archive holds too many files, or too many bytes once unpacked."""
    if count > MAX_MEMBERS:
        raise TooLarge(f"{source} holds more than the limit of {MAX_MEMBERS:,} files. Split it.")
    check_size(source, size, MAX_PACKED_GRID_BYTES)


def _tarred(member: Member, depth: int) -> Iterator[Member]:
    """Yield each member of a tar archive."""
    with naming_damage(member.source, tarfile.TarError), tarfile.open(fileobj=member.stream, mode="r:") as archive:
        size = 0
        for count, entry in enumerate(archive, 1):  # the headers alone, so that no member is read in vain
            size += entry.size
            _check_members(member.source, count, size)
        for entry in archive:
            if entry.isfile() and not _is_litter(entry.name) and (packed := archive.extractfile(entry)):
                yield from _unpack(f"{member.source} ({entry.name})", entry.name, packed, None, depth + 1)


def _zipped(member: Member, depth: int) -> Iterator[Member]:
    """Yield each member of a zip archive. An Excel workbook is a zip archive too, but counts as one member."""
    source = member.source
    with zipfile.ZipFile(member.stream if member.path else io.BytesIO(member.content())) as archive:
        entries = [e for e in archive.infolist() if not e.is_dir() and not _is_litter(e.filename)]
        size = sum(entry.file_size for entry in entries)
        _check_members(source, len(entries), size)
        if refusal := zip_not_read(archive.namelist()):
            raise NotReadable(f"{source} {refusal}")
        if "xl/workbook.xml" in archive.namelist():
            check_size(source, size, MAX_TABLE_BYTES)
            yield replace(member, kind="xlsx")
            return
        for entry in entries:
            inside = f"{source} ({entry.filename})"
            if entry.flag_bits & 1:
                raise NotReadable(f"{inside} needs a password. Unpack it first.")
            with naming_damage(inside, NotImplementedError), archive.open(entry) as packed:
                if kind_of_file(packed.peek(4)) not in GRID_KINDS:  # type: ignore[attr-defined]
                    check_size(inside, entry.file_size, MAX_TABLE_BYTES)
                yield from _unpack(inside, entry.filename, packed, None, depth + 1)


def _is_litter(name: str) -> bool:
    """Tell whether an archive's entry is a hidden file, or one that macOS adds."""
    return name.startswith("__MACOSX/") or os.path.basename(name).startswith(".")


def members(path: Source) -> Iterator[Member]:
    """Yield the file itself, or each file packed in it. A member can be read until the next is asked for."""
    if isinstance(path, Member):
        yield path
        return
    if is_zarr(path):
        yield Member(path, "", "zarr", io.BytesIO(), path)
        return
    with naming_damage(path), open(path, "rb") as stream:
        yield from _unpack(path, "", stream, path, 0)
