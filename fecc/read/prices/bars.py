"""Read bars or ticks, and put each on the exchange's clock."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import tzinfo
from functools import partial

import numpy as np

from fecc.errors import FeccError, listing
from fecc.notes import Note, count_dropped
from fecc.read.faults import Absent
from fecc.read.files.archives import GRID_KINDS, Member
from fecc.read.options import Options, Wanted
from fecc.read.prices.bar_edges import bar_size, is_just_short, sizes_by_row, stamp_side
from fecc.read.prices.columns import is_plain, price_columns
from fecc.read.prices.session_fit import misfit, trades_through_open
from fecc.read.series.gathering import Found, Part, from_tables, gather
from fecc.read.series.merging import merged
from fecc.read.series.selection import TableIndex
from fecc.read.stamps.zoning import instants
from fecc.world.sessions import Sessions, exchange_zone, sessions_around
from fecc.world.times import HOUR, MINUTE, SECOND, ZERO, Span, past, span_text
from fecc.world.zones import zone_named


@dataclass(frozen=True)
class Bars:
    """In time order. A tick starts when it ends. With one price, `open` is `close`."""

    name: str
    start: np.ndarray
    end: np.ndarray
    open: np.ndarray
    close: np.ndarray
    notes: list[Note]


def _usable_rows(time: np.ndarray, values: dict[str, np.ndarray], notes: list[Note]) -> np.ndarray:
    timed, empty = ~np.isnat(time), np.isnan(values["close"])
    impossible = (values["close"] <= 0) | (values["open"] <= 0)
    if not np.isnan(values["open"]).all():
        empty |= np.isnan(values["open"])
    count_dropped(notes, "rows with no readable price", (timed & empty).sum())
    count_dropped(notes, "rows with a zero or negative price", (timed & ~empty & impossible).sum())
    return np.flatnonzero(timed & ~empty & ~impossible)


def _in_time_order(rows: np.ndarray, time: np.ndarray) -> np.ndarray:
    if (np.diff(time[rows]) >= ZERO).all():
        return rows
    rows = rows[::-1] if time[rows[0]] > time[rows[-1]] else rows  # trades that share a stamp keep their order
    return rows[np.argsort(time[rows], kind="stable")]


def _part(index: TableIndex, wanted: Wanted, path: str, zone: tzinfo) -> Part:
    table, given = index.table, index.options.timezone
    selection = index.select(wanted, path in wanted.own, is_plain(index))
    columns, notes = price_columns(index, selection, wanted.name), selection.notes
    read = {role: index.numbers(i, role != "volume")[selection.rows] for role, i in columns.items()}
    stamps = index.stamps.take(selection.rows)
    time, bare = instants(stamps, zone_named(given) if given else zone, bool(given), table.source, notes)
    values = {role: read.get(role, np.full(len(time), np.nan)) for role in ("open", "close", "volume")}
    if not len(keep := _usable_rows(time, values, notes)):
        raise Absent(f"{table.source} has no positive price for {wanted.name} in {table.name_of(columns['close'])}.")
    keep = _in_time_order(keep, time)
    used = " and ".join(table.name_of(columns[role]) for role in ("open", "close") if role in columns)
    notes.append(Note("assumed", f"Prices come from {used}."))
    if bare:
        notes.append(Note("assumed", f"Stamps name no zone, and were read as {given or zone} time."))
    return Part(table.source, time[keep], {k: v[keep] for k, v in values.items()}, notes, selection.named, bare)


def _check_hours(parts: list[Part], sessions: Sessions, size: Span, exchange: str, options: Options) -> None:
    for bare in {part.bare for part in parts}:
        alike = [part for part in parts if part.bare == bare]
        time = np.concatenate([part.time for part in alike])
        order = np.argsort(time, kind="stable")
        # Volume is weaker evidence than the hours, so it does not overrule a zone that is known.
        volume = np.concatenate([p.values["volume"] for p in alike])[order] if bare and not options.timezone else None
        if found := misfit(sessions, time[order], volume, size, str(exchange_zone(exchange)) == "America/New_York"):
            late, day = found
            cure = "Set `timezone:` to the zone of the file's stamps, or check `exchange:`."
            raise FeccError(
                f"{listing((part.source for part in alike), 2)}: the bars do not fit the hours of {exchange}. On "
                f"{day} they run about {span_text(abs(late))} "
                f"{'late' if late > ZERO else 'early'}. "
                + (
                    cure
                    if bare
                    else "These stamps carry a zone, so the file may lack the regular session. Check `exchange:`."
                )
            )


def _place_bars(parts: list[Part], sessions: Sessions, size: Span, stamp: str | None, notes: list[Note]) -> None:
    """Move each part's `time` to its bars' ends, and add their `size`."""
    sides = []
    for part in parts:
        own = bar_size([part.time]) if len(part.time) > 100 and len(parts) > 1 else ZERO
        part.values["size"] = sizes_by_row(part.time, sessions.nearest(part.time), own or size)
        if is_just_short(part.time, size):
            part.time = part.time - past(part.time, MINUTE) + MINUTE
            sides.append("end")
        else:
            sides.append(stamp_side(sessions, part.time, part.values["volume"], part.values["size"]) or "")
    shown = set(sides) - {""}
    if stamp and shown - {stamp}:
        notes.append(Note("warning", f"`stamp: {stamp}` was followed, but the bars' hours suggest the opposite."))
    for part, side in zip(parts, sides, strict=True):
        side = stamp or side or (next(iter(shown)) if len(shown) == 1 else "")
        why = "as `stamp:` says" if stamp else "as the bars show"
        unclear = "The bars do not show whether a stamp is their start or end; start was assumed. `stamp:` sets it."
        notes.append(Note("assumed", f"Each stamp is its bar's {side}, {why}." if side else unclear))
        if side != "end":
            part.time = part.time + part.values["size"]


def _bars(name: str, parts: list[Part], exchange: str, options: Options) -> Bars:
    notes = [note for part in parts for note in part.notes]
    sessions = sessions_around(exchange, min(p.time[0] for p in parts), max(p.time[-1] for p in parts))
    size = bar_size([part.time for part in parts])
    if not size:
        raise FeccError(f"{parts[0].source} is too coarse for daily curves: no day has two prices. Use intraday bars.")
    one_price = all(np.isnan(part.values["open"][0]) for part in parts)
    ticks = options.stamp == "tick" or (one_price and bool(size <= SECOND) and not options.stamp)
    _check_hours(parts, sessions, ZERO if ticks else size, exchange, options)
    if size < HOUR and any(p.bare and trades_through_open(sessions, p.time, p.values["volume"]) for p in parts):
        notes.append(Note("warning", f"Volume is high before {exchange} opens. Check `exchange:` and `timezone:`."))
    if ticks:
        notes.append(Note("assumed", "The rows are ticks: each price is known from its stamp on."))
    else:
        _place_bars(parts, sessions, size, options.stamp, notes)
    end, values = merged(name, parts, notes, compare=("close",) if ticks else ("close", "open"), trades=ticks)
    close = values["close"]
    return Bars(
        name,
        end - values.get("size", ZERO),
        end,
        np.where(np.isnan(values["open"]), close, values["open"]),
        close,
        notes,
    )


def read_bars(wanted: Sequence[Wanted], names: Sequence[str], exchange: str, options: Options) -> Iterator[Bars]:
    """The bars of each wanted series in turn. `names` are all the study's tickers."""

    def extract(member: Member, sharing: list[Wanted], path: str) -> Found:
        if member.kind in GRID_KINDS:
            raise FeccError(f"{member.source} is a grid file, but prices must come in a table.")
        return from_tables(member, sharing, options, names, partial(_part, path=path, zone=exchange_zone(exchange)))

    for each, parts in gather(wanted, extract):
        yield _bars(each.name, parts, exchange, options)
