"""What people do on a page."""

from axe_playwright_python.base import AXE_SCRIPT

# Only the findings leave the page: axe's whole report takes longer to send than to make.
FAULTS = """async () => {
  document.querySelectorAll("main details").forEach((details) => (details.open = true));
  const { violations } = await axe.run({ resultTypes: ["violations"] });
  const found = violations.map(({ id, nodes }) => `${id}: ${nodes[0].html.slice(0, 120)}`);
  return document.documentElement.scrollWidth > innerWidth ? [...found, "scrolls sideways"] : found;
}"""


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
    if not page.evaluate("'axe' in window"):
        page.evaluate(AXE_SCRIPT)
    return page.evaluate(FAULTS)
