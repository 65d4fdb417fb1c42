"""Lines for the user. Their marks let `fecc run` pick them out of Snakemake's log."""

import sys
import time
from collections.abc import Callable

PROGRESS = "fecc: "
ERROR = "fecc error: "


def marked(mark: str, text: object) -> str:
    """Return a text with `mark` before each of its lines."""
    return "".join(f"{mark}{line}\n" for line in str(text).splitlines())


def say(text: str) -> None:
    """Print a line of progress, marked so that `fecc run` shows it."""
    print(marked(PROGRESS, text), end="", file=sys.stderr, flush=True)


def progress(text: str) -> Callable[[float], None]:
    """Return a function that takes the share of the work that is done, and prints it at most every ten seconds."""
    last = time.monotonic()

    def report(share: float) -> None:
        nonlocal last
        if time.monotonic() > last + 10:
            last = time.monotonic()
            say(f"{text} {share:.0%}")

    return report
