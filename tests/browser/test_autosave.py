import pytest
from playwright.sync_api import expect

from elicitation.answering.responses import save_answers
from elicitation.rounds.lifecycle import close_round, open_round
from elicitation.setup.panel.experts import revoke_link
from tests.actions import link, stored
from tests.browser.steps import choice, press
from tests.papers import DISPATCHERS

FIRST, SECOND, *_ = DISPATCHERS


@pytest.fixture
def ana(site, experts, round_):
    return experts[0]


@pytest.fixture
def phone(visitor, site, ana):
    return visitor(site + link(ana, 1, 1), phone=True)


def expect_state(page, words):
    expect(page.locator("#autosave")).to_contain_text(words)


def cut_saving(page):
    page.route(
        "**/e/**", lambda route: route.abort() if route.request.method == "POST" else route.continue_()
    )


def test_each_answer_and_comment_is_saved_at_once(phone, ana, keys):
    choice(phone, FIRST, 8).check()
    phone.get_by_text("Comment").first.click()
    phone.get_by_label(f"Comment on {FIRST}").fill("Colours clash")
    expect_state(phone, "Saved")
    assert stored(ana) == {keys[0]: 8}
    phone.reload()
    expect(phone.get_by_label(f"Comment on {FIRST}")).to_have_value("Colours clash")


def test_an_answer_given_offline_is_saved_on_reconnecting(phone, ana, keys):
    phone.context.set_offline(True)
    choice(phone, FIRST, 8).check()
    expect_state(phone, "Offline")
    press(phone, "Review your answers")
    expect(choice(phone, FIRST, 8)).to_be_checked()
    assert stored(ana) == {}
    phone.context.set_offline(False)
    expect_state(phone, "Saved")
    assert stored(ana) == {keys[0]: 8}


def test_an_unsent_answer_survives_a_reload_and_a_closed_tab(phone, site, ana, keys):
    cut_saving(phone)
    choice(phone, FIRST, 8).check()
    expect_state(phone, "Offline")
    phone.reload()
    expect(choice(phone, FIRST, 8)).to_be_checked()
    later = phone.context.new_page()
    phone.close()
    later.goto(site + link(ana))
    expect(later.get_by_text("1 answered and saved")).to_be_visible()
    assert stored(ana) == {keys[0]: 8}


def test_submitting_while_a_save_is_in_flight_submits_when_it_lands(phone, site, ana, round_, keys):
    save_answers(round_, ana, dict.fromkeys(keys, 5), stamp=1)
    cut_saving(phone)
    choice(phone, FIRST, 8).check()
    expect_state(phone, "Offline")
    held = []
    review = phone.context.new_page()
    review.route("**/1/1/", lambda route: held.append(route))
    phone.close()
    review.goto(site + link(ana, 1, "review"))
    expect_state(review, "Saving")
    press(review, "Submit answers")
    held[0].continue_()
    expect(review.get_by_text("Your answers are submitted")).to_be_visible()
    assert stored(ana)[keys[0]] == 8


def test_a_late_save_from_another_device_gives_way_to_the_newer_answer(phone, visitor, ana, keys):
    cut_saving(phone)
    choice(phone, FIRST, 2).check()
    expect_state(phone, "Offline")
    laptop = visitor(phone.url)
    choice(laptop, FIRST, 9).check()
    expect_state(laptop, "Saved")
    phone.unroute("**/e/**")
    expect(choice(phone, FIRST, 9)).to_be_checked()
    assert stored(ana) == {keys[0]: 9}


def test_an_answer_refused_by_a_closed_round_is_saved_once_it_reopens(phone, ana, keys, round_, analyst):
    close_round(round_, round_.opened_by)
    choice(phone, SECOND, 4).check()
    expect_state(phone, "This round has closed")
    open_round(round_, analyst)
    press(phone, "Retry")
    expect_state(phone, "Saved")
    assert stored(ana) == {keys[1]: 4}


@pytest.mark.parametrize("script", [True, False])
def test_the_questionnaire_can_be_finished_by_keyboard_with_or_without_script(
    visitor, site, ana, keys, script
):
    page = visitor(site + link(ana, 1, 1), java_script_enabled=script)
    for key in ["Tab", "Tab", *["Tab", "ArrowRight", "ArrowRight", "Tab"] * 4, "Tab", "Enter"]:
        page.keyboard.press(key)
    expect(page.get_by_role("heading", name="Check your answers")).to_be_visible()
    page.get_by_role("button", name="Submit answers").press("Enter")
    expect(page.get_by_text("Your answers are submitted")).to_be_visible()
    assert stored(ana) == dict.fromkeys(keys, 3)


@pytest.mark.parametrize("is_reloaded", [False, True])
def test_nothing_stays_in_the_browser_once_it_is_acknowledged_or_the_link_is_dead(phone, ana, is_reloaded):
    choice(phone, FIRST, 8).check()
    expect_state(phone, "Saved")
    assert phone.evaluate("localStorage.length") == 0
    cut_saving(phone)
    choice(phone, SECOND, 3).check()
    expect_state(phone, "Offline")
    assert phone.evaluate("localStorage.length") == 1
    revoke_link(ana)
    if is_reloaded:
        phone.reload()
    else:
        phone.unroute("**/e/**")
    expect(phone.get_by_text("link does not work" if is_reloaded else "no longer works")).to_be_visible()
    assert phone.evaluate("localStorage.length") == 0
