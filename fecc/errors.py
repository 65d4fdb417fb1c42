"""Errors that a user can cure, which the command line prints with no traceback; and warnings."""

import inspect
import warnings
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from fecc.cures import Choices, Cure, advice, conditional_advice

if TYPE_CHECKING:
    from fecc.notes import Note


class FeccError(ValueError):
    """A mistake in a config, an input or an argument. The message names the cause and the cure.

    `code` names the kind of fault. Where keys of the study cure it, `cure` holds them with their values, and `alike`
    holds other cures that fit the data as well. If only the user can choose, all are in `alike`, and `cure` is empty.
    """

    code: str = "invalid"  # only a bare FeccError has this one, which names no kind of fault
    cure: Cure = Cure()
    alike: tuple[Cure, ...] = ()


class BadKey(FeccError):
    """A key, an argument or the config's text is unknown or not allowed."""

    code = "bad-key"


class BadData(FeccError):
    """An object in memory has a form, a shape or labels that the function does not take."""

    code = "bad-data"


class NoFile(FeccError):
    """A file does not exist, or may not be opened."""

    code = "no-file"


class DamagedFile(FeccError):
    """A file is cut short, or its rows are broken."""

    code = "damaged-file"


class NotReadable(FeccError):
    """A file is in a format or a layout that fecc does not read."""

    code = "unknown-format"


class TooLarge(FeccError):
    """A file or a study passes one of fecc's limits."""

    code = "too-large"


class NotFound(FeccError):
    """The data lacks a series, a column, a variable or a place that was asked for."""

    code = "not-found"


class NoData(FeccError):
    """A series is there, but has no values."""

    code = "no-data"


class UnclearColumn(FeccError):
    """Several columns or symbols may be the one that is meant."""

    code = "unclear-column"


class UnreadableStamps(FeccError):
    """No column holds stamps that fecc can read."""

    code = "unreadable-stamps"


class Conflict(FeccError):
    """Rows, files or keys contradict each other, in their values or their units."""

    code = "conflicting-data"


class TooCoarse(FeccError):
    """A day has too few values to make a curve."""

    code = "too-coarse"


class TooFewDays(FeccError):
    """Too few days are left for the method."""

    code = "too-few-days"


class NoTail(FeccError):
    """A series is constant, or its largest days are tied."""

    code = "no-tail"


class DownloadFailed(FeccError):
    """A service did not deliver the data."""

    code = "download-failed"


class CannotRun(FeccError):
    """The machine stands in the way, as with a full disk, a missing extra or another run in the folder."""

    code = "cannot-run"


class FeccWarning(UserWarning):
    """A doubt about the data or a key. It has `code`, `cure` and `alike` as an error does, and names its `series`."""

    code: str = ""
    cure: Cure = Cure()
    alike: tuple[Cure, ...] = ()
    series: tuple[str, ...] = ()


class Caution(NamedTuple):
    """A warning about a study, which a report prints and the library gives as a FeccWarning."""

    code: str
    short: str  # a few words, for a run of several studies
    text: str
    cure: Mapping[str, Any] = {}
    alike: Sequence[Mapping[str, Any]] = ()
    series: Sequence[str] = ()

    def warn(self) -> None:
        """Give the caution as a Python warning."""
        warn(self.code, self.text, self.cure, self.alike, self.series)


def curable(
    code: str, cause: str, cure: Mapping[str, Any], alike: Sequence[Mapping[str, Any]] = (), afterword: str = ""
) -> FeccError:
    """Return an error whose message is made from its cause and its cure."""
    error = FeccError(advice(cause, cure, alike, afterword))
    error.code, error.cure, error.alike = code, Cure(cure), tuple(map(Cure, alike))
    return error


def undecided(
    code: str, cause: str, choices: Choices, afterword: str = "", kind: type[FeccError] = FeccError
) -> FeccError:
    """Return an error with cures between which the data cannot decide."""
    error = kind(conditional_advice(cause, choices, afterword))
    error.code, error.alike = code, tuple(map(Cure, choices.values()))
    return error


def reworded(fault: "FeccError | Note", message: str, kind: type[FeccError] = FeccError) -> FeccError:
    """Return an error with the code and the cures of another error or of a warning, and a message that says more."""
    fuller = kind(message)
    fuller.code, fuller.cure, fuller.alike = fault.code, fault.cure, fault.alike
    return fuller


def warn(
    code: str,
    text: str,
    cure: Mapping[str, Any] | None = None,
    alike: Sequence[Mapping[str, Any]] = (),
    series: Sequence[str] = (),
) -> None:
    """Give a Python warning that points at the user's own line, however deep in the library it arises."""
    frame, depth = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").startswith(("fecc.", "contextlib")):
        frame, depth = frame.f_back, depth + 1
    warning = FeccWarning(text)
    warning.code, warning.cure, warning.alike, warning.series = (
        code,
        Cure(cure or {}),
        tuple(map(Cure, alike)),
        tuple(series),
    )
    warnings.warn(warning, stacklevel=depth)


def joined(names: Sequence[str], most: int = 12) -> str:
    """Return names as a sentence lists them, with "and" before the last. Of over `most`, half as many are named."""
    if not 1 < len(names) <= most:
        return listing(names, most // 2)
    return f"{', '.join(names[:-1])} and {names[-1]}"


def listing(items: Iterable[object], most: int = 12) -> str:
    """Return the first few items for a message, with a count of the rest; or "none" if there are none."""
    words = [str(item) for item in items]
    rest = f" and {len(words) - most:,} more" if len(words) > most else ""
    return ", ".join(words[:most]) + rest or "none"
