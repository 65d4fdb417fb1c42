import pytest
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
