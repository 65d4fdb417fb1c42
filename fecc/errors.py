"""Errors that a user can cure. The command line prints them with no traceback."""

import inspect
import warnings
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from fecc.cures import Choices, Cure, advice, conditional_advice


class FeccError(ValueError):
    """A mistake in a config, an input or an argument. The message names the cause and the cure.

    `code` names the kind of fault. Where keys of the study cure it, `cure` holds them with their values, and `alike`
    holds other cures that fit the data as well. If only the user can choose, all are in `alike`, and `cure` is empty.
    """

    code: str = "invalid"
    cure: Cure = Cure()
    alike: tuple[Cure, ...] = ()


def curable(
    code: str, cause: str, cure: Mapping[str, Any], alike: Sequence[Mapping[str, Any]] = (), afterword: str = ""
) -> FeccError:
    """Return an error whose message is made from its cause and its cure."""
    error = FeccError(advice(cause, cure, alike, afterword))
    error.code, error.cure, error.alike = code, Cure(cure), tuple(map(Cure, alike))
    return error


def undecided(code: str, cause: str, choices: Choices, afterword: str = "") -> FeccError:
    """Return an error with cures between which the data cannot decide."""
    error = FeccError(conditional_advice(cause, choices, afterword))
    error.code, error.alike = code, tuple(map(Cure, choices.values()))
    return error


def reworded(error: FeccError, message: str) -> FeccError:
    """Return the same fault, with its code and its cures, under a message that says more."""
    fuller = FeccError(message)
    fuller.code, fuller.cure, fuller.alike = error.code, error.cure, error.alike
    return fuller


def warn(text: str) -> None:
    """Give a Python warning that points at the user's own line, however deep in the library it arises."""
    frame, depth = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").startswith(("fecc.", "contextlib")):
        frame, depth = frame.f_back, depth + 1
    warnings.warn(text, UserWarning, stacklevel=depth)


def listing(items: Iterable[object], most: int = 12) -> str:
    """Return the first few items for a message, with a count of the rest; or "none" if there are none."""
    words = [str(item) for item in items]
    rest = f" and {len(words) - most:,} more" if len(words) > most else ""
    return ", ".join(words[:most]) + rest or "none"
