"""`fecc inspect`: print how files are read, and a study for them."""

import textwrap
from collections import Counter
from collections.abc import Iterator, Set
from datetime import tzinfo
from typing import Any

import numpy as np
import pandas as pd

from fecc.config.curve_keys import READING_KEYS, CurveKeys
from fecc.config.keywords import curve_keys_of
from fecc.config.text import one_line, parse
from fecc.cures import cure_text
from fecc.curves.series_days import KEPT, SeriesDays
from fecc.errors import BadKey, FeccError, listing
from fecc.inspection.drafting import Draft, draft_for, tried
from fecc.inspection.outline import Outline, outlines_of
from fecc.notes import Note
from fecc.read.files.patterns import all_paths
from fecc.read.observations.clock import warmest_hour
from fecc.read.observations.record import Observations
from fecc.read.prices.bars import Bars
from fecc.results.notes import notes_of
from fecc.stats.conventions import MIN_DAYS
from fecc.world.times import span_text, usual_spacing
from fecc.world.zone_names import zone_named
from fecc.world.zones import wall_times

_MOST_FILES = 6


def _row(label: str, text: str) -> None:
    """Print a label with its text wrapped beside it. Control characters become ?, so no file steers the terminal."""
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
    """Return the keys of the --set options. A value that starts with a bracket is read as YAML."""
    keys: dict[str, Any] = {}
    for setting in settings:
        key, equals, value = setting.partition("=")
        if not equals:
            raise BadKey(f"--set takes KEY=VALUE, as in --set timezone=UTC, not {setting!r}.")
        keys[key.strip()] = parse(value.encode(), f"--set {key}")[0] if value.startswith(("{", "[")) else value
    return keys


def _first_values(data: Bars | Observations, zone: tzinfo) -> str:
    """Describe a series' first three values, with their times in `zone`."""
    time, values = (data.end, data.close) if isinstance(data, Bars) else (data.time, data.value)
    clocks = pd.DatetimeIndex(wall_times(time[:3], zone))
    return "; ".join(f"{value:.6g} at {clock:%Y-%m-%d %H:%M}" for clock, value in zip(clocks, values, strict=False))


def _show_assumptions(notes: list[Note], guessed: Set[str]) -> None:
    """Print what was assumed, with a row on the zone and one on the stamps even where nothing was.

    A note that rests on one of the `guessed` keys would pass that key off as the user's, so it gives only its value.
    """
    for note in notes:
        if note.key in guessed:
            _row(note.key, f"{note.value}, which is a guess: see the doubts below.")
        else:
            _row(note.key or "note", note.text)
    if not any(note.key in ("timezone", "columns: zone") for note in notes):
        _row("timezone", "The stamps carry their zone.")
    if not any(note.key == "stamp" for note in notes):
        _row("stamp", "Nothing says that a stamp ends a time slot, so each value stays at its stamp.")


def _show_left_out(notes: list[Note], total: int) -> None:
    """Print how many rows were left out for each reason."""
    lost: Counter[str] = Counter()
    for note in notes:
        if note.kind == "dropped":
            lost[note.text] += note.rows
    for text, rows in lost.items():
        share = f", or {rows / total:.0%} of all" if total / 10 < rows <= total else ""
        _row("left out", f"{rows:,} {text}{share}")


def _show_series(data: Bars | Observations, days: SeriesDays, guessed: Set[str]) -> None:
    """Print how one series was read, what it holds, and what was left out or is in doubt."""
    print(f"\nSeries {data.name!r}")
    notes = list(dict.fromkeys(days.notes))
    zone = zone_named(days.zone)
    if "stamp_timezone" in guessed:
        guessed = guessed | {"timezone"}
    elif isinstance(data, Observations) and data.clock and not data.clock.key:
        guessed = guessed - {"timezone"}  # that is the zone of the days alone
    _show_assumptions([note for note in notes if note.kind == "assumed"], guessed)
    _row("step", span_text(usual_spacing(data.end if isinstance(data, Bars) else data.time)))
    whole_days = np.count_nonzero(days.reason == KEPT)
    _row("span", f"{days.covers}: {whole_days:,} whole days of {len(days.t):,} points, in {days.zone}")
    if isinstance(data, Observations):
        _row("unit", "not stated" if data.units == "1" else data.units)
        if data.units == "°C" and (peak := warmest_hour(wall_times(data.time, zone), data.value)) is not None:
            _row("warmest", f"at about {round(peak) % 24}:00 in {days.zone}")
    _row("first values", _first_values(data, zone))
    _show_left_out(days.notes, len(data.end))
    for note in notes:
        if note.kind == "warning":
            _row("doubt", note.text)


