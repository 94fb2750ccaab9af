from playwright.sync_api import expect

from tests.actions import url
from tests.browser.steps import press


def test_leaving_a_form_asks_first_only_while_something_typed_is_unsaved(site, signed_in, analyst, study):
    desk, asked = signed_in(analyst), []
    desk.on("dialog", lambda dialog: (asked.append(dialog.type), dialog.dismiss()))
    desk.goto(site + url("factors:list", study.pk))
    typed = desk.get_by_label("Factors, one on each line")
    typed.press_sequentially("Glare")
    with desk.expect_event("dialog"):
        desk.get_by_role("link", name="Overview").click(no_wait_after=True)
    expect(typed).to_have_value("Glare")

    press(desk, "Add factors")
    expect(desk.get_by_role("link", name="Edit Glare")).to_be_visible()
    press(desk, "Overview")
    expect(desk).to_have_url(site + url("overview:study", study.pk))
    assert asked == ["beforeunload"]
