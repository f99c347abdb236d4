"""A real browser. Without one the tests that need it are skipped, unless MRP_REQUIRE_BROWSER=1."""

import os
import shutil
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright

import mrp
from tests.reporting.html.reader import Reader
from tests.reporting.html.workshop import workshop

NO_BROWSER = (
    "No browser for the page's tests. Put chromium on the PATH, or run `playwright install chromium`."
)


@pytest.fixture(scope="package")
def browser():
    with sync_playwright() as playwright:
        path = shutil.which("chromium") or playwright.chromium.executable_path
        if not Path(path).exists():
            give_up = pytest.fail if os.environ.get("MRP_REQUIRE_BROWSER") == "1" else pytest.skip
            give_up(NO_BROWSER)
        with playwright.chromium.launch(executable_path=path) as chromium:
            yield chromium


@pytest.fixture(scope="package")
def window(browser):
    return Reader(browser.new_page())


@pytest.fixture
def reader(window):
    """Every test also proves that the page logged nothing and loaded nothing."""
    window.start_afresh()
    yield window
    assert window.complaints == []


@pytest.fixture(scope="package")
def workshop_page(tmp_path_factory):
    path = tmp_path_factory.mktemp("page") / "plan.html"
    mrp.save(mrp.plan(workshop()), path)
    return path


@pytest.fixture
def page_of(tmp_path):
    def write(plan, **options):
        mrp.save(plan, tmp_path / "plan.html", **options)
        return tmp_path / "plan.html"

    return write
