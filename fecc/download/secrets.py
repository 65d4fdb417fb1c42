"""Keep keys out of messages, even where a service or a library echoes them."""

from fecc.errors import BadKey

_known: set[str] = set()


def secret(value: str, name: str) -> str:
    """Return a key without spaces or quotes around it, and remember it so that messages can hide it."""
    value = value.strip().strip("\"'")
    _known.add(value)
    if not (value.isascii() and value.isprintable()):
        raise BadKey(f"{name} holds a character that no key has. Copy it again.")
    return value


def without_secrets(text: str) -> str:
    """Return the text with *** in place of every remembered key."""
    for value in sorted(_known, key=len, reverse=True):
        if len(value) > 3:
            text = text.replace(value, "***")
    return text
