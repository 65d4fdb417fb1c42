"""Errors that a user can cure. The command line prints them with no traceback."""

from collections.abc import Iterable


class FeccError(ValueError):
    """A mistake in a config, an input or an argument. The message names the cause and the cure."""


def listing(items: Iterable[object], most: int = 12) -> str:
    """The first few items for a message, with a count of the rest."""
    words = [str(item) for item in items]
    rest = f" and {len(words) - most:,} more" if len(words) > most else ""
    return ", ".join(words[:most]) + rest or "none"
