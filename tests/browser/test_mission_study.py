from playwright.sync_api import expect

from elicitation.setup.study.lifecycle import create_study
from elicitation.studies.members import set_member
from tests.browser.steps import choice, press


def test_from_votes_by_link_to_a_published_reliability_and_a_diagnosis(signed_in, visitor, analyst, manager):
    set_member(create_study(analyst, "Isolation", "mission"), manager, "manager")
    desk = signed_in(analyst)
    press(desk, "Isolation")
    press(desk, "Edit the phases")
    desk.get_by_label("Phases in order").fill("Isolate\nVerify")
    press(desk, "Add phases")
    press(desk, "Set the dependence Verify")
    for question in ("same crew", "close in time", "same place", "new cues"):
        desk.get_by_role("group", name=question).get_by_label("Yes").check()
    press(desk, "Save")
    expect(desk.locator(".diagram")).to_contain_text("Complete dependence")
    press(desk, "Next: Stages")
    for row in (2, 3, 4):
        desk.get_by_label(f"{row}: Stage").fill("")
    press(desk, "Save")
    press(desk, "One of your own")
    desk.get_by_label("Name", exact=True).fill("Lighting")
    desk.get_by_label("Voted by the panel").check()
    desk.get_by_label("2: Level").fill("Dark")
    desk.get_by_label("2: Multiplier").fill("10")
    press(desk, "Save")
    expect(desk.locator(".diagram .psf")).to_have_count(2)
    press(desk, "Next: Panel")
    desk.get_by_label("Experts, one on each line").fill("Ana\nBen\nCy")
    press(desk, "Add experts")
    press(desk, "Next: Collect")
    press(desk, "Open the round")

    for name in ("Ana", "Ben", "Cy"):
        phone = visitor(desk.get_by_label(f"Link for {name}").input_value(), phone=True)
        press(phone, "Start")
        choice(phone, "Nominal", "Certain 85–100%").check()
        dark = phone.get_by_role("group", name="Dark", exact=True)
        if name != "Ben":
            dark.get_by_label("Impossible").check()
        else:
            dark.get_by_label("My own numbers").check()
            for label, value in {"Lowest": "1 in 100", "Best guess": "2%", "Highest": "0.1"}.items():
                dark.get_by_label(label).fill(value)
            expect(phone.locator("#autosave")).to_have_attribute("data-state", "saved")
            phone.reload()
            expect(dark.get_by_label("Lowest")).to_have_value("1 in 100")
        press(phone, "Review your answers")
        press(phone, "Submit answers")
        expect(phone.get_by_text("Your answers are submitted")).to_be_visible()

    press(desk, "Results")
    press(desk, "Run analysis")
    press(desk, "Publish")
    expect(desk.get_by_role("heading", name="Publish analysis 1")).to_be_visible()
    press(desk, "Publish")
    expect(desk.get_by_role("status")).to_have_text("Published.")

    # All votes on Dark reduce to 0.0375, and complete dependence makes the second phase repeat the first.
    dark_and_failed = 0.0375 * 0.1 / 1.09
    failure = 0.9625 * 0.01 + dark_and_failed
    office = signed_in(manager)
    press(office, "Isolation")
    press(office, "Full result Isolation")
    expect(office.locator(".finding")).to_contain_text(f"reliability is {1 - failure:.4f} (95% interval")
    with office.expect_download() as download:
        press(office, "Download XDSL for pyAgrum")
    assert download.value.suggested_filename == "isolation-1-pyagrum.xdsl"
    press(office, "Diagnose a failure")
    office.get_by_label("What failed").select_option(label="Verify failed")
    press(office, "Diagnose")
    expect(office.locator(".finding")).to_contain_text(
        f"“Dark” rises from 0.0375 to {dark_and_failed / failure:.3f}"
    )
    press(office, "Analysis 1: Mission reliability")
    press(office, "Try a what-if")
    press(office, "Lighting: Nominal")
    expect(office.locator(".finding")).to_contain_text("would be 0.9900")
    office.reload()
    expect(office.locator(".finding")).to_contain_text("would be 0.9900")
