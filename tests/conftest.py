import os
import socket
from pathlib import Path

import numpy as np
import pytest

SHARED = Path(__file__).resolve().parents[2] / "shared"


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Mark the slow tests. They start first, so that the workers finish together."""
    for item in items:
        if item.path.parent.name == "workflow" or {"browser", "shared", "folders"} & set(item.fixturenames):
            item.add_marker(pytest.mark.slow)
    items.sort(key=lambda item: (item.path.parent.name != "workflow", not item.get_closest_marker("slow")))


@pytest.fixture
def rng():
    return np.random.default_rng(20240527)


@pytest.fixture(scope="session")
def shared():
    """Real files that may not be copied into the project."""
    if not SHARED.is_dir():
        pytest.skip("there is no ../shared")
    return SHARED


@pytest.fixture(scope="session", autouse=True)
def no_real_service():
    """Every service points at a loopback port that we hold and never listen on, and the user's keys are hidden."""
    with socket.socket() as closed, pytest.MonkeyPatch.context() as patch:
        closed.bind(("127.0.0.1", 0))
        for name in ("CDSAPI_URL", "FECC_OPEN_METEO_URL", "FECC_ALPACA_URL"):
            patch.setenv(name, f"http://127.0.0.1:{closed.getsockname()[1]}")
        for name in ("CDSAPI_KEY", "APCA_API_KEY_ID", "APCA_API_SECRET_KEY", "SNAKEMAKE_PROFILE"):
            patch.delenv(name, raising=False)
        for name, value in {
            "CDSAPI_RC": os.devnull,
            "no_proxy": "*",
            "FECC_PATIENCE": "0.005",
            "MPLBACKEND": "agg",
        }.items():
            patch.setenv(name, value)
        yield


@pytest.fixture
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path
