"""What people do on a page."""

from axe_playwright_python.sync_playwright import Axe


def press(page, name):
    """Click the button or link with this name."""
    page.get_by_role("button", name=name, exact=True).or_(
        page.get_by_role("link", name=name, exact=True)
    ).first.click()
    page.wait_for_load_state()


def choice(page, question, answer):
    return page.get_by_role("group", name=question, exact=True).get_by_role(
        "radio", name=str(answer), exact=True
    )


def faults(page):
    """Accessibility findings, and any sideways scrolling."""
    page.evaluate("document.querySelectorAll('main details').forEach(details => details.open = true)")
    found = [
        f"{violation['id']}: {violation['nodes'][0]['html'][:120]}"
        for violation in Axe().run(page).response["violations"]
    ]
    if page.evaluate("document.documentElement.scrollWidth > innerWidth"):
        found.append("scrolls sideways")
    return found
