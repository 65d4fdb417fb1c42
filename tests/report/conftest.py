import shutil

import pytest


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
    """Drawing a page's figures takes seconds, which a test of its words and colours can spare."""
    monkeypatch.setattr("fecc.report.study_page.drawn_images", lambda figures, pattern: [])
