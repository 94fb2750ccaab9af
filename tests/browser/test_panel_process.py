from playwright.sync_api import expect

from elicitation.rounds.lifecycle import draft_round, open_round
from elicitation.setup.panel.experts import NewExpert, add_experts
from elicitation.setup.study.lifecycle import create_study
from elicitation.studies.links import link_of
from tests.actions import stored, url
from tests.browser.steps import choice, press

FACTORS = ["Fatigue", "Noise", "Training"]


def submit(page):
    press(page, "Review your answers")
    press(page, "Submit answers")
    expect(page.get_by_role("link", name="See or change your answers").first).to_be_visible()


def start(page, expert):
    page.goto(link_of(expert))
    press(page, "Start")


def test_from_proposals_through_disagreement_and_a_follow_up_to_publication(
    signed_in, visitor, site, analyst
):
    study = create_study(analyst, "Night shift", "linear")
    experts = add_experts(study, [NewExpert(name) for name in ("Ana", "Ben", "Cy", "Dee")])
    desk, phone = signed_in(analyst), visitor(site, phone=True)
    press(desk, "Night shift")
    press(desk, "Factors")
    press(desk, "Ask the panel to propose some")
    press(desk, "Open the round")
    expect(desk.get_by_text("The round is open")).to_be_visible()
    for expert, lines in zip(
        experts, ["Tiredness\nNoise", "- fatigue\n- Training", "Noise\nCanteen", "Lighting"], strict=True
    ):
        start(phone, expert)
        phone.get_by_label("Factors, one on each line").fill(lines)
        submit(phone)

    press(desk, "Close the round")
    press(desk, "Next: Sort the proposals")
    for ticked, name, button in [
        (["Tiredness", "fatigue"], "Fatigue", "Accept the ticked"),
        (["Canteen"], "", "Dismiss"),
        (["Noise (2 experts)", "Training", "Lighting"], "", "Accept the ticked"),
    ]:
        for label in ticked:
            desk.get_by_label(label).check()
        desk.get_by_label("Merge or rename as").fill(name)
        with desk.expect_navigation():
            press(desk, button)
    expect(desk.get_by_text("4 factors so far")).to_be_visible()
    press(desk, "Have the panel shortlist them")
    press(desk, "Open the round")
    expect(desk.get_by_text("The round is open")).to_be_visible()
    for expert in experts:
        start(phone, expert)
        for factor in ["Lighting"] if expert.name == "Dee" else FACTORS:
            phone.get_by_label(factor).check()
        submit(phone)

    press(desk, "Close the round")
    press(desk, "Next: Make the cut")
    desk.get_by_label("Tick the top").fill("3")
    press(desk, "Move the cut")
    expect(desk.get_by_label("Lighting")).not_to_be_checked()
    press(desk, "Keep the ticked factors")
    press(desk, "Collect")
    expect(desk.get_by_role("heading", level=1)).to_contain_text("Marks Draft")
    press(desk, "Open the round")
    expect(desk.get_by_text("The round is open")).to_be_visible()
    for expert, marks in zip(experts, [[9, 6, 3], [8, 6, 4], [3, 6, 9], [4, 8, 6]], strict=True):
        start(phone, expert)
        for factor, mark in zip(FACTORS, marks, strict=True):
            choice(phone, factor, mark).check()
        if expert.name != "Dee":
            phone.get_by_text("Comment").first.click()
            phone.get_by_label("Comment on Fatigue").fill(
                "As I, Ana, said" if expert.name == "Ana" else "Long rotas"
            )
        submit(phone)

    press(desk, "Results")
    press(desk, "Run analysis")
    expect(desk.locator(".finding")).to_contain_text("do not agree enough")
    press(desk, "Follow up")
    desk.get_by_label("As I, Ana, said").uncheck()
    press(desk, "Open the follow-up round")
    expect(desk.get_by_text("It follows up round 3")).to_be_visible()
    for expert in experts:
        start(phone, expert)
        expect(phone.get_by_text("Long rotas").first).to_be_visible()
        expect(phone.locator("main")).not_to_contain_text("As I, Ana")
        if expert.name in ("Cy", "Dee"):
            choice(phone, "Fatigue", 10).check()
            choice(phone, "Training", 2).check()
        with phone.expect_navigation():
            press(phone, "Keep my last answers for the rest of this page")
        submit(phone)

    press(desk, "Results")
    press(desk, "Run analysis")
    expect(desk.locator(".finding")).to_contain_text(
        "The 4 experts agree on the order of the factors (W = 1.000"
    )
    # The first round's rank sums are 8, 7 and 9, so W was 12 × 2 / (16 × 24).
    expect(desk.get_by_role("row", name="Kendall's W")).to_contain_text("0.0621.000")
    expect(desk.get_by_alt_text("agreement by round")).not_to_have_js_property("naturalWidth", 0)
    expect(desk.locator(".firmness")).to_contain_text("Fatigue stays first whichever expert is left out")
    press(desk, "Publish")
    expect(desk.get_by_role("heading", name="Publish analysis 2")).to_be_visible()
    press(desk, "Publish")
    expect(desk.get_by_role("status")).to_have_text("Published.")


def test_an_estimate_is_saved_once_its_three_values_are_typed(visitor, site, study, experts, analyst):
    study.set_up(calibration=[{"key": "alarms", "text": "Alarms?", "unit": "", "true": 5, "is_log": False}])
    open_round(draft_round(study, "calibration"), analyst)
    phone = visitor(link_of(experts[0]), phone=True)
    press(phone, "Start")
    phone.get_by_label("Low").fill("2,5")
    phone.get_by_label("Middle").fill("4")
    expect(phone.locator("#autosave")).to_contain_text("not complete")
    phone.get_by_label("High").fill("3")
    expect(phone.locator("#autosave")).to_contain_text("larger than the one before")
    phone.get_by_label("High").fill("30")
    expect(phone.locator("#autosave")).to_have_attribute("data-state", "saved")
    assert stored(experts[0])["alarms"]["quantiles"] == [2.5, 4, 30]


def test_a_deadline_is_entered_and_shown_in_the_viewers_zone(signed_in, site, study, analyst):
    desk, year = signed_in(analyst, timezone_id="Asia/Tokyo"), study.created_at.year + 1
    for is_first in (True, False):
        desk.goto(site + url("rounds:schedule", study.pk, 1))
        if is_first:
            desk.get_by_label("Deadline").fill(f"{year}-03-01T17:00")
        press(desk, "Save")
        expect(desk.locator("main")).to_contain_text(f"Closes 1 Mar {year}, 17:00")
        assert study.rounds.get().deadline.hour == 8
