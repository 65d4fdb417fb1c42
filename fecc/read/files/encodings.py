"""Bring text in any usual encoding to UTF-8 with plain line ends."""

import codecs

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    head = data[:400]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 > 4 * min(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def as_utf8(data: bytes) -> bytes:
    """Bytes that are not UTF-8 or UTF-16 count as Windows-1252. Digits and separators are alike in all code pages."""
    if encoding := _wide_encoding(data):
        data = data.decode(encoding, "replace").encode()
    elif not data.isascii():
        try:
            data.decode()
        except UnicodeDecodeError:
            lenient = data.decode(errors="ignore")
            stray = not lenient.isascii() and len(data) - len(lenient.encode()) < 3
            data = data.decode("utf-8" if stray else "cp1252", "replace").encode()
    if not data.isascii():
        data = data.replace(codecs.BOM_UTF8, b"")  # joined files have one at each seam
    return data.replace(b"\r\n", b"\n").replace(b"\r", b"\n") if b"\r" in data else data
