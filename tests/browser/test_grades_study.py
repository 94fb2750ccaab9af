import re

from playwright.sync_api import expect

from tests.browser.steps import choice, press


def answer_pair(page, pair, side, strength):
    page.get_by_role("group", name=pair).get_by_role(
        "radio", name=re.compile(f"{side}, .* {strength}×")
    ).click()


def test_from_pairs_with_a_corrected_contradiction_to_a_published_grade(signed_in, visitor, analyst, manager):
    desk = signed_in(analyst)
    press(desk, "New study")
    desk.get_by_label("Title").fill("Face crew")
    desk.get_by_label("Fuzzy evaluation: blank").check()
    press(desk, "Create study")
    press(desk, "Add a member")
    desk.get_by_label("Person").select_option(label="Mona (mona@example.org)")
    desk.get_by_label("Manager:").check()
    press(desk, "Add member")
    press(desk, "Factors")
    desk.get_by_label("Factors, one on each line").fill("Skill\n  Accuracy\n  Speed\n  Care\nRest")
    press(desk, "Add factors")
    press(desk, "Next: Weights")
    press(desk, "Type them in Top level")
    desk.get_by_label("Skill: Weight").fill("70%")
    desk.get_by_label("Rest: Weight").fill("0,3")
    press(desk, "Use these weights")
    press(desk, "Keep these, then Grades")
    press(desk, "Save, then Panel")
    desk.get_by_label("Experts, one on each line").fill("Ana\nBen")
    press(desk, "Add experts")
    press(desk, "Next: Subjects")
    desk.get_by_label("Names or codes").fill("W-1\tNorth\nW-2\tSouth")
    press(desk, "Add subjects")
    press(desk, "Next: Assignments")
    for label in ("Ana", "Ben", "North"):
        desk.get_by_label(label).check()
    press(desk, "Assign")
    press(desk, "Next: Collect")
    press(desk, "Open the round")
    links = [desk.get_by_label(f"Link for {name}").input_value() for name in ("Ana", "Ben")]

    ana = visitor(links[0], phone=True)
    press(ana, "Start")
    expect(ana.locator(":checked")).to_have_count(0)
    answer_pair(ana, "Accuracy or Speed?", "Accuracy", 2)
    answer_pair(ana, "Accuracy or Care?", "Care", 3)
    answer_pair(ana, "Speed or Care?", "Speed", 2)
    fault = ana.get_by_role("listitem").filter(has_text="You said: Care outweighs Accuracy moderately (3×)")
    expect(fault).to_contain_text("better: Accuracy outweighs Care moderately to strongly (4×)")
    fault.get_by_role("button", name="Use the suggestion").click()
    expect(ana.get_by_text("Your answers fit together")).to_be_visible()
    expect(ana.get_by_role("row", name="Accuracy")).to_contain_text("57%")
    press(ana, "Continue")
    press(ana, "Submit answers")

    ben = visitor(links[1])
    press(ben, "Start")
    expect(ben.locator(".question").first).to_be_focused()
    ben.keyboard.type("a2a4a2\n")
    expect(ben.get_by_role("link", name="Continue")).to_be_focused()
    ben.keyboard.press("Enter")
    press(ben, "Submit answers")
    for page in (ana, ben):
        expect(page.get_by_text("Your answers are submitted")).to_be_visible()

    press(desk, "Close the round")
    press(desk, "Next: Analyse")
    press(desk, "Run analysis")
    expect(desk.locator(".finding")).to_contain_text("Accuracy weighs most (0.400)")  # 0.7 × 4/7
    press(desk, "Collect")
    press(desk, "Open the round")
    expect(desk.get_by_text("The round is open")).to_be_visible()

    ana.reload()
    press(ana, "Start")
    for factor, grade in {"Accuracy": "Excellent", "Speed": "Good", "Care": "Good", "Rest": "Medium"}.items():
        choice(ana, factor, grade).check()
    press(ana, "Review your answers")
    expect(ana.locator("main")).to_contain_text("1 of 1 done")
    expect(ana.locator("main")).not_to_contain_text("W-2")
    press(ana, "Submit answers")
    ben.reload()
    press(ben, "Start")
    expect(ben.locator(".question").first).to_be_focused()
    ben.keyboard.type("2202\n")
    press(ben, "Submit answers")
    for page in (ana, ben):
        expect(page.get_by_text("Your answers are submitted")).to_be_visible()

    press(desk, "Results")
    press(desk, "Run analysis")
    press(desk, "Publish")
    expect(desk.get_by_role("heading", name="Publish analysis 2")).to_be_visible()
    desk.get_by_label("Why do you publish it all the same?").fill("Two experts cannot show agreement.")
    press(desk, "Publish")
    expect(desk.get_by_role("status")).to_have_text("Published.")
    office = signed_in(manager)
    press(office, "Face crew")
    press(office, "W-1")
    # 0.4 × 92.5 + 0.2 × 85 + 0.1 × 85 + 0.3 × 77.5
    expect(office.locator(".finding")).to_contain_text("with a score of 85.75")
    expect(office.locator(".firmness").first).to_contain_text(
        "This grade is not firm: it could also be Good."
    )
    expect(office.get_by_text("only analysts see them by factor")).to_be_visible()
    desk.goto(office.url)
    expect(desk.get_by_text("largest share of the votes is for “Good”")).to_be_visible()
