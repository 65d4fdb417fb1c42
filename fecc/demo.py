"""The demo's input files."""

import gzip

import numpy as np

from fecc.atomic import atomic
from fecc.bundled import EXAMPLES
from fecc.world.sessions import sessions_around
from fecc.world.times import DATE, MINUTE

DEMO_FILES = FLIGHTS, AIRPORTS, BARS = (
    "data/demo/flights.csv",
    "data/demo/airports.csv",
    "data/demo/synthetic-bars.csv.gz",
)
# How each made-up fund follows the market and a second factor.
_LOADINGS = {
    "SYN-BANK": (1.0, 0.1),
    "SYN-TECH": (0.9, -0.3),
    "SYN-OIL": (0.5, 0.9),
    "SYN-POWER": (0.2, 0.6),
    "SYN-GOLD": (-0.6, 0.2),
    "SYN-SOLO": (0.0, 0.0),
}


def flights() -> bytes:
    """Return the demo's CSV file of waiting flights."""
    return (EXAMPLES / "demo" / "flights.csv").read_bytes()


def airports() -> bytes:
    """Return the demo's CSV file of airport temperatures."""
    return (EXAMPLES / "demo" / "airports.csv").read_bytes()


def synthetic_bars() -> bytes:
    """Return a year of seeded minute bars as one long gzipped CSV table. Each day has a heavy-tailed volatility."""
    rng = np.random.default_rng(2024)
    year = np.array(["2024-01-05", "2024-12-20"], DATE)
    sessions = sessions_around("XNYS", *year)
    minutes = (sessions.close - sessions.open) // MINUTE
    starts = np.concatenate([first + MINUTE * np.arange(n) for first, n in zip(sessions.open, minutes, strict=True)])

    def returns() -> np.ndarray:
        return 2.5e-4 * np.repeat(1 + rng.pareto(3, len(minutes)), minutes) * rng.normal(size=len(starts))

    factors = np.array([returns(), returns()])
    stamps = np.datetime_as_string(starts, "s", "UTC")
    lines = ["# synthetic: The prices are simulated, and the tickers are made up.\nsymbol,timestamp,open,close\n"]
    for ticker, loadings in _LOADINGS.items():
        noise = returns() * (0.4 if any(loadings) else 1.0)
        prices = (100 * np.exp(np.cumsum(np.r_[0, loadings @ factors + noise]))).round(2).tolist()
        lines += [f"{ticker},{t},{a},{b}\n" for t, a, b in zip(stamps.tolist(), prices, prices[1:], strict=False)]
    return gzip.compress("".join(lines).encode(), 1, mtime=0)


def write_demo_files() -> None:
    """Write the demo's input files under data/demo/."""
    for path, content in {FLIGHTS: flights, AIRPORTS: airports, BARS: synthetic_bars}.items():
        with atomic(path) as part:
            part.write_bytes(content())
