"""Bring text in any usual encoding to UTF-8 with plain line ends."""

import codecs
from collections.abc import Iterable

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CODE_PAGES = ("cp1252", "gb18030", "cp932", "cp949", "big5", "cp1251", "cp1250", "cp1253", "cp1254")


def _wide_encoding(data: bytes) -> str | None:
    """Return the kind of UTF-16 or UTF-32 that a byte order mark or the zero bytes show, or else None."""
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    head = data[:400]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 > 4 * min(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _code_page(data: bytes, expected: Iterable[str]) -> str:
    """Return the first code page in which the text holds a word that the user gave, or else cp1252.

    A wrong choice garbles only words, since digits and separators are alike in all of them.
    """
    foreign = [word for word in expected if not word.isascii()]
    if not foreign:
        return _CODE_PAGES[0]
    for page in _CODE_PAGES:
        text = data[: 2**20].decode(page, "replace")
        if any(word in text for word in foreign):
            return page
    return _CODE_PAGES[0]


def encoding_of(data: bytes, expected: Iterable[str] = ()) -> str:
    """Return the likeliest encoding of a text. Words that are `expected` in it help to tell code pages apart."""
    if wide := _wide_encoding(data):
        return wide
    if data.isascii():
        return "utf-8"
    lenient = data.decode(errors="ignore")
    stray = len(data) - len(lenient.encode())
    return "utf-8" if not stray or (stray < 3 and not lenient.isascii()) else _code_page(data, expected)


def as_utf8(data: bytes, encoding: str | None = None) -> bytes:
    """Return the text in UTF-8, with no byte order marks and with a line feed at each line's end."""
    encoding = encoding or encoding_of(data)
    if encoding != "utf-8" or not data.isascii():
        data = data.decode(encoding, "replace").encode(errors="replace")
        data = data.replace(codecs.BOM_UTF8, b"")  # joined files have one at each seam
    return data.replace(b"\r\n", b"\n").replace(b"\r", b"\n") if b"\r" in data else data
