"""Find the open, the close and the volume among a table's columns."""

import zlib
from functools import partial

import numpy as np

from fecc.errors import UnclearColumn, listing
from fecc.read.faults import Absent
from fecc.read.series.selection import Selection, TableIndex
from fecc.read.tables.cell_kinds import usual_kind
from fecc.read.tables.roles import Labels, column_labelled, given_column, pick
from fecc.read.tables.table import distinct

_SHORT = {"o": "open", "h": "high", "l": "low", "c": "close", "v": "volume"}
_FILLER = {"price", "px", "prc", "last", "trade"}
_OPENS, _CLOSES = {"open", "opening"}, {"close", "closing", "last"}
_WIDEST_USUAL_BAR = 0.2  # as a log return
_NOT_A_PRICE = {"time", "date", "prev", "previous", "change", "chg", "size", "volume", "qty", "interest", "pct"}
_ADJUSTED = {"adj", "adjusted"}
_FLAVOURS = _ADJUSTED | {"bid", "ask", "mid"}
_CONTRACT_LABELS = ("instrumentid", "contract", "contractcode", "contractmonth", "localsymbol", "expiry", "expiration")
PRICE_WORDS = {"open", "high", "low", "close", "volume", *_FILLER, *_ADJUSTED}


def _spelled_out(labels: Labels) -> Labels:
    """Spell out the labels O, H, L and C as prices if they all come together. Alone, they are tickers."""
    if {("o",), ("h",), ("l",), ("c",)} <= set(labels.values()):
        return {
            i: (_SHORT[label[0]],) if len(label) == 1 and label[0] in _SHORT else label for i, label in labels.items()
        }
    return labels


def is_plain(index: TableIndex) -> bool:
    """Tell whether the labels name quantities and not tickers, so that "Low" is not the ticker LOW."""
    return any(label and {"close", *_FILLER}.issuperset(label) for label in _spelled_out(index.labels).values())


def _by_position(index: TableIndex, selection: Selection) -> dict[str, int]:
    """Find the roles with no header: a price; a price and a volume; or open, high, low and close, if that fits."""
    columns = list(selection.labels)
    values = [index.numbers(i)[selection.rows] for i in columns[:4]]
    if len(columns) == 1:
        return {"close": columns[0]}
    if len(columns) == 2 and np.nansum(values[1] % 1) == 0 < np.nansum(values[0] % 1):
        return {"close": columns[0], "volume": columns[1]}
    if len(columns) >= 4:
        first, high, low, last = values
        outside = (high < np.maximum(first, last)) | (low > np.minimum(first, last))
        if np.median(np.diff(index.stamps.wall[selection.rows].view(np.int64))) < 0:
            first, last = first[::-1], last[::-1]
        onward, backward = np.nansum(np.abs(first[1:] - last[:-1])), np.nansum(np.abs(last[1:] - first[:-1]))
        if outside.mean() < 0.02 and onward <= backward:
            roles = {"open": columns[0], "close": columns[3]}
            if len(columns) > 4:
                roles["volume"] = columns[4]
            return roles
    raise UnclearColumn(
        f"{index.table.source} has no header, and its numbers are not open, high, low and close in that order. "
        "Give the columns' numbers, as in `columns: {open: 2, close: 5}`."
    )


def _close(index: TableIndex, labels: Labels, by_label: bool) -> int:
    """Find the column of closing prices. A raw close beats an adjusted one, and both beat a last or a bare price."""
    table = index.table
    for wanted, veto in (({"close", "closing"}, set()), ({"last"}, set()), (_FILLER, {"open", "high", "low"})):
        for unwanted in (_ADJUSTED, set()):
            fitting = {i: words for i, words in labels.items() if wanted.intersection(words)}
            found = pick(table, fitting, wanted | _FILLER, veto | unwanted | _NOT_A_PRICE, "close")
            if found is not None:
                return found
    numeric = [i for i in labels if by_label or usual_kind(table.sample[i]) == "number"]
    numeric = [i for i in numeric if {"volume", "vol"}.isdisjoint(labels[i])]
    if len(numeric) == 1 and (_NOT_A_PRICE | {"open", "high", "low"}).isdisjoint(labels[numeric[0]]):
        return numeric[0]
    raise Absent(
        f"{table.source}: no column holds closing prices. Set `columns: {{close: ..., open: ...}}`. {table.present()}"
    )


def _open(index: TableIndex, labels: Labels, close: int) -> int | None:
    """Find the open of the close's kind: an adjusted close must never meet a raw open, nor a bid an ask."""
    flavour = _FLAVOURS.intersection(labels[close])
    alike = {i: label for i, label in labels.items() if i != close and _FLAVOURS.intersection(label) == flavour}
    alike = {i: label for i, label in alike.items() if _OPENS.intersection(label)}
    return pick(index.table, alike, _OPENS | _FILLER, _NOT_A_PRICE, "open")


