"""Make safe file names from users' names."""

import hashlib
import re


def digest(text: str, length: int = 8) -> str:
    """Return the first `length` hexadecimal digits of a text's hash."""
    return hashlib.sha256(text.encode(errors="surrogateescape")).hexdigest()[:length]


def slug(name: str) -> str:
    """Return the name itself if it is safe as a file's name; else its safe part and a digest that keeps it unique.

    >>> slug("São Paulo"), slug("../a/b")
    ('São Paulo', 'a_b-8e7e11e4')
    """
    safe = re.sub(r"[^\w .-]+", "_", name).encode()[:80].decode(errors="ignore").strip(" .-_")
    is_safe = name.strip("_") == safe and safe and not name.lower().endswith((".html", ".log"))
    return name if is_safe else f"{safe}-{digest(name)}".lstrip("-")
