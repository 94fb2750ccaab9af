"""How few steps the main jobs take, and that no questionnaire needs a mouse or a script."""

import pytest
from playwright.sync_api import expect

from elicitation.questionnaires.base import questions_of
from elicitation.rounds.lifecycle import close_round, draft_round, open_round
from elicitation.studies.links import link_of
from tests.browser.steps import choice, faults, press
from tests.conftest import PANEL
from tests.papers import EXAMPLES
from tests.studies import fuzzy, index, mission, process

# What the element in focus needs: a key or text, and nothing where Tab should just go on.
NEEDED = """() => {
  const focused = document.activeElement, question = focused.closest(".question");
  if (focused.textContent === "Change my answers") return "";
  if (focused.matches(".primary") || focused.textContent.startsWith("Keep my answers")) return "Enter";
  if (!question || !focused.name || focused.name.startsWith("c-")) return "";
  const group = [...question.querySelectorAll(`[name="${focused.name}"]`)];
  if (focused.matches("[type=radio], [type=checkbox]")) return group.some((i) => i.checked) ? "" : "Space";
  return focused.value ? "" : String(group.indexOf(focused) + 1);
}"""


def pages_shown(page):
    """The page that is open counts as the first."""
    titles = [page.title()]
    page.on("load", lambda: titles.append(page.url))
    return titles


def test_an_open_round_is_five_pages_from_signing_in_and_an_answer_two_taps_from_a_link(
    signed_in, visitor, analyst
):
    desk = signed_in(analyst)
    desk.wait_for_load_state()
    shown = pages_shown(desk)
    press(desk, "New study")
    desk.get_by_label("Title").fill("Dispatchers")
    desk.get_by_label("dispatcher template").check()
    desk.get_by_label("Experts, one on each line").fill("\n".join(PANEL))
    for name in ("Create study", "Preview and open", "Open the round"):
        press(desk, name)
    expect(desk.get_by_label("Link for")).to_have_count(7)
    assert len(shown) <= 5
    phone = visitor(desk.get_by_label("Link for").first.input_value(), phone=True)
    press(phone, "Start")
    choice(phone, "Information coding", 8).check()
    expect(phone.locator("#autosave")).to_have_attribute("data-state", "saved")


def test_a_spreadsheet_of_marks_is_a_result_in_four_pages(signed_in, analyst):
    desk = signed_in(analyst, phone=True)
    press(desk, "Start from a table of marks")
    shown = pages_shown(desk)
    desk.get_by_label("Title").fill("Last year")
    desk.get_by_label("File", exact=True).set_input_files(EXAMPLES / "dispatchers.csv")
    press(desk, "Preview")
    expect(desk.locator(".finding")).to_contain_text("Experts: 7")
    assert faults(desk) == []
    for name in ("Save", "Run analysis"):
        press(desk, name)
    expect(desk.locator(".finding")).to_contain_text("W = 0.569")
    assert len(shown) <= 4


@pytest.mark.parametrize("has_script", [True, False])
@pytest.mark.parametrize("build", [process, fuzzy, index, mission])
def test_every_questionnaire_can_be_finished_by_keyboard(visitor, site, analyst, manager, build, has_script):
    study = build(analyst, manager, 1).study
    expert, page = study.experts.get(), visitor(site, java_script_enabled=has_script)
    for earlier in study.rounds.all():
        close_round(earlier, analyst)
    for kind in dict.fromkeys(study.rounds.values_list("kind", flat=True)):
        open_round(round_ := draft_round(study, kind), analyst)
        page.goto(link_of(expert))
        for _ in range(400):
            if (needed := page.evaluate(NEEDED)) == "Enter":
                with page.expect_navigation():
                    page.keyboard.press("Enter")
                if page.url == link_of(expert):
                    break
            else:
                page.keyboard.press(needed or "Tab")
        answers = round_.responses.get(submitted_at__isnull=False).answers
        assert answers.filter(value__isnull=False).count() == questions_of(round_).size(1), kind
        close_round(round_, analyst)
