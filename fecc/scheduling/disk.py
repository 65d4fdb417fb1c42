"""How much disk a large study's jobs will take, before they start."""

import os
import shutil
from collections.abc import Collection, Iterable, Mapping

from fecc.errors import CannotRun, FeccError
from fecc.messages import say
from fecc.study.plan import Plan

_WORTH_SAYING = 10**8  # bytes
_MATRICES, _CHANGE_MATRICES = 12.5, 9.5  # of 8 bytes a pair
_ROW_BYTES = 308  # of a CSV file
_SPREADSHEET_ROWS = 2**20 - 1  # below the header


def _sizes(plan: Plan) -> dict[str, int]:
    """Return the bytes that each rule writes. Empty cells and dropped days make the real files smaller."""
    study, series = plan.study, len(plan.roster.series)
    cells, periods = series * (series if study.pairs == "all" else 1), len(study.periods or ())
    matrices = _MATRICES if study.bootstrap in ("auto", 0) else _MATRICES + 2
    curves = 8 * series * plan.values if plan.is_length_known else 0
    return {
        "curves": curves,
        "margins": curves // 5,
        "correlation": int(8 * matrices) * cells,
        "change": int(8 * _CHANGE_MATRICES) * periods * cells,
        "pair_table": _ROW_BYTES * plan.pair_count * max(periods, 1),
        "curve_block": curves,
        "tile": int(4 * matrices) * cells * (plan.bands + 1) // plan.bands,
    }


def disk_need(plan: Plan, rules: Collection[str]) -> tuple[int, int]:
    """Return the bytes that these rules leave on the disk, and the most that they take on the way."""
    size = {rule: written if rule in rules else 0 for rule, written in _sizes(plan).items()}
    blocks, tiles = size.pop("curve_block"), size.pop("tile")
    kept = sum(size.values())
    return kept, max(kept, size["curves"] + blocks, kept - size["pair_table"] + tiles)


def _gb(size: int) -> str:
    return f"{size / 1e9:,.1f} GB"


def _say_long_table(plan: Plan) -> None:
    """Tell the user what a table of pairs costs if no spreadsheet can open it, and how to leave it out."""
    if plan.pair_count > _SPREADSHEET_ROWS:
        say(
            f"{plan.name}: correlation.csv will have up to {plan.pair_count:,} rows, which is more than a spreadsheet "
            f"opens, and it takes about {_gb(_ROW_BYTES * plan.pair_count)}. `pair_table: false` leaves it out, "
            "and correlation.nc has the same estimates."
        )


def _too_small(needed: int, room: int, large: list[tuple[Plan, Collection[str]]]) -> FeccError:
    """Return the error for a disk that is too small, with the keys that would make the run fit."""
    cures = ["Free some space"]
    without_tables = sum(disk_need(plan, set(rules) - {"pair_table"})[1] for plan, rules in large)
    if without_tables <= room:
        cures.append("set `pair_table: false`")
    without_pairs = sum(disk_need(plan, set(rules) & {"curve_block", "curves", "margins"})[1] for plan, rules in large)
    if without_pairs <= room and any(plan.study.pairs == "all" for plan, _ in large):
        cures.append("set `pairs: reference`")
    return CannotRun(
        f"The run needs about {_gb(needed)}, and the disk has room for {_gb(room)}. {', or '.join(cures)}. "
        "If many cells are empty, far less is needed: `check_disk: false` starts all the same."
    )


def check_disk(due: Mapping[str, tuple[Plan, Collection[str]]], replaced: Iterable[str]) -> None:
    """Say how much disk large studies take, and raise FeccError if they do not fit.

    `due` has each study's plan and the rules that will run. The files in `replaced` will make room.
    """
    needed, large = 0, [each for each in due.values() if disk_need(*each)[1] >= _WORTH_SAYING]
    for plan, rules in large:
        kept, most = disk_need(plan, rules)
        meanwhile = "" if _gb(most) == _gb(kept) else f", and {_gb(most)} while it runs"
        say(f"{plan.name}: up to {plan.pair_count:,} pairs. The results take about {_gb(kept)}{meanwhile}")
        if "pair_table" in rules:
            _say_long_table(plan)
        if plan.study.check_disk:
            needed += most
    free = shutil.disk_usage("results" if os.path.isdir("results") else ".").free
    if needed > (room := free + sum(os.path.getsize(path) for path in replaced if os.path.isfile(path))):
        raise _too_small(needed, room, large)
