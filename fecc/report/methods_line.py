"""The lines for a paper's methods: the version, the settings that are not defaults, and the inputs' checksums."""

import hashlib
import json
from collections.abc import Mapping
from typing import Any

from fecc.config.text import one_line
from fecc.errors import joined
from fecc.plots.style import start_of
from fecc.report.settings import as_written, defaults_of, settings_and_defaults
from fecc.results.findings import Findings
from fecc.version import version

_OF_RHO = "The estimate rho is the extremal correlation coefficient of Kim and Kokoszka (arXiv 2405.17318)."
_METHOD = (
    f"{_OF_RHO} The estimate rho_stable is not in their paper. It is the fecc project's own variant of their "
    "coefficient, which goes by the ranks of the curves' sizes and gives each extreme day the same weight. Its "
    "interval and its chance level are fecc's own too."
)
_MOST_NAMED = 30
_MOST_FILES = 3
_LONGEST_VALUE = 600  # characters
_NO_SETTINGS = ("files", "end_asked")  # the checksums stand for the files, and `end` has the date that was used


def _shown(key: str, value: Any) -> str:
    """Return a setting as a config would have it, or only its size if it is too long for a paper."""
    value = as_written(key, value)
    text = one_line(value)
    if len(text) > _LONGEST_VALUE and isinstance(value, dict | list):
        return f"{key}: {len(value):,} entries, which the result files record"
    return f"{key}: {text}"


def _made_with(settings: Mapping[str, Any], defaults: Mapping[str, Any]) -> str:
    """Return the sentences on the version, and on the settings that are not defaults."""
    own = [
        _shown(key, value) for key, value in settings.items() if key not in _NO_SETTINGS and value != defaults.get(key)
    ]
    return (
        f"The results were computed with fecc {version()}. "
        f"Its settings were the defaults, except for these: {'; '.join(own)}."
    )


def _compared(found: Findings) -> str:
    """Return the sentence on the series, with their names if they are few."""
    if len(found.names) > _MOST_NAMED:
        return f"The study compares {len(found.names):,} {'grid cells' if found.is_region else 'series'}."
    return f"The study compares {len(found.names)} series: {joined(found.names, _MOST_NAMED)}."


def _inputs(checksums: Mapping[str, str]) -> str:
    """Return the sentence on the input files, with one checksum for all if they are many."""
    sums = {path: checksum.removeprefix("sha256:") for path, checksum in checksums.items()}
    if len(sums) > _MOST_FILES:
        joint = hashlib.sha256("".join(f"{each}\n" for each in sorted(sums.values())).encode()).hexdigest()
        return (
            f"The list of the {len(sums):,} input files' SHA-256 checksums, sorted and one to a line, "
            f"has the SHA-256 checksum {joint}."
        )
    each = [f"The input file {path.rpartition('/')[2]} has the SHA-256 checksum {sums[path]}." for path in sums]
    return " ".join(each)


def study_methods(found: Findings) -> str:
    """Return the text by which a reader can repeat a data study."""
    made_with = _made_with(*settings_and_defaults(found))
    if start := start_of(found.curves["curve"]):
        made_with += f" Each daily curve is the log return since {start}."
    inputs = _inputs(json.loads(found.curves.attrs["checksums"]))
    return f"{_compared(found)} {_METHOD} {made_with} {inputs}".strip()


def simulation_methods(settings: Mapping[str, Any]) -> str:
    """Return the text by which a reader can repeat a simulation."""
    return f"{_OF_RHO} {_made_with({'kind': 'simulation', **settings}, defaults_of('simulation'))}"
