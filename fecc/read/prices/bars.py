"""Read bars or ticks, and put each on the exchange's clock."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from fecc.errors import NoData, NotReadable, TooCoarse, listing
from fecc.notes import Note, count_dropped, decided, warning
from fecc.read.claims import GUESSED, STATED, Claim, given
from fecc.read.faults import Empty, is_many
from fecc.read.files.archives import Member
from fecc.read.files.signatures import GRID_KINDS
from fecc.read.options import Options, Wanted
from fecc.read.prices.bar_edges import Side, bar_size, is_just_short, place_bars, settle_side
from fecc.read.prices.clock_changes import clock_change_doubts
from fecc.read.prices.columns import contract_numbers, is_plain, price_columns
from fecc.read.prices.explanations import Explanation, Fit, Pool, fit_of
from fecc.read.prices.fit import SideSigns
from fecc.read.prices.market import Evidence, is_confirmed, own_days, study_fit
from fecc.read.prices.real_hours import empty_hours
from fecc.read.series.clocks import settle_clock
from fecc.read.series.gathering import Found, from_tables, gather
from fecc.read.series.merging import merged
from fecc.read.series.parts import Part, Timed, pooled
from fecc.read.series.selection import TableIndex
from fecc.read.stamps.zoning import instants
from fecc.read.tables.numbers import numbers_among
from fecc.world.exchanges import ROUND_THE_CLOCK
from fecc.world.sessions import Market, Sessions
from fecc.world.times import (
    ALL_TIME,
    DATE,
    DAY,
    HOUR,
    MINUTE,
    SECOND,
    ZERO,
    Interval,
    Span,
    past,
    run_starts,
    usual_spacing,
)

_REST, _REST_BY_PRICE_ALONE = 8 * HOUR, 24 * HOUR  # longer than a halt, and with no volume than a quiet day


@dataclass(frozen=True)
class Bars:
    """One ticker's bars in time order. A tick starts when it ends. With one price, `open` is `close`."""

    name: str
    start: np.ndarray
    end: np.ndarray
    size: np.ndarray  # what each bar would last if no other cut it short
    open: np.ndarray
    close: np.ndarray
    contract: np.ndarray | None  # a number for each contract, where the files name them
    odd_days: np.ndarray  # the dates whose bars lie half hours off their session
    notes: list[Note]
    evidence: Evidence


def price_part(index: TableIndex, wanted: Wanted, path: str) -> Part:
    """Read one ticker's stamps, prices, volumes and contracts from a table."""
    table = index.table
    selection = index.select(wanted, path in wanted.sole_files, is_plain(index))
    columns = price_columns(index, selection, wanted.name)
    values = {role: index.numbers(i, role != "volume")[selection.rows] for role, i in columns.items()}
    if not (values["close"] > 0).any():
        raise Empty(f"{table.source} has no positive price for {wanted.name} in {table.name_of(columns['close'])}.")
    if (contracts := contract_numbers(index)) is not None:
        values["contract"] = contracts[selection.rows]
    part = index.part(selection, columns, wanted.name, values)
    for role in ("open", "close"):
        if role in columns:
            name = table.name_of(columns[role])
            part.notes.append(decided(f"columns: {role}", name, f"Each bar's {role} comes from the column {name}."))
    return part


def _prices(part: Part, options: Options) -> dict[str, np.ndarray]:
    """Return the open, close, volume and contract, with NaN for any that is absent. An often empty open is dropped."""
    codes, values = numbers_among(options.missing or ()), dict(part.values)
    for role in {"open", "close"}.intersection(values):
        if codes:
            values[role] = np.where(np.isin(values[role], codes), np.nan, values[role])
        if options.scale:
            values[role] = values[role] * options.scale
    if "open" in values:
        lacking = np.count_nonzero((values["close"] > 0) & ~(values["open"] > 0))
        if is_many(lacking, len(values["open"])):
            cause = f"The open is zero or empty in {lacking:,} rows, so the closes alone were used."
            part.notes.append(warning("no-open", cause))
            del values["open"]
    absent = np.broadcast_to(np.nan, len(values["close"]))
    return {role: values.get(role, absent) for role in ("open", "close", "volume", "contract")}


def _usable_rows(time: np.ndarray, values: dict[str, np.ndarray], notes: list[Note]) -> np.ndarray:
    """Return the rows that have a stamp and positive prices, and note how many lack the prices."""
    timed, empty = ~np.isnat(time), np.isnan(values["close"])
    impossible = (values["close"] <= 0) | (values["open"] <= 0)
    if not np.isnan(values["open"]).all():
        empty |= np.isnan(values["open"])
    count_dropped(notes, "rows with no readable price", np.count_nonzero(timed & empty))
    count_dropped(notes, "rows with a zero or negative price", np.count_nonzero(timed & ~empty & impossible))
    return np.flatnonzero(timed & ~empty & ~impossible)


