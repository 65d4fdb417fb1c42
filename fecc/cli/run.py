"""`fecc run`: hand the workflow to Snakemake, and end with a summary."""

import fcntl
import os
import re
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from urllib.parse import quote

from tenacity import Retrying, stop_after_delay, wait_fixed

from fecc.bundled import PROFILES, SNAKEFILE
from fecc.cli.snakemake_log import watch
from fecc.config.loading import checked
from fecc.config.text import CONFIG_KEY, default_config, read_config
from fecc.errors import BadKey, CannotRun
from fecc.slugs import slug

# With these, Snakemake's own output is what the user asks for.
_INFORMATIONAL = (
    "--dry",
    "--dag",
    "--rulegraph",
    "--filegraph",
    "--d3dag",
    "--report",
    "--list",
    "-l",
    "--summary",
    "-S",
    "--detailed-summary",
    "-D",
    "--lint",
    "--unlock",
    "--delete-",
    "--cleanup-",
    "--verbose",
    "--version",
)


@contextmanager
def sole_run() -> Iterator[int]:
    """Lock the folder for one run, and yield the lock's file descriptor.

    This lock ends with the processes that hold it, so Snakemake's lock from a killed run can safely be removed.
    """
    Path(".snakemake").mkdir(exist_ok=True)
    with open(".snakemake/fecc.lock", "a+") as lock:
        try:
            # A run that was just killed takes a moment to let go.
            briefly = Retrying(stop=stop_after_delay(2), wait=wait_fixed(0.1), reraise=True)
            briefly(fcntl.flock, lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise CannotRun("Another run is at work in this folder. Wait for it, or stop it.") from None
        except OSError:  # a file system with no locks: Snakemake's own stays in force
            yield lock.fileno()
            return
        if os.path.getsize(lock.name):  # the last run did not end
            shutil.rmtree(".snakemake/locks", ignore_errors=True)
        print("running", file=lock, flush=True)
        yield lock.fileno()
        if not any(Path(".snakemake/locks").glob("*")):
            lock.truncate(0)


def _take(words: list[str], *flags: str) -> str | None:
    """Remove an option from the words, and return its value."""
    for place, word in enumerate(words):
        flag, equals, value = word.partition("=")
        if flag in flags and (equals or words[place + 1 :]):
            del words[place]
            return value if equals else words.pop(place)
    return None


def _config(words: list[str]) -> Path:
    """Remove the config's path from the words and return it, or return the default path if they name none."""
    if given := _take(words, "--configfile", "--configfiles"):
        return Path(given)
    for place, word in enumerate(words):
        is_first = place == 0 and not word.startswith(("-", "results/"))
        if is_first or (word.lower().endswith((".yaml", ".yml")) and not word.startswith("-")):
            return Path(words.pop(place))
    return default_config()


def _summarise(kinds: dict[str, str]) -> None:
    """Print a lone study's whole summary, or a few lines for each of several. `kinds` is by the study's name."""
    briefly = [name for name, kind in kinds.items() if len(kinds) > 1 and kind != "simulation"]
    if briefly:
        print("\nPairs are given with rho_stable and its 95% interval. Each summary.txt has more.")
    for name in kinds:
        folder = slug(name)
        summary = Path("results", folder, "brief.txt" if name in briefly else "summary.txt")
        with suppress(FileNotFoundError):  # only some targets were asked for
            text = summary.read_text("utf-8") + f"Report: results/{folder}/report.html"
            if len(kinds) > 1:
                print(f"\n{name}: " + text.replace("\n", "\n  "))
            else:
                print(f"\n{name}\n{text}")
    if len(kinds) > 1 and Path("results/index.html").exists():
        print("\nAll studies: results/index.html")


def run(words: list[str]) -> int:
    """Run the workflow with the words that follow `fecc run`, and return the exit status."""
    folder = _take(words, "--directory", "-d")
    profile = _take(words, "--profile")
    if folder:
        words = [os.path.abspath(word) if Path(word).is_file() else word for word in words]
        os.makedirs(folder, exist_ok=True)
        os.chdir(folder)
    config = _config(words)
    keys, lines = read_config(config)
    checked(keys, str(config), lines, quick=True)  # so that most mistakes are told before Snakemake has started
    if profile:
        packaged = PROFILES / profile
        words += ["--profile", str(packaged) if packaged.is_dir() and not Path(profile).exists() else profile]
    if not profile and not any(word.startswith(("-c", "--cores", "-j", "--jobs")) for word in words):
        words += ["--cores", "all"]
    if _take(words, "--config", "-C"):
        raise BadKey("--config cannot change a study. Write the setting in the config file.")
    command = [sys.executable, "-P", "-m", "snakemake", *words, "--rerun-incomplete", "--snakefile", str(SNAKEFILE)]
    command += ["--config", f"{CONFIG_KEY}=path:{quote(str(config))}"]
    if any(word.startswith(_INFORMATIONAL) or re.fullmatch("-[a-zA-Z]*n[a-zA-Z]*", word) for word in words):
        os.execv(command[0], command)
    with sole_run() as lock:
        status = watch(command, lock)
    # A run with its own targets may leave a summary that is out of date.
    is_partial = any(word.startswith(("results/", "--until", "-U", "--omit-from", "-O")) for word in words)
    if status == 0 and not is_partial:
        _summarise({name: study["kind"] for name, study in keys["studies"].items()})
    return status
