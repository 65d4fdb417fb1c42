"""What a file says, or suggests, about one part of how it is read."""

from typing import Any, NamedTuple

STATED, LIKELY, USUAL, GUESSED = "stated", "likely", "usual", "guessed"
SOLAR = "solar"  # as a zone: the whole hours from Greenwich that the longitude gives


class Claim(NamedTuple):
    value: Any
    why: str  # ends a sentence, as in "as the header says"
    weight: str = STATED  # or LIKELY from its provider, USUAL in its format, or just GUESSED
    key: str = ""  # the key that set it, if the user did


def given(key: str, value: Any) -> Claim | None:
    """The user's own word, if the key is set."""
    return None if value is None else Claim(value, f"as `{key}:` says", key=key)
