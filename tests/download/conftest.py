from datetime import UTC, datetime, timedelta

import pytest
import time_machine
from stand_in import KEYS, StandIn


@pytest.fixture
def service(here, monkeypatch):
    with StandIn() as server:
        for name, value in (
            KEYS | dict.fromkeys(("CDSAPI_URL", "FECC_OPEN_METEO_URL", "FECC_ALPACA_URL"), server.url)
        ).items():
            monkeypatch.setenv(name, value)
        yield server
        server.shutdown()


@pytest.fixture
def clock():
    """A function that moves this process's clock on by so many days, from a Thursday morning."""
    with time_machine.travel(datetime(2024, 10, 10, 6, tzinfo=UTC)) as traveller:
        yield lambda days: traveller.shift(timedelta(days))
