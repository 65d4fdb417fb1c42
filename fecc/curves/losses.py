"""Say which series and days a study lost, and what would bring them back."""

import math
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from fecc.cures import Cure, cure_text
from fecc.curves.series_days import (
    CLOSED,
    EDGE,
    EXCLUDED,
    GAP,
    KEPT,
    NO_CLOSE,
    NO_DATA,
    OTHER_HOURS,
    REASONS,
    SHORTENED,
    SPLIT,
    SUSPECT,
    SeriesDays,
)
from fecc.errors import listing
from fecc.notes import Note
from fecc.stats.conventions import MIN_DAYS
from fecc.world.times import HOUR, MINUTE, span_text

_FEWEST_DAYS = 15  # fewer cannot show what is usual
_LOSSES = (NO_DATA, GAP, OTHER_HOURS, SUSPECT, NO_CLOSE, SPLIT)
_NO_STUDY_DAY = (CLOSED, SHORTENED, EXCLUDED)
_WITH_DATA = (KEPT, GAP, EDGE, SUSPECT, NO_CLOSE, SPLIT)
_MOST_NAMED = 6
_MOST_LEFT_OUT = 100
_MOST_SAMPLED = 1000
_LONGEST_BRIDGE = 12 * 60  # minutes: a longer `max_gap` would make up most of a day


def with_extremes(series: SeriesDays, gappy: np.ndarray, gaps: np.ndarray) -> SeriesDays:
    """Keep what the warnings need of the values, which are no longer at hand when a large study is joined.

    `gappy` has a curve for each day with a gap, with NaN where nothing is known. `gaps` has each one's longest gap.
    """
    series.gaps = gaps
    if not len(series.values):
        return series
    mean = series.values.mean(axis=0)
    norms = np.square(series.values - mean).mean(axis=1)
    if series.suspects:
        series.norms = norms
    least = np.sort(norms)[-math.isqrt(len(norms))]
    if len(norms) < _FEWEST_DAYS or least <= np.median(norms):
        return series
    days = series.kept_days
    if len(gappy):
        # A few hours say little of a day, so they are spread over at least half of it.
        known = np.maximum(np.isfinite(gappy).sum(axis=1), len(mean) / 2)
        norms = np.r_[norms, np.nansum(np.square(gappy - mean), axis=1) / known]
        days = np.r_[days, series.days[series.reason == GAP]]
    series.extreme_days, series.extreme_sizes = days[norms >= least], norms[norms >= least] / least
    return series


class Coverage(NamedTuple):
    """What became of each series on each day."""

    series: Sequence[SeriesDays]
    days: np.ndarray
    reasons: np.ndarray  # (series, day)

    @property
    def kept(self) -> np.ndarray:
        """The mask of the days that each series keeps, as (series, day)."""
        return self.reasons == KEPT

    def until(self, last: np.datetime64) -> "Coverage":
        """Return the coverage up to and including this date."""
        count = np.searchsorted(self.days, last, "right")
        return Coverage(self.series, self.days[:count], self.reasons[:, :count])

    def of(self, series: Sequence[SeriesDays]) -> "Coverage":
        """Return the coverage with its series in this order."""
        row_of = {each.name: row for row, each in enumerate(self.series)}
        return Coverage(series, self.days, self.reasons[[row_of[each.name] for each in series]])

    def spans(self) -> tuple[np.ndarray, np.ndarray]:
        """Give the first and the last day on which each series has data."""
        has_data = np.isin(self.reasons, _WITH_DATA)
        return self.days[has_data.argmax(axis=1)], self.days[::-1][has_data[:, ::-1].argmax(axis=1)]


def coverage_of(series: Sequence[SeriesDays]) -> Coverage:
    """Lay out what became of each series on every day that any of them lists."""
    days = np.unique(np.concatenate([each.days for each in series]))
    reasons = np.full((len(series), len(days)), NO_DATA, np.int8)
    for row, member in zip(reasons, series, strict=True):
        row[np.searchsorted(days, member.days)] = member.reason
    return Coverage(series, days, reasons)


def _fate(series: SeriesDays) -> str:
    """Say how many usable days a series has, and the two main reasons for losing the others."""
    if series.why_empty:
        return series.why_empty
    counts = Counter(series.reason[series.reason != KEPT].tolist()).most_common(2)
    dropped = "".join(f"; {count} dropped ({REASONS[code]})" for code, count in counts)
    return f"{series.name}: data from {series.covers}; {series.kept_count} usable days{dropped}."


def without_days(series: Sequence[SeriesDays], pairwise: bool) -> str:
    """Name all these series, which have no usable day, with the first one's reason and what was or can be done."""
    names = listing((each.name for each in series), _MOST_LEFT_OUT)
    verb = "has" if len(series) == 1 else "have"
    what = "no data" if all(each.why_empty for each in series) else "no usable day"
    them = "it" if len(series) == 1 else "them"
    cure = f"The study goes on without {them}." if pairwise else f"Leave {them} out."
    return f"{names} {verb} {what}. {_fate(series[0])} {cure}"


