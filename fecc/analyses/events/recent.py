"""What happened in a study's latest days. It is worked out from the data alone, so that every machine says the same."""

import json
from typing import NamedTuple

import numpy as np
import xarray as xr

from fecc.analyses.events.statistics import LONGEST_PAUSE
from fecc.analyses.events.timeline import spans_of
from fecc.analyses.events.wording import SIDES, counted, event_clause
from fecc.curves.series_days import CLOSED, REASONS
from fecc.errors import joined
from fecc.results.findings import Findings
from fecc.stats.inputs.axes import day_text, plain_days

_IF_ROLLING = 7
_MOST_NAMED = 8


class Window(NamedTuple):
    """The latest days: their number, the first and the last, and the positions of those that the study has."""

    length: int
    first: np.generic
    last: np.generic
    days: np.ndarray


def window_of(events: xr.Dataset) -> Window | None:
    """Return the days that `recent_days` asks about, or None. They end with the record, or at `end: latest`."""
    settings, days = json.loads(events.attrs["settings"]), plain_days(events["day"].values)
    is_rolling = settings.get("end_asked") == "latest"
    if (length := settings.get("recent_days")) is None:
        length = _IF_ROLLING if is_rolling else 0
    if not length:
        return None
    last = np.datetime64(settings["end"]) if is_rolling else days[-1]
    length = min(length, int((last - days[0]).astype(int)) + 1)
    return Window(length, last - (length - 1), last, np.flatnonzero(days > last - length))


def recent_events(events: xr.Dataset) -> list[int]:
    """Return the positions of the events that have a day among the latest, in the order of time."""
    if (window := window_of(events)) is None:
        return []
    ends = spans_of(events)[:, 1]
    return [place for place in np.argsort(ends).tolist() if ends[place] in window.days]


def _ordinal(number: int) -> str:
    """Return a rank as it stands before a superlative, which for the first is nothing.

    >>> [f"the {_ordinal(rank)}worst" for rank in (1, 2, 13, 23)]
    ['the worst', 'the 2nd worst', 'the 13th worst', 'the 23rd worst']
    """
    if number == 1:
        return ""
    ending = "th" if number % 100 in (11, 12, 13) else {1: "st", 2: "nd", 3: "rd"}.get(number % 10, "th")
    return f"{number}{ending} "


def _worst_hits(events: xr.Dataset, window: Window) -> np.ndarray:
    """Return for each series that was hit in the window its most extreme hit there, those of the best rank first."""
    hits = np.flatnonzero(np.isin(events["hit_day"].values, window.days))
    hits = hits[np.argsort(events["hit_rank"].values[hits], kind="stable")]
    return hits[np.sort(np.unique(events["hit_series"].values[hits], return_index=True)[1])]


def _hit_sentence(found: Findings, events: xr.Dataset, place: int) -> str:
    series, day, rank, side = (events[f"hit_{name}"].values[place] for name in ("series", "day", "rank", "side"))
    how = "had an unusual shape" if found.settings["shape_only"] else f"was {SIDES[side]}"
    ranking = f"the {_ordinal(rank)}most extreme of its {events['days'].values[series]:,} days"
    return f"{found.names[series]} {how} on {day_text(events['day'].values[day])}, {ranking}."


def _event_sentence(found: Findings, events: xr.Dataset, place: int, window: Window) -> str:
    """Say when an event began, whether it is over, and how it ranks."""
    event, (first, last) = events.isel(event=place), spans_of(events)[place]
    start, end = (plain_days(events["day"].values)[day] for day in (first, last))
    since = events["day_number"].values[-1] - events["day_number"].values[last]
    state = f"ended on {day_text(end)}"
    if since < LONGEST_PAUSE:
        state = f"may not be over: its latest day was {day_text(end)}" if since else "is still going on"
    subject = "An event began on {}, and" if start >= window.first else "The event that began on {}"
    ranking = f"the {_ordinal(place + 1)}worst of {counted(events.sizes['event'], 'event')} in the record"
    return f"{subject.format(day_text(start))} {state}. It is {ranking}, and {event_clause(found, event)}."


def _unjudged_sentences(found: Findings, window: Window) -> list[str]:
    """Return a sentence on the window's days that some or all series lack, or none if there is no such day."""
    days = plain_days(found.curves["day"].values)
    lacking = days[window.days][found.curves["curve"].isel(day=window.days, t=0).isnull().any("series").values]
    if found.is_dated:
        was_open = found.curves["dropped_reason"].values != REASONS[CLOSED]
        dropped = plain_days(found.curves["dropped_day"].values[was_open])
        lacking = np.union1d(lacking, dropped[(dropped >= window.first) & (dropped <= window.last)])
    if not len(lacking):
        return []
    who = "the series that lack them" if np.isin(lacking, days).any() else "any series"
    dates = joined(list(map(day_text, lacking)))
    return [f"Days that are missing or were dropped could not be judged for {who}: {dates}."]


def recent_paragraphs(found: Findings, events: xr.Dataset) -> list[str]:
    """Return what happened in the latest days, or nothing if the study does not ask."""
    if (window := window_of(events)) is None:
        return []
    opening = f"In the last {window.length:,} days, from {day_text(window.first)} to {day_text(window.last)}"
    if window.length == 1:
        opening = f"On the last day, {day_text(window.last)}"
    if not len(window.days):
        return [f"{opening}, the study has no curves. Its last are of {day_text(events['day'].values[-1])}."]
    hits, unjudged = _worst_hits(events, window), _unjudged_sentences(found, window)
    if not len(hits):
        return [" ".join([f"{opening}, no series had an extreme day.", *unjudged])]
    count = f"{opening}, {len(hits):,} of the {len(found.names):,} series had an extreme day."
    of_events = [_event_sentence(found, events, place, window) for place in recent_events(events)]
    of_series = [_hit_sentence(found, events, place) for place in hits[:_MOST_NAMED]]
    if len(hits) > _MOST_NAMED:
        of_series.append(f"The file events.nc has the other {len(hits) - _MOST_NAMED:,}.")
    of_events = of_events or ["Too few were hit at once for an event."]
    return [" ".join([count, *of_events]), " ".join([*of_series, *unjudged])]