def _study_lines(draft: Draft) -> Iterator[str]:
    """Yield the lines of the drafted study, as they would stand in a config."""
    yield f"  {draft.keys['kind']}:"
    for key, value in draft.keys.items():
        if key in ("files", "locations") and isinstance(value, dict):
            yield f"    {key}:"
            for name, entry in value.items():
                yield f"      {one_line(name)}: {one_line(entry)}"
        elif key in draft.guessed:
            yield f"    {key}: {one_line(value)}    # a guess: see the doubts above"
        else:
            yield f"    {key}: {one_line(value)}"
    for cure in draft.alike:
        yield f"    # This fits the data as well: {cure_text(cure)}"
    if draft.curves is not None:
        yield f"    # It keeps {draft.curves.sizes['day']:,} days, with {draft.curves.sizes['t']:,} points in each."
        if draft.curves.sizes["day"] < MIN_DAYS:
            yield f"    # A run needs at least {MIN_DAYS} days, so add more files first."
    series = draft.keys.get("tickers") or draft.keys.get("locations")
    if series and len(series) < 2:
        yield "    # A run needs a second series, so add one first."


def _show_file(path: str, outline: Outline) -> None:
    print(f"File {path!r}")
    _row("format", outline.format)
    if any(outline.series):
        _row("series", f"{len(outline.series):,}: {listing(outline.series)}")
    else:
        _row("series", "1, which it does not name")


def _outlines(paths: list[str], given: dict[str, Any]) -> dict[str, Outline]:
    """Print what each file holds or why it cannot be read, and return the outlines of those that can."""
    reading = {key: value for key, value in given.items() if key in READING_KEYS}
    options = curve_keys_of(CurveKeys, kind="series", **reading).options()
    outlines: dict[str, Outline] = {}
    for path, outline in outlines_of(paths, options, given.get("kind")).items():
        if isinstance(outline, FeccError):
            print(f"File {path!r}")
            _row("not read", str(outline))
            continue
        outlines[path] = outline
        if len(outlines) <= _MOST_FILES:
            _show_file(path, outline)
    if len(outlines) > _MOST_FILES:
        print(f"and {len(outlines) - _MOST_FILES:,} more files")
    return outlines


def _show_draft(draft: Draft) -> None:
    """Print the series that a draft read, then its guesses and its error."""
    for data, days in draft.read:
        _show_series(data, days, draft.guessed)
    of_study = (
        [] if draft.curves is None else [note for note in notes_of(draft.curves, "warning") if not note["series"]]
    )
    if draft.doubts or draft.error or of_study:
        print("\nDoubts")
    for doubt in draft.doubts:
        _row("guessed", doubt)
    for note in of_study:
        _row("doubt", note["text"])
    if draft.error:
        _row("not read", draft.error)
        _row("no study", "A run would stop there too. To try a key, add --set KEY=VALUE.")


def inspect(patterns: list[str], settings: list[str]) -> int:
    """Print how the files are read, and a study for each kind of them. Return 1 if any could not be read, else 0."""
    given = _given_keys(settings)
    paths = all_paths(patterns)
    outlines = _outlines(paths, given)
    drafts = []
    for kind in dict.fromkeys(outline.kind for outline in outlines.values()):
        of_kind = {path: outline for path, outline in outlines.items() if outline.kind == kind}
        draft = tried(draft_for(of_kind, given), given)
        _show_draft(draft)
        drafts.append(draft)
    if usable := [draft for draft in drafts if not draft.error]:
        print("\n# For config.yaml. To try another key here, add --set KEY=VALUE.\nstudies:")
        print("\n".join(line for draft in usable for line in _study_lines(draft)))
    has_failed = len(outlines) < len(paths) or any(draft.error for draft in drafts)
    return 1 if has_failed else 0
