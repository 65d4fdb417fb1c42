"""`fecc inspect`: print how files are read, and a study for them."""

import textwrap
from collections import Counter
from collections.abc import Iterator
from datetime import tzinfo
from typing import Any

import numpy as np
import pandas as pd
import yaml

from fecc.config.loading import study_of
from fecc.config.model import READING_KEYS
from fecc.config.text import parse
from fecc.cures import cure_text
from fecc.curves.series_days import KEPT, SeriesDays
from fecc.errors import FeccError, listing
from fecc.inspection.drafting import Draft, draft_for, tried
from fecc.inspection.naming import names_for
from fecc.inspection.outline import Hint, Outline, outline_of
from fecc.read.files.patterns import all_paths
from fecc.read.observations.clock_checks import warmest_hour
from fecc.read.observations.settling import Observations
from fecc.read.prices.bars import Bars
from fecc.world.times import span_text, usual_spacing
from fecc.world.zones import wall_times, zone_named

_MOST_FILES = 6


def _row(label: str, text: str) -> None:
    """A file's own text must not steer the terminal."""
    text = "".join(c if c.isprintable() else "?" for c in text)
    print(
        textwrap.fill(
            text,
            120,
            initial_indent=f"  {label:<18}",
            subsequent_indent=" " * 20,
            break_on_hyphens=False,
            break_long_words=False,
        )
    )


def _given_keys(settings: list[str]) -> dict[str, Any]:
    keys: dict[str, Any] = {}
    for setting in settings:
        key, equals, value = setting.partition("=")
        if not equals:
            raise FeccError(f"--set takes KEY=VALUE, as in --set timezone=UTC, not {setting!r}.")
        keys[key.strip()] = parse(value.encode(), f"--set {key}")[0] if value.startswith(("{", "[")) else value
    return keys


def _first_values(data: Bars | Observations, zone: tzinfo) -> str:
    time, values = (data.end, data.close) if isinstance(data, Bars) else (data.time, data.value)
    clocks = pd.DatetimeIndex(wall_times(time[:3], zone))
    return "; ".join(f"{value:.6g} at {clock:%Y-%m-%d %H:%M}" for clock, value in zip(clocks, values, strict=False))


def _show_series(data: Bars | Observations, days: SeriesDays) -> None:
    print(f"\nSeries {data.name!r}")
    notes, zone = list(dict.fromkeys(days.notes)), zone_named(days.zone)
    told = [note for note in notes if note.kind == "assumed"]
    for note in told:
        _row(note.key or "note", note.text)
    if not any(note.key in ("timezone", "columns: zone") for note in told):
        _row("timezone", "The stamps carry their zone.")
    if not any(note.key == "stamp" for note in told):
        _row("stamp", "Nothing says that a stamp ends a period, so each value stays at its stamp.")
    _row("step", span_text(usual_spacing(data.end if isinstance(data, Bars) else data.time)))
    _row(
        "span",
        f"{days.covers}: {np.count_nonzero(days.reason == KEPT):,} whole days of {len(days.t):,} points, in "
        f"{days.zone}",
    )
    if isinstance(data, Observations):
        _row("unit", "not stated" if data.units == "1" else data.units)
        if data.units == "°C" and (peak := warmest_hour(wall_times(data.time, zone), data.value)) is not None:
            _row("warmest", f"at about {round(peak) % 24}:00 in {days.zone}")
    _row("first values", _first_values(data, zone))
    lost: Counter[str] = Counter()
    for note in (note for note in days.notes if note.kind == "dropped"):
        lost[note.text] += note.rows
    for text, rows in lost.items():
        _row("left out", f"{rows:,} {text}")
    for note in (note for note in notes if note.kind == "warning"):
        _row("doubt", note.text)


def _flow(value: object) -> str:
    return yaml.safe_dump([value], default_flow_style=True, allow_unicode=True, sort_keys=False, width=10**6).strip()[
        1:-1
    ]


def _study_lines(draft: Draft) -> Iterator[str]:
    yield f"  {draft.keys['kind']}:"
    for key, value in draft.keys.items():
        if key in ("files", "locations") and isinstance(value, dict):
            yield from (f"    {key}:", *(f"      {_flow(name)}: {_flow(own)}" for name, own in value.items()))
        else:
            yield f"    {key}: {_flow(value)}" + "    # a guess: see the doubts above" * (key in draft.guessed)
    yield from (f"    # This fits the data as well: {cure_text(cure)}" for cure in draft.alike)
    if len(draft.keys.get("tickers") or draft.keys.get("locations") or "all") < 2:
        yield "    # A study needs a second series."


def _outlines(paths: list[str], given: dict[str, Any]) -> dict[str, Outline]:
    """Each file that can be read. The others get their reason."""
    options = study_of(
        "prices",
        files=".",
        **{key: value for key, value in given.items() if key in READING_KEYS and key != "accumulated"},
    ).options()
    hint = Hint(given.get("kind"), alone=len(set(names_for(paths))) == 1)
    outlines: dict[str, Outline] = {}
    for path in paths:
        try:
            outlines[path] = outline = outline_of(path, options, hint)
        except FeccError as error:
            print(f"File {path!r}")
            _row("not read", str(error))
            continue
        if len(outlines) <= _MOST_FILES:
            print(f"File {path!r}")
            _row("format", outline.format)
            _row(
                "series",
                f"{len(outline.series):,}: {listing(outline.series)}"
                if any(outline.series)
                else "1, which it does not name",
            )
    if len(outlines) > _MOST_FILES:
        print(f"and {len(outlines) - _MOST_FILES:,} more files")
    return outlines


def inspect(patterns: list[str], settings: list[str]) -> int:
    """The status is 1 if something could not be read."""
    given, paths = _given_keys(settings), all_paths(patterns)
    outlines, drafts = _outlines(paths, given), []
    for kind in dict.fromkeys(outline.kind for outline in outlines.values()):
        drafts.append(
            draft := tried(
                draft_for({path: each for path, each in outlines.items() if each.kind == kind}, given), given
            )
        )
        for data, days in draft.read:
            _show_series(data, days)
        if draft.doubts or draft.error:
            print("\nDoubts")
        for label, text in [
            *(("guessed", doubt) for doubt in draft.doubts),
            *[("not read", draft.error)] * bool(draft.error),
        ]:
            _row(label, text)
    if drafts:
        print("\n# For config.yaml. To try another key here, add --set KEY=VALUE.\nstudies:")
        print("\n".join(line for draft in drafts for line in _study_lines(draft)))
    return int(len(outlines) < len(paths) or any(draft.error for draft in drafts))
