import os
import shutil
import socket
from pathlib import Path

import numpy as np
import pytest
from samples import blank_figure
from stand_in import KEYS, StandIn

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


@pytest.fixture(scope="module")
def chromium():
    if not (program := next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)):
        pytest.skip("there is no Chromium")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        quiet = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
        yield playwright.chromium.launch(executable_path=program, args=quiet)


@pytest.fixture
def browser(chromium):
    page, trouble = chromium.new_page(viewport={"width": 375, "height": 700}), []
    for event in ("console", "pageerror", "dialog"):
        page.on(event, lambda what: trouble.append(what))
    page.on("request", lambda request: request.url.startswith(("file:", "data:")) or trouble.append(request.url))
    yield page
    page.close()
    assert not trouble


@pytest.fixture
def no_images(monkeypatch):
    """Drawing takes seconds, which a test of words, colours and file names can spare. Each figure is left blank."""
    monkeypatch.setattr("fecc.plots.gallery._drawn", blank_figure)


@pytest.fixture
def service(here, monkeypatch):
    with StandIn() as server:
        for name, value in (
            KEYS | dict.fromkeys(("CDSAPI_URL", "FECC_OPEN_METEO_URL", "FECC_ALPACA_URL"), server.url)
        ).items():
            monkeypatch.setenv(name, value)
        yield server
        server.shutdown()
