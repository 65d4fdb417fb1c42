"""Keep keys out of messages, even where a service or a library echoes them."""

from fecc.errors import FeccError

_known: set[str] = set()


def secret(value: str, name: str) -> str:
    """A key, trimmed and remembered."""
    value = value.strip().strip("\"'")
    _known.add(value)
    if not (value.isascii() and value.isprintable()):
        raise FeccError(f"{name} holds a character that no key has. Copy it again.")
    return value


def without_secrets(text: str) -> str:
    for value in sorted(_known, key=len, reverse=True):
        text = text.replace(value, "***") if len(value) > 3 else text
    return text