def _pair_days(kept: np.ndarray) -> str:
    """Give the range of the pairs' numbers of days in words. A large study is judged by a sample of its series."""
    some = kept[:: -(-len(kept) // _MOST_SAMPLED)].astype(np.float32)
    counts = (some @ some.T)[np.triu_indices(len(some), 1)].astype(int)
    about = "about " if len(some) < len(kept) else ""
    if counts.min() == counts.max():
        return f"{about}{counts.max():,}"
    return f"{about}{counts.min():,} to {counts.max():,}"


def most_pair_days(kept: np.ndarray, enough: int) -> int:
    """Find the most days that a pair has, or stop at the first pair that has `enough`."""
    counts, most = kept.sum(axis=1), 0
    for row in np.argsort(-counts):
        if most >= min(enough, counts[row]):
            break
        most = max(most, np.delete(kept[:, kept[row]].sum(axis=1), row).max(initial=0))
    return int(most)


def _costliest(coverage: Coverage) -> tuple[np.ndarray, str]:
    """Find the series that lack the most of the days that others have, and name them with those counts."""
    kept = coverage.kept
    lacking = kept.any(axis=0).sum() - kept.sum(axis=1)
    rows = np.argsort(-lacking, kind="stable")[:_MOST_NAMED]
    rows = rows[lacking[rows] > lacking.max() / 10]
    return rows, listing(f"{coverage.series[row].name} lacks {lacking[row]:,}" for row in rows)


def _ways_back(coverage: Coverage, pairwise: bool) -> str:
    """Say which series cost the most days, and what leaving them out or taking days by pairs would bring back."""
    kept = coverage.kept
    rows, named = _costliest(coverage)
    if not len(rows):
        return ""
    text = f" The series cover {kept.any(axis=0).sum():,} days between them, of which {named}."
    if pairwise:
        return f"{text} A missing day affects only the pairs of the series that lacks it."
    if len(kept) == 2:
        return text
    shared, rows = kept.all(axis=0).sum(), rows[: len(kept) - 2]
    if gain := np.delete(kept, rows, axis=0).all(axis=0).sum() - shared:
        text += f" Leaving out {listing(coverage.series[row].name for row in rows)} would bring back {gain:,} of them."
    if most_pair_days(kept, shared + 1) > shared:
        text += f" With `days: pairwise`, pairs would have {_pair_days(kept)} days."
    return text


def why_few_days(series: Sequence[SeriesDays], most: int, pairwise: bool = False) -> str:
    """Explain, for the series with the fewest days, what became of the others."""
    fewest = sorted(series, key=lambda each: each.kept_count)
    who = "no pair of series shares more than" if pairwise else "the series share only"
    lines = [f"Too few days: {who} {most}, and the method needs at least {MIN_DAYS}."]
    lines += [f"  {_fate(each)}" for each in fewest[:3]]
    advice = "Use a longer period, and check `start:`, `end:`, `months:` and `max_gap:`."
    if pairwise or not fewest[-1].kept_count:
        return "\n".join([*lines, advice])
    if not fewest[0].kept_count:
        return "\n".join([*lines, without_days([each for each in series if not each.kept_count], False), advice])
    return "\n".join([*lines, advice + _ways_back(coverage_of(series), False)])


def _in_season(coverage: Coverage) -> np.ndarray:
    """Mark the days that the files may be meant to have: not those of a season that is absent from every year."""
    day_of_year = pd.DatetimeIndex(coverage.days).strftime("%m%d")
    is_covered = day_of_year.isin(day_of_year[(coverage.reasons != NO_DATA).any(axis=0)])
    return is_covered | (len(coverage.days) <= 366) | (day_of_year[~is_covered].nunique() < 60)


def lost_days(coverage: Coverage, pairwise: bool) -> list[Note]:
    """Tell of the days that were lost, by a warning if they are over a tenth of all."""
    kept, is_open = coverage.kept, ~np.isin(coverage.reasons, _NO_STUDY_DAY).any(axis=0)
    possible = kept.any(axis=0) | (np.isin(coverage.reasons, _LOSSES).any(axis=0) & is_open & _in_season(coverage))
    left = kept.sum(axis=1).min() if pairwise else kept.all(axis=0).sum()
    if len(kept) < 2 or not left or not (lost := possible.sum() - left):
        return []
    causes = "because of gaps, missing data or changed hours"
    if np.isin(coverage.reasons, (NO_CLOSE, SPLIT)).any():
        causes = "because of gaps, missing data, changed hours, splits or a previous close that is not known"
    if pairwise:
        text = f"Some series lack up to {lost:,} of {possible.sum():,} days, {causes}."
    else:
        text = f"{lost:,} {'day was' if lost == 1 else 'days were'} dropped {causes}, and {left:,} are left."
    text += _ways_back(coverage, pairwise)
    note = Note("warning" if lost > 0.1 * possible.sum() else "assumed", text, code="lost-days")
    if not pairwise and most_pair_days(kept, left + 1) > left:
        note = note._replace(alike=(Cure(days="pairwise"),))
    return [note]


def _gaps_to_allow(coverage: Coverage, columns: np.ndarray) -> np.ndarray:
    """Give for each series, on these days, the minutes of `max_gap` that it needs: 0 if it is kept, or infinity."""
    needs = np.where(coverage.reasons[:, columns] == KEPT, np.float32(0), np.float32(np.inf))
    for row, place in np.argwhere(coverage.reasons[:, columns] == GAP):
        series = coverage.series[row]
        gap = series.gaps[np.searchsorted(series.days[series.reason == GAP], coverage.days[columns[place]])]
        if (minutes := np.ceil(gap / MINUTE)) <= _LONGEST_BRIDGE:
            needs[row, place] = minutes
    return needs


def _lost_extremes(coverage: Coverage, pairwise: bool) -> dict[int, list[int]]:
    """Find the series whose extreme days were dropped, by the day's column, with the most extreme day first."""
    series, kept = coverage.series, coverage.kept
    rows = np.repeat(np.arange(len(series)), [len(each.extreme_days) for each in series])
    days = np.concatenate([each.extreme_days for each in series])
    order = np.argsort(-np.concatenate([each.extreme_sizes for each in series]), kind="stable")
    order = order[np.isin(days[order], coverage.days)]
    rows, columns = rows[order], np.searchsorted(coverage.days, days[order])
    # A day on which one series alone has data was never a day of any pair.
    of_a_pair = (kept | (coverage.reasons == GAP)).sum(axis=0) >= min(2, len(series))
    used = kept[rows, columns] & (kept.sum(axis=0) >= (2 if pairwise else len(series)))[columns]
    lost = ~used & of_a_pair[columns] & (~kept[rows, columns] | (len(series) > 1))
    found: dict[int, list[int]] = {}
    for row, column in zip(rows[lost].tolist(), columns[lost].tolist(), strict=True):
        found.setdefault(column, []).append(row)
    return found


def _keys_that_keep(needs: np.ndarray, extreme: list[list[int]], pairwise: bool) -> tuple[Cure, np.ndarray]:
    """Give the keys that keep the days of `needs` for their `extreme` series, and say which days they keep."""
    asked = [needs[rows, day] for day, rows in enumerate(extreme)]
    for_itself = np.array([max(each[np.isfinite(each)], default=np.inf) for each in asked])
    for_a_pair = np.maximum(for_itself, np.sort(needs, axis=0)[:2].max(axis=0))
    can_be_kept, keys = np.isfinite(for_a_pair), Cure()
    minutes = needs[:, can_be_kept].max(initial=0)
    if pairwise or np.isinf(minutes):
        minutes = for_a_pair[can_be_kept].max(initial=0)
        if not pairwise:
            keys["days"] = "pairwise"
    if minutes:
        gap = int(minutes) * MINUTE if minutes <= 60 else int(np.ceil(minutes / 60)) * HOUR
        keys["max_gap"] = span_text(gap)
    return keys, can_be_kept


def lost_extreme_days(coverage: Coverage, pairwise: bool) -> list[Note]:
    """Warn of the dropped days that would be among a series' extreme days, and give the keys that keep them."""
    if not (found := _lost_extremes(coverage, pairwise)):
        return []
    columns = np.array(list(found)[:_MOST_NAMED])
    extreme = [found[column] for column in columns]
    named = [
        f"{coverage.days[column]} ({listing((coverage.series[row].name for row in sorted(rows)), 3)})"
        for column, rows in zip(columns, extreme, strict=True)
    ]
    count = "A day that was dropped seems" if len(found) == 1 else f"{len(found):,} days that were dropped seem"
    text = f"{count} to have been extreme{', above all' if len(found) > len(named) else ':'} {'; '.join(named)}."
    keys, can_be_kept = _keys_that_keep(_gaps_to_allow(coverage, columns), extreme, pairwise)
    days = coverage.days[columns]
    if can_be_kept.all():
        text += f" To keep {'it' if len(days) == 1 else 'these'}, {cure_text(keys)}."
    else:
        if can_be_kept.any():
            text += f" To keep {listing(days[can_be_kept])}, {cure_text(keys)}."
        text += f" No key can keep {listing(days[~can_be_kept])}, where a gap lasts over {_LONGEST_BRIDGE // 60} hours."
    return [Note("warning", text, code="lost-extreme-days", cure=keys)]
