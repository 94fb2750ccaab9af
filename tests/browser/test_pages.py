"""No page has an axe finding, a script error or a policy violation, or scrolls sideways on a phone.

With SCREENSHOTS set to a folder, each is also saved there at both widths.
"""

import os
import re
from pathlib import Path

from axe_playwright_python.base import AXE_SCRIPT
from playwright.sync_api import expect

from tests.actions import url
from tests.browser import pages
from tests.browser.conftest import PHONE
from tests.browser.steps import faults
from tests.papers import ROOT

# It is shown only when Concord itself fails, and is laid out like the other error pages.
UNSEEN = {"500.html"}


def replay(tab, address, reply):
    """Only the document is replayed. Its styles, scripts and charts come from the live server."""
    tab.route(address, lambda route: route.fulfill(body=reply.content, headers=dict(reply.headers)), times=1)
    tab.goto(address)


def photograph(page, name):
    for size in ({"width": 1280, "height": 800}, PHONE):
        page.set_viewport_size(size)
        page.wait_for_timeout(150)
        page.wait_for_function("() => [...document.images].every((image) => image.complete)")
        page.screenshot(path=Path(os.environ["SCREENSHOTS"]) / f"{name}-{size['width']}.png", full_page=True)


def test_every_page_is_accessible_and_fits_a_phone(site, signed_in, as_, administrator, analyst, manager):
    desk, office = as_(analyst), as_(manager)
    shown = pages.distinct(
        [
            *pages.site_pages(as_(administrator), manager),
            *pages.empty_pages(desk, office, analyst, manager),
            *pages.unfinished_pages(desk, analyst),
            *pages.full_pages(desk, office, analyst, manager),
        ]
    )
    templates = {path.relative_to(ROOT / "templates").as_posix() for path in ROOT.glob("templates/**/*.html")}
    assert templates.difference(*(page.templates for page in shown)) == UNSEEN

    tab, found = signed_in(analyst, phone=True), {}
    tab.add_init_script(AXE_SCRIPT)
    for place, page in enumerate(shown):
        path = page.reply.wsgi_request.get_full_path()
        replay(tab, site + path, page.reply)
        if os.environ.get("SCREENSHOTS"):
            photograph(tab, re.sub(r"\W+", "-", f"{place:03} {page.state} {page.route}"))
        found[page.state, path] = faults(tab)
    assert {page: problems for page, problems in found.items() if problems} == {}


def test_the_api_can_be_browsed_with_nothing_from_elsewhere(visitor, site):
    page, fetched = visitor(site), []
    page.on("request", lambda request: fetched.append(request.url))
    page.goto(site + url("api_docs"))
    expect(page.get_by_text("/api/v1/studies/").first).to_be_visible()
    assert [address for address in fetched if not address.startswith((site, "data:"))] == []