def _in_time_order(rows: np.ndarray, time: np.ndarray) -> np.ndarray | slice:
    if (np.diff(time.view(np.int64)[rows]) >= 0).all():
        return slice(None) if len(rows) == len(time) else rows
    rows = rows[::-1] if time[rows[0]] > time[rows[-1]] else rows  # trades that share a stamp keep their order
    return rows[np.argsort(time[rows], kind="stable")]


def _filled_rows(time: np.ndarray, values: dict[str, np.ndarray]) -> np.ndarray:
    """Mark the rows that only repeat the last price while the market rests, as some vendors fill weekends."""
    close, has_volume = values["close"], (values["volume"] > 0).any()
    is_idle = np.r_[False, close[1:] == close[:-1]] & ~(np.abs(values["open"] - close) > 0) & ~(values["volume"] > 0)
    if not is_idle.any():
        return is_idle
    rows = np.diff(run_starts(is_idle), append=len(time))
    return is_idle & np.repeat(rows * usual_spacing(time) >= (_REST if has_volume else _REST_BY_PRICE_ALONE), rows)


class _Read(NamedTuple):
    """One part's usable rows, with the clock that they were read on."""

    timed: Timed  # the usable rows at their stamps' instants
    clock: Claim | None  # of the stamps, if they are bare
    has_skipped: bool  # that clock skipped some of them


def _timed(part: Part, wanted: Wanted, market: Market) -> _Read:
    """Turn a part's stamps into instants, and keep its usable rows in time order."""
    clock = settle_clock(part, wanted, Claim(str(market.zone), "which is the market's clock", GUESSED))
    time, skipped = instants(part.stamps, clock.value, clock.weight == STATED, part.source, part.notes)
    values = _prices(part, wanted.options) | {"wall": part.stamps.wall}
    if not len(usable := _usable_rows(time, values, part.notes)):
        raise NoData(f"{part.source} has no row with both a stamp and a positive price for {wanted.name}.")
    rows = _in_time_order(usable, time)
    time, values = time[rows], {role: column[rows] for role, column in values.items()}
    if (is_filled := _filled_rows(time, values)).any():
        count_dropped(part.notes, "rows that only repeat the last price while nothing trades", is_filled.sum())
        time, values = time[~is_filled], {role: column[~is_filled] for role, column in values.items()}
    timed = Timed(part.source, time, values)
    return _Read(timed, clock if part.stamps.bare else None, bool(skipped.any()))


def _pool(parts: Sequence[Timed], size: Span, clock: Claim | None, window: Interval = ALL_TIME) -> Pool:
    """Put the parts' bars within `window` together, for checking their hours."""
    time, wall, volume, opens, close = pooled(parts, "wall", "volume", "open", "close")
    rows = (time >= window[0]) & (time < window[1])
    is_flat, is_pause = opens == close, np.diff(time) > size + 3 * HOUR
    for at_edge in (np.r_[True, is_pause], np.r_[is_pause, True]):  # a row of one price there is an auction or a stub
        if is_flat[at_edge].mean() > 0.2 + is_flat.mean():
            rows &= ~(is_flat & at_edge)
    return Pool(listing((part.source for part in parts), 2), time[rows], wall[rows], volume[rows], size, clock)


def _sides(parts: Sequence[Timed], fits: Sequence[Fit | None], market: Market, size: Span) -> Iterator[SideSigns]:
    """Yield the signs of each part's side. A part with many days is judged by itself, if its bars show a side."""
    for part, fit in zip(parts, fits, strict=True):
        signs = fit.side if fit else SideSigns()
        if is_just_short(part.time, size):
            part.time = part.time - past(part.time, MINUTE) + MINUTE
            signs = SideSigns(end=(2, 2))
        elif len(parts) > 1 and part.time[-1] - part.time[0] >= 18 * DAY:
            own = fit_of(_pool([part], bar_size([part.time]) or size, None), Explanation(market)).side
            signs = own if own.shows("start") or own.shows("end") else signs
        yield signs


def _place(
    parts: Sequence[Timed], sides: list[SideSigns], sessions: Sessions, size: Span, *claims: Claim | None
) -> tuple[list[Side], list[Note]]:
    """Give the bars their start and end. `claims` are what the key and the files say of the side."""
    key, stated = claims
    notes: list[Note] = []
    settled = [settle_side(signs, key, stated, notes) for signs in sides]
    if not key and all(any(signs.shows(side) for signs in sides) for side in ("start", "end")):
        cause = "Some files stamp a bar's start and others its end, so each was read in its own way."
        notes.append(warning("mixed-sides", cause))
    for part, side in zip(parts, settled, strict=True):
        its_size = bar_size([part.time]) if len(part.time) > 100 and len(parts) > 1 else ZERO
        place_bars(part, sessions, its_size or size, side.name, notes)
    return settled, notes