def _named_alike(labels: Labels, column: int) -> tuple[list[int], list[int]]:
    """Return the opens and the closes whose labels say the same as this column's, but for the role and any number."""

    def rest(i: int) -> set[str]:
        return {word for word in labels[i] if not word.isdecimal()} - _OPENS - _CLOSES - _FILLER

    alike = [i for i in labels if rest(i) == rest(column)]
    opens = [i for i in alike if _OPENS.intersection(labels[i])]
    closes = [i for i in alike if _CLOSES.intersection(labels[i]) and i not in opens]
    return opens, closes


def _lie_together(index: TableIndex, selection: Selection, one: int, other: int) -> bool:
    """Tell whether two columns are mostly as near to each other as a bar's open is to its close."""
    first, second = (index.numbers(i)[selection.rows] for i in (one, other))
    some = slice(None, None, len(first) // 1000 + 1)
    first, second = first[some], second[some]
    both = (first > 0) & (second > 0)
    return not both.any() or bool(np.median(np.abs(np.log(first[both] / second[both]))) < _WIDEST_USUAL_BAR)


def _partner(index: TableIndex, selection: Selection, labels: Labels, column: int) -> int | None:
    """Return the close of an open's bars, or the open of a close's. Sets of bars with equal labels pair in order."""
    if column not in labels:
        return None
    opens, closes = _named_alike(labels, column)
    peers, partners = (opens, closes) if column in opens else (closes, opens)
    if column not in peers or not partners:
        return None
    if len(opens) == len(closes):
        return partners[peers.index(column)]
    if len(partners) > 1:
        numeric = [i for i in partners if usual_kind(index.table.sample[i]) == "number"]
        partners = [i for i in numeric if _lie_together(index, selection, column, i)] or partners
    if len(partners) == 1:
        return partners[0]
    if len(opens) == 1:  # its bars have both a last price and a close
        return _close(index, {i: labels[i] for i in partners}, selection.by_label)
    raise UnclearColumn(
        f"{index.table.source} holds several sets of bars, and {index.table.name_of(column)} may belong with "
        f"{listing(map(index.table.name_of, partners))}. Choose with `columns: {{open: ..., close: ...}}`."
    )


def _open_and_close(index: TableIndex, selection: Selection, labels: Labels, given: dict[str, int]) -> dict[str, int]:
    """Complete the user's choice, so that the open and the close are those of the same bars."""
    if {"open", "close"} <= set(given):
        return given
    partner = partial(_partner, index, selection, labels)
    if "close" in given:
        close = given["close"]
        opens = partner(close)
        if opens is None and close in labels:
            opens = _open(index, labels, close)
    else:
        opens = given["open"] if "open" in given else _open(index, labels, _close(index, labels, selection.by_label))
        paired = None if opens is None else partner(opens)
        close = _close(index, labels, selection.by_label) if paired is None else paired
    if opens is None:
        return given | {"close": close}
    if not _lie_together(index, selection, opens, close):
        raise UnclearColumn(
            f"{index.table.source}: {index.table.name_of(opens)} and {index.table.name_of(close)} lie too far apart "
            "to be the open and the close of the same bars. Choose both with `columns: {open: ..., close: ...}`."
        )
    return given | {"open": opens, "close": close}


def price_columns(index: TableIndex, selection: Selection, name: str) -> dict[str, int]:
    """Return the columns of a ticker's close, and of its open and its volume if it has those."""
    table, labels = index.table, _spelled_out(selection.labels)
    chosen = {"close" if role == "value" else role: choice for role, choice in index.options.columns.items()}
    found: dict[str, int] = {
        r: given_column(table, chosen[r], f"columns: {r}", name) for r in ("open", "close", "volume") if r in chosen
    }
    if not any(table.labels):
        return found if "close" in found else _by_position(index, selection) | found
    found = _open_and_close(index, selection, labels, found)
    others = {i: label for i, label in labels.items() if i != found["close"]}
    volumes = [i for i, label in others.items() if {"volume", "vol", "tickvol", "size"}.intersection(label)]
    if not volumes:
        return found
    return {"volume": min(volumes, key=lambda i: len(others[i]))} | found


def contract_numbers(index: TableIndex) -> np.ndarray | None:
    """Return a number for each row's contract that is the same in every file, or None if no column names any."""
    table, choice = index.table, index.options.columns.get("contract")
    column = given_column(table, choice, "columns: contract") if choice else column_labelled(table, *_CONTRACT_LABELS)
    if column is None:
        return None
    cells, place = distinct(table.columns[column])
    return np.array([zlib.crc32(cell.encode()) if cell else np.nan for cell in cells], float)[place]
