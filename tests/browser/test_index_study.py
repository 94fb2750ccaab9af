import itertools
import re

from playwright.sync_api import expect

from elicitation.models import Expert
from elicitation.studies.links import link_of
from tests.browser.steps import choice, press
from tests.studies import fuzzy

INFLUENCE = {
    "Response time": 3,
    "Functional condition": 5,
    "Task complexity": 4,
    "Environment": 1,
    "Workplace": 2,
}


def analyse_and_publish(desk, finding):
    press(desk, "Results")
    press(desk, "Run analysis")
    expect(desk.locator(".finding")).to_contain_text(finding)
    press(desk, "Publish")
    expect(desk.get_by_role("heading", level=1)).to_contain_text("Publish analysis")
    press(desk, "Publish")
    expect(desk.get_by_role("status")).to_have_text("Published.")


def hold(desk, phone, fill):
    press(desk, "Collect")
    press(desk, "Open the round")
    expect(desk.get_by_text("The round is open")).to_be_visible()
    for expert in Expert.objects.all():
        phone.goto(link_of(expert))
        press(phone, "Start")
        fill()
        press(phone, "Review your answers")
        press(phone, "Submit answers")
        expect(phone.get_by_text("Your answers are submitted")).to_be_visible()
    press(desk, "Close the round")
    expect(desk.get_by_text("The round is closed")).to_be_visible()


def test_from_pairs_to_a_published_assessment(signed_in, visitor, site, analyst, manager):
    desk, phone = signed_in(analyst), visitor(site, phone=True)
    press(desk, "New study")
    desk.get_by_label("Title").fill("Operators")
    desk.get_by_label("control room template").check()
    press(desk, "Create study")
    press(desk, "Add a member")
    desk.get_by_label("Person").select_option(str(manager.pk))
    desk.get_by_label("Manager:").check()
    press(desk, "Add member")
    press(desk, "Panel")
    desk.get_by_label("Experts, one on each line").fill("Ana\nBen")
    press(desk, "Add experts")
    expect(desk.get_by_text("Added 2 experts")).to_be_visible()

    def compare():
        expect(phone.locator(".question").first).to_be_focused()
        for first, second in itertools.combinations(INFLUENCE.values(), 2):
            phone.keyboard.press("a" if first > second else "b")

    def mark():
        expect(phone.locator(".question")).to_have_count(8)
        for question in phone.locator("legend").all_inner_texts():
            choice(phone, question, 9).check()

    hold(desk, phone, compare)
    analyse_and_publish(desk, "u = 1.000")
    hold(desk, phone, mark)
    analyse_and_publish(desk, "Control desk is rated 9.00 out of 10: Very good.")

    press(desk, "Assess")
    press(desk, "New assessment")
    desk.get_by_label("Names or codes").fill("OP-7")
    press(desk, "Add subjects")
    press(desk, "Next: Assess")
    press(desk, "New assessment")
    desk.get_by_label("Subject").select_option(label="OP-7")
    desk.get_by_text("Or work it out from its steps").click()
    for label, value in {
        "Step 1: Latency": "2",
        "Step 1: Time per unit of information": "1",
        "Step 1: Units of information": "4",
        "Optimal time": "2",
        "Time limit": "5",
        "Functional condition": "2,5",
        "Task complexity": "1",
    }.items():
        desk.get_by_label(label, exact=True).fill(value)
    desk.get_by_label("only at times").check()
    desk.get_by_label("Level 2").check()
    desk.get_by_label("as the panel rated it").select_option("desk")
    press(desk, "Save and score")
    # Positions 2, 3, 2, 4 and 4 earn 41 of 75.
    expect(desk.locator(".finding")).to_contain_text(
        "The index is 0.547. One step up in Functional condition"
    )
    (office := signed_in(manager)).locator(".glance a").first.click()
    expect(office.locator("main")).to_contain_text(
        "Critical or insufficient: Response time and Task complexity."
    )


def test_a_manager_finds_a_workers_weakest_factor_in_three_clicks_and_acts_on_it(signed_in, analyst, manager):
    study = fuzzy(analyst, manager).study
    study.factors.update(sensitive=False)
    page = signed_in(manager)
    for name in (study.title, "Team 1", "Worker 3"):
        with page.expect_navigation():
            press(page, name)
    # Skill outweighs Rest about threefold, and its first factor weighs most and is voted no better.
    expect(page.get_by_text("Accuracy, Rest, Speed and")).to_contain_text(
        "cost the most points, and are too close"
    )
    assert len(re.findall(rb"/Type\s*/Page\b", page.pdf(format="A4"))) == 1

    page.get_by_role("link", name="Act Accuracy").click()
    page.get_by_label("What will be done?").fill("Practise with a mentor")
    page.get_by_label("Due").fill("2026-01-05")
    press(page, "Add the action")
    expect(page.get_by_text("The score lost on Accuracy was")).to_be_visible()
    press(page, "Dashboard")
    page.set_viewport_size({"width": 1280, "height": 800})
    for words in ("Needs attention", "Since the last assessment", "Practise with a mentor"):
        expect(page.get_by_text(words, exact=True)).to_be_in_viewport(ratio=1)
