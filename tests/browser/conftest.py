import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from playwright.sync_api import Error, expect, sync_playwright

from tests.actions import PASSWORD

PHONE = {"width": 360, "height": 740}
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
# Without a screen, emulating a graphics card and a process for each site only costs time.
LIGHT = [
    "--disable-gpu",
    "--disable-software-rasterizer",
    "--in-process-gpu",
    "--disable-site-isolation-trials",
]

expect.set_options(timeout=15_000)
# Playwright's event loop shares the tests' thread, which Django would take for async code.
os.environ["DJANGO_ALLOW_ASYNC_UNSAFE"] = "true"


def find_chromium(playwright):
    # The shell is the same engine without the browser around it, and far quicker to open a page in.
    for name in ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome"):
        if path := shutil.which(name):
            return path
    if not Path(playwright.chromium.executable_path).exists():
        install = [sys.executable, "-m", "playwright", "install", "--no-shell", "chromium"]
        subprocess.run(install, capture_output=True, timeout=600, check=True)
    return playwright.chromium.executable_path


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        try:
            browser = playwright.chromium.launch(
                executable_path=find_chromium(playwright), args=[*QUIET, *LIGHT]
            )
        except (Error, subprocess.SubprocessError) as error:
            give_up = pytest.fail if os.environ.get("CI") else pytest.skip
            give_up(
                "Browser tests need Chromium. Put it on PATH (apt install chromium), or run "
                f"`.venv/bin/playwright install --with-deps chromium`. ({str(error).splitlines()[0]})"
            )
        yield browser
        browser.close()


@pytest.fixture
def visitor(browser):
    """Open a page in a browser of its own. Any script error or policy violation fails the test."""
    contexts, problems = [], []

    def note(message):
        if message.type == "error" and "Failed to load resource" not in message.text:
            problems.append(message.text)

    def visit(url, *, phone=False, **options):
        contexts.append(browser.new_context(**({"viewport": PHONE} if phone else {}), **options))
        contexts[-1].on("console", note)
        contexts[-1].on("weberror", lambda error: problems.append(str(error.error)))
        page = contexts[-1].new_page()
        page.goto(url)
        return page

    yield visit
    for context in contexts:
        context.close()
    assert problems == []


@pytest.fixture
def site(live_server, settings):
    settings.PUBLIC_URL = live_server.url
    return live_server.url


@pytest.fixture
def signed_in(visitor, site):
    def sign_in(user, **options):
        page = visitor(site, **options)
        page.get_by_label("Email address").fill(user.email)
        page.get_by_label("Password").fill(PASSWORD)
        page.get_by_role("button", name="Sign in").click()
        expect(page.get_by_role("heading", level=1)).not_to_have_text("Sign in")
        return page

    return sign_in
