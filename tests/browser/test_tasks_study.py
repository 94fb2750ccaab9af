"""An expert judges a task in each of the three ways on a phone."""

import re

import pytest
from playwright.sync_api import expect

from elicitation.methods.tasks.plan import Task
from elicitation.models import Expert
from elicitation.rounds.lifecycle import open_round
from tests.actions import link, run_of
from tests.browser.steps import press
from tests.studies import started


@pytest.fixture
def judge(site, visitor, analyst, manager):
    """Opens a round, and gives the expert's phone on the practice task, and a way to finish."""

    def start(way):
        study = started("tasks", analyst, manager, 1)
        study.set_up(tasks=[Task("pump", "Start the pump", "At night.", "Not in ten minutes.")], ways=[way])
        open_round(round_ := study.rounds.get(kind=way), analyst)
        phone = visitor(site + link(study.experts.get()), phone=True)
        press(phone, "Start")

        def finish():
            press(phone, "Review your answers")
            press(phone, "Submit answers")
            expect(phone.get_by_text("Your answers are submitted")).to_be_visible()
            return run_of(round_, analyst).result["tasks"]["pump"]["by_expert"]["1"]

        return phone, finish

    return start


def test_a_direct_estimate_is_read_back_after_a_practice(judge):
    phone, finish = judge("estimates")
    for is_practice in (True, False):
        for label, typed in (("Highest", "1 in 100"), ("Lowest", "1E-4"), ("Best", "0.1 %")):
            phone.get_by_role("textbox", name=label).fill(typed)
        expect(phone.locator("output")).to_have_text(
            [f"About 1 failure in {n} tries" for n in ("100", "10,000", "1,000")]
        )
        expect(phone.locator(".decades circle").last).to_have_attribute("cx", "50%")
        if is_practice:
            press(phone, "Check my practice answer")
            press(phone, "Start the real questions")
    assert finish() == pytest.approx(0.001)


@pytest.mark.parametrize("best", ["", "one in a lot"])
def test_an_unfinished_or_refused_estimate_survives_a_reload(judge, best):
    phone, finish = judge("estimates")
    phone.get_by_role("link", name="Skip the practice").click()
    typed = {"Highest": "1 in 100", "Lowest": "1E-4", "Best": best}
    for label, text in typed.items():
        phone.get_by_role("textbox", name=label).fill(text)
    expect(phone.locator("#autosave")).to_contain_text("Check your estimate" if best else "not complete")
    phone.reload()
    for label, text in typed.items():
        expect(phone.get_by_role("textbox", name=label)).to_have_value(text)
    expect(phone.locator("#autosave")).to_contain_text("Not saved")
    expect(phone.locator("output").first).to_have_text("About 1 failure in 100 tries")
    phone.get_by_role("textbox", name="Best").fill("0.002")
    expect(phone.locator("#autosave")).to_have_text(re.compile(r"^\s*Saved"))
    phone.reload()
    expect(phone.locator("#autosave")).not_to_contain_text("Not saved")
    assert finish() == pytest.approx(0.002)


def test_an_unfinished_estimate_leaves_the_browser_when_its_link_is_dead(judge):
    phone, _finish = judge("estimates")
    phone.get_by_role("link", name="Skip the practice").click()
    phone.get_by_role("textbox", name="Highest").fill("1 in 123")
    assert "1 in 123" in phone.evaluate("JSON.stringify(sessionStorage)")
    Expert.objects.update(link_key="")
    phone.reload()
    assert phone.evaluate("sessionStorage.length") == 0


def test_spar_h_takes_a_level_a_reason_and_one_tap_for_the_rest(judge):
    phone, finish = judge("spar-h")
    press(phone, "The rest are nominal")
    expect(phone.get_by_text("about 1 failure in 1,000 tries")).to_be_visible()
    press(phone, "Start the real questions")
    press(phone, "The task has no such part")
    press(phone, "Continue")
    phone.get_by_role("group", name="Stress").get_by_role("radio", name="Extreme").check()
    phone.get_by_label("Your reason: Stress").fill("Fire nearby")
    press(phone, "The rest are nominal")
    assert finish() == pytest.approx(0.005)


def test_a_heart_condition_is_found_by_search_and_survives_a_reload(judge):
    phone, finish = judge("heart")
    press(phone, "Skip the practice")
    phone.get_by_label("by procedure, with some checking").check()
    phone.get_by_label("Search the conditions").fill("new to the")
    expect(phone.get_by_role("combobox")).to_have_count(1)
    phone.get_by_role("combobox").select_option(label="40%")
    expect(phone.locator("#autosave")).to_have_attribute("data-state", "saved")
    phone.reload()
    expect(phone.get_by_role("combobox", name="Inexperience")).to_have_value("15:0.4")
    assert finish() == pytest.approx(0.003 * 1.8)
