from xml.etree import ElementTree

from elicitation.answering.responses import Skip
from elicitation.rounds.lifecycle import open_round
from tests.actions import answer, run_of, text, url


def result(desk, round_, analyst):
    return text(desk.get(run_of(round_, analyst).get_absolute_url()))


def test_the_page_tells_the_whole_dispatcher_result(desk, run):
    page = text(desk.get(run.get_absolute_url()))
    for words in (
        "The 7 experts agree on the order of the factors (W = 0.569, p = 0.0030).",
        "P = 0.280 F 1 + 0.278 F 2 + 0.251 F 3 + 0.191 F 4",
        "χ² test 11.95 The traditional test, which only approximates: p = 0.0075. It passes above 7.81, on 3",
        "The marks differ most on Controls",
        "Fay Zhang is furthest from the others' order",
        "Information coding 8 (2.5) 10 (1)",
        "Ben Müller 1.47",
        "accuracy: an expert who is alone in being right scores low",
        "Coefficients k in iteration 2",
        "W = 0.584 with df = 6",
    ):
        assert words in page


def test_marks_stay_with_their_factor_after_reordering_renaming_and_deleting(
    desk, study, round_, experts, keys, analyst
):
    answer(round_, experts[0], [9, 2, 5, 4])
    desk.post(url("factors:move", study.pk, keys[0]), {"direction": "down"})
    desk.post(url("factors:edit", study.pk, keys[0]), {"name": "Renamed"})
    desk.post(url("factors:delete", study.pk, keys[1]))
    page = result(desk, round_, analyst)
    assert "Information coding 0.450 9.00" in page
    assert "Education and training 0.100 2.00" in page


def test_a_removed_experts_figures_stay_in_the_run(desk, study, run):
    desk.post(url("panel:remove", study.pk, 2))
    page = text(desk.get(run.get_absolute_url()))
    assert "Expert 2 (removed) 1.47" in page
    assert "Ben Müller 1.47" not in page


def test_identical_marks_and_unmarked_factors_are_explained(desk, round_, experts, analyst):
    for expert in experts[:3]:
        answer(round_, expert, [7, 7, 7, Skip.SKIP])
    page = result(desk, round_, analyst)
    assert "Agreement cannot be tested, because no expert marked any factor above another" in page
    assert "Control panel layout No data" in page
    assert not {"nan", "None"} & set(page.split())


def test_names_stay_plain_text_in_pages_and_charts(desk, study, experts, analyst):
    names = ["=1+1", "<b>x</b>", "$5 to $9", "疲劳"]
    for factor, name in zip(study.factors.all(), names, strict=True):
        factor.name = name
        factor.save()
    open_round(round_ := study.rounds.get(), analyst)
    answer(round_, experts[0], [9, 8, 7, 6])
    page = desk.get(run_of(round_, analyst).get_absolute_url())
    assert "<b>x" not in page.text
    assert all(name in text(page) for name in names)
    chart = ElementTree.fromstring(desk.get(url("runs:chart", study.pk, 1, "weights")).content)
    assert [label.text for label in chart.findall(".//{*}text")][1::2] == names
