"""The days that a study dropped or found suspect, as its page lists them."""

from collections import defaultdict
from typing import Any

import numpy as np
import pandas as pd

from fecc.curves.series_days import GAP, REASONS
from fecc.errors import joined, listing
from fecc.results.findings import Findings
from fecc.world.times import DATE

_MOST_LISTS = 100
_MOST_RUNS = 20_000  # of consecutive dates, on the whole page


def _who(found: Findings, names: list[str]) -> str:
    return "all series" if len(names) == len(found.names) else joined(names, 8)


def _reason(found: Findings, reason: str) -> str:
    """Return a reason as the page gives it, which for a gap is with the limit."""
    limit = found.curves["dropped_reason"].attrs.get("max_gap")
    return f"a gap longer than `max_gap`, which is {limit}" if reason == REASONS[GAP] and limit else reason


def _dates(days: np.ndarray, most: int) -> str:
    """Return dates in words, with consecutive ones as one range. Those beyond `most` ranges are only counted."""
    runs = np.split(days, np.flatnonzero(np.diff(days).astype(int) > 1) + 1)
    words = ", ".join(str(run[0]) if len(run) == 1 else f"{run[0]} to {run[-1]}" for run in runs[:most])
    if rest := sum(map(len, runs[most:])):
        return f"{words}, and {rest:,} more in dropped_days.csv"
    return words


def _dropped(found: Findings) -> pd.DataFrame:
    return pd.DataFrame({name: found.curves[f"dropped_{name}"].values for name in ("series", "day", "reason")})


def dropped_by_reason(found: Findings) -> list[dict[str, Any]]:
    """Return a row for each reason why days were dropped, with the number of dates and the series."""
    return [
        {
            "reason": _reason(found, str(reason)),
            "count": group["day"].nunique(),
            "who": _who(found, list(group["series"].unique())),
        }
        for reason, group in _dropped(found).groupby("reason")
    ]


def dropped_by_series(found: Findings) -> dict[str, Any]:
    """Return each series' dropped days by reason, the most first. Series that lost just the same share one list."""
    dropped = _dropped(found)
    days, reasons = dropped["day"].to_numpy(DATE), dropped["reason"].to_numpy(str)
    rows_of = dropped.groupby("series", sort=False).indices
    alike = defaultdict(list)
    for name, rows in rows_of.items():
        alike[hash((days[rows].tobytes(), reasons[rows].tobytes()))].append(str(name))
    shown = sorted(alike.values(), key=lambda names: -len(rows_of[names[0]]))[:_MOST_LISTS]

    def listed(names: list[str]) -> dict[str, Any]:
        rows = rows_of[names[0]]
        lost = {reason: days[rows][reasons[rows] == reason] for reason in np.unique(reasons[rows])}
        most = _MOST_RUNS // (len(shown) * len(lost))
        by_reason = [(_reason(found, reason), len(own), _dates(own, most)) for reason, own in lost.items()]
        return {"who": _who(found, names), "count": len(rows), "reasons": by_reason}

    return {"lists": list(map(listed, shown)), "unlisted": len(rows_of) - sum(map(len, shown))}


def suspects_by_check(found: Findings) -> list[dict[str, Any]]:
    """Return a row for each check that flagged values, with its series and dates."""
    table = pd.DataFrame({name: found.curves[f"suspect_{name}"].values for name in ("check", "series", "day", "rows")})
    return [
        {
            "check": check,
            "count": int(group["rows"].sum()),
            "who": listing(group["series"].unique(), 6),
            "days": listing(np.unique(group["day"].to_numpy(DATE)), 20),
        }
        for check, group in table.groupby("check")
    ]
