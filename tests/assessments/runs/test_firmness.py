import pytest

from assessments.runs.publishing import publish
from elicitation.answering.responses import Skip
from tests.actions import answer, run_of, text


def test_the_dispatchers_leader_hangs_on_one_expert_whom_managers_are_not_told(
    desk, as_, manager, analyst, run
):
    page = text(desk.get(run.get_absolute_url()))
    assert "Information coding stays first unless" in page
    assert "Without First Verdict Largest move" in page
    publish(run, analyst)
    assert "Information coding stays first unless one particular expert" in text(
        as_(manager).get(run.get_absolute_url())
    )


def test_the_one_expert_who_swings_the_lead_is_named(desk, round_, experts, analyst):
    for expert, marks in zip(experts, [[10, 6, 2, 1], [7, 8, 2, 1]], strict=False):
        answer(round_, expert, marks)
    page = text(desk.get(run_of(round_, analyst).get_absolute_url()))
    assert "Information coding stays first unless Ana Ilić is left out." in page
    assert "cannot tell which" in page


@pytest.mark.parametrize(
    ("marks", "sentence"),
    [
        ([[5, 5, 5, 5]] * 3, "First place stays tied whichever expert is left out."),
        ([[9, 5, 3, 1], [Skip.SKIP] * 4], "There is no result at all if one particular expert is left out."),
    ],
)
def test_a_tie_or_a_lone_voice_is_not_called_firm(round_, experts, analyst, marks, sentence):
    for expert, own in zip(experts, marks, strict=False):
        answer(round_, expert, own)
    assert run_of(round_, analyst).finding.firmness == sentence


def test_managers_get_no_interval_from_only_three_experts(as_, desk, manager, round_, experts, analyst):
    for expert, marks in zip(
        experts, [[8, 6, 4, 2], [7, 6, 4, 3], [9, 6, 4, 1], [Skip.SKIP] * 4], strict=False
    ):
        answer(round_, expert, marks)
    publish(run := run_of(round_, analyst), analyst)
    ends = "–".join(f"{end:.3f}" for end in run.result["firmness"]["intervals"][run.result["factors"][0]])
    chart = f"{run.get_absolute_url()}charts/weights.svg"
    assert ends in text(desk.get(run.get_absolute_url()))
    assert b"with 95% intervals" in desk.get(chart).content
    assert ends not in text(as_(manager).get(run.get_absolute_url()))
    assert b"Weight" in (drawn := as_(manager).get(chart).content)
    assert b"with 95% intervals" not in drawn


def test_a_lead_that_becomes_a_tie_is_said_to(desk, round_, experts, analyst):
    for expert, marks in zip(experts, [[10, 6, 2, 1], [8, 8, 2, 1]], strict=False):
        answer(round_, expert, marks)
    page = text(desk.get(run_of(round_, analyst).get_absolute_url()))
    assert "It shares that place if Ana Ilić is left out." in page