def _fits(read: Sequence[_Read], size: Span, market: Market, window: Interval, evidence: Evidence) -> list[Fit | None]:
    """Return each part's fit, which it shares with the parts on its clock, and add it to the evidence.

    None means no bars in the window.
    """
    fits = {}
    for clock in dict.fromkeys(each.clock for each in read):
        pool = _pool([each.timed for each in read if each.clock == clock], size, clock, window)
        pool.has_skipped = any(each.has_skipped for each in read)
        if len(pool.time):
            fit = study_fit(pool, market)
            if is_confirmed(pool, fit):
                evidence.fitting.append(clock)
            else:
                evidence.doubtful.append(pool.sample())
            fits[clock] = own_days(pool, fit)
    return [fits.get(each.clock) for each in read]


def _joined(parts: list[Timed], ticks: bool, odd_days: np.ndarray, notes: list[Note], evidence: Evidence) -> Bars:
    """Merge the parts into one ticker's bars."""
    for part in parts:
        del part.values["wall"]
    end, values = merged(evidence.name, parts, notes, compare=("close",) if ticks else ("close", "open"), trades=ticks)
    close = values["close"]
    contract = None if np.isnan(values["contract"]).all() else values["contract"]
    opens = np.where(np.isnan(values["open"]), close, values["open"])
    sizes = values.get("size", np.broadcast_to(ZERO, len(end)))
    return Bars(evidence.name, values.get("start", end), end, sizes, opens, close, contract, odd_days, notes, evidence)


def bars_of(wanted: Wanted, parts: list[Part], market: Market, window: Interval = ALL_TIME) -> Bars:
    """Describe a series from all its parts, apply the description, and join them. Hours are checked within `window`."""
    read = [_timed(part, wanted, market) for part in parts]
    timed = [each.timed for each in read]
    notes = [note for part in parts for note in part.notes]
    sessions = market.sessions(min(part.time[0] for part in timed), max(part.time[-1] for part in timed))
    if not (size := bar_size([part.time for part in timed])):
        raise TooCoarse(
            f"{parts[0].source} is too coarse for daily curves: no day has two prices of {wanted.name}. "
            "Use intraday bars."
        )
    stamp = wanted.options.stamp
    one_price = all(np.isnan(part.values["open"][0]) for part in timed)
    ticks = stamp == "tick" or (one_price and bool(size <= SECOND) and not stamp)
    evidence = Evidence(wanted.name)
    fits = _fits(read, ZERO if ticks else size, market, window, evidence)
    for each in read:
        if each.clock and each.clock.weight == GUESSED and market.exchange in ROUND_THE_CLOCK and not market.hours:
            notes += clock_change_doubts(each.timed.values["wall"], ZERO if ticks else size)
    if ticks:
        notes.append(decided("stamp", "tick", "The rows are ticks: each price is known from its stamp on."))
    else:
        stated = next((part.claims["stamp"] for part in parts if "stamp" in part.claims), None)
        signs = list(_sides(timed, fits, market, size))
        evidence.sides, of_placing = _place(timed, signs, sessions, size, given("stamp", stamp), stated)
        notes += of_placing
    odd_days = np.array([day for fit in fits if fit for day in fit.odd_days], DATE)
    if len(odd_days):
        cause = f"On {listing(odd_days, 4)} the bars lie at least 30 min off the session, and were dropped."
        notes.append(warning("displaced-days", cause))
    bars = _joined(timed, ticks, odd_days, notes, evidence)
    evidence.empty_hours = empty_hours(bars.start, bars.end, sessions.within(*window, odd_days), market)
    return bars


def read_bars(
    wanted: Sequence[Wanted],
    names: Sequence[str],
    market: Market,
    window: Interval = ALL_TIME,
    empty: dict[str, str] | None = None,
) -> Iterator[Bars]:
    """Yield the bars of each wanted series. `names` are all the study's tickers. For `empty`, see `gather`."""

    def extract(member: Member, sharing: list[Wanted], path: str) -> Found:
        if member.kind in GRID_KINDS:
            raise NotReadable(f"{member.source} is a grid file, but prices must come in a table.")
        return from_tables(member, sharing, names, partial(price_part, path=path))

    for series, parts in gather(wanted, extract, empty):
        yield bars_of(series, parts, market, window)
