import pytest
from playwright.sync_api import expect

from tests.actions import link, url
from tests.browser.steps import faults
from tests.routes import paths_of
from tests.studies import BUILDERS

# Pages that every method shares are checked once.
DIFFER_BY_METHOD = {
    "overview:study",
    "factors:list",
    "runs:list",
    "runs:detail",
    "scoring:enter",
    "dashboard:assessment",
}
visited = set()


def faults_on(page, site, paths):
    found = {}
    for path in paths:
        page.goto(site + path)
        found[path] = faults(page)
    return {path: problems for path, problems in found.items() if problems}


def test_the_sites_own_pages_are_accessible_and_fit_a_phone(site, signed_in, administrator):
    paths = [
        "/",
        "/nowhere/",
        url("accounts:people"),
        url("studies:create"),
        url("accounts:change_password"),
        url("accounts:tokens"),
        url("import"),
        url("studies:from_marks"),
    ]
    assert faults_on(signed_in(administrator, phone=True), site, paths) == {}


@pytest.mark.parametrize("build", BUILDERS)
def test_a_studys_pages_are_accessible_and_fit_a_phone(
    site, signed_in, desk, client, analyst, manager, build
):
    built, paths = build(analyst, manager), ["/", "/dashboard/"]
    for name, path in paths_of(built):
        reply = desk.get(path)
        is_page = reply.status_code == 200 and b"<html" in reply.content
        if is_page and (name in DIFFER_BY_METHOD or name not in visited):
            visited.add(name)
            paths.append(path)
    expert = built.study.experts.first()
    ends = ["review", *built.values["page"], *(f"{page}/check" for page in built.values["page"])]
    answering = [
        link(expert),
        *(link(expert, number, end) for number in built.values["number"] for end in ends),
    ]
    paths += [path for path in answering if client.get(path).status_code == 200]
    assert faults_on(signed_in(analyst, phone=True), site, paths) == {}


def test_the_api_can_be_browsed_with_nothing_from_elsewhere(visitor, site):
    page, fetched = visitor(site), []
    page.on("request", lambda request: fetched.append(request.url))
    page.goto(site + url("api_docs"))
    expect(page.get_by_text("/api/v1/studies/").first).to_be_visible()
    assert [address for address in fetched if not address.startswith((site, "data:"))] == []
