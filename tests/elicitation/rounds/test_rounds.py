from django.db import connection
from django.test.utils import CaptureQueriesContext

from elicitation.answering.responses import save_answers
from elicitation.models import Response
from elicitation.setup.panel.experts import NewExpert, add_experts
from tests.actions import answer, link, text, url


def act(desk, study, action, number=1):
    return text(desk.post(url(f"rounds:{action}", study.pk, number), follow=True))


def test_a_round_opens_only_with_factors_and_a_panel(desk, study):
    assert "Add experts to the panel first" in act(desk, study, "open")
    study.factors.all().delete()
    assert "Add at least two factors first" in act(desk, study, "open")
    assert study.rounds.get().is_draft


def test_the_preview_shows_the_questions_and_saves_nothing(desk, study):
    assert "4 questions" in text(desk.get(url("rounds:preview", study.pk, 1)))
    page = desk.post(url("rounds:preview_page", study.pk, 1, "1"), {f"q-{study.factors.first().key}": 5})
    assert "Information coding" in text(page)
    assert not Response.objects.exists()


def test_the_scale_can_be_changed_until_the_round_opens(desk, client, study, experts):
    settings = url("rounds:settings", study.pk, 1)
    assert "from 4 to 22" in text(desk.post(settings, {"lowest": 3, "highest": 3}))
    desk.post(settings, {"lowest": 1, "highest": 5})
    act(desk, study, "open")
    assert "frozen" in text(desk.post(settings, {"lowest": 1, "highest": 7}))
    assert "5 = decisive" in text(client.get(link(experts[0], 1, 1)))


def test_the_analyst_sees_who_stands_where_and_each_link(desk, round_, experts, keys):
    answer(round_, experts[0], [1, 2, 3, 4])
    save_answers(round_, experts[1], {keys[0]: 5})
    page = desk.get(round_.get_absolute_url())
    assert "Not started 5 Part-way 1 Submitted 1" in text(page)
    assert "Ben Müller Part-way: 1 of 4" in text(page)
    assert "Mail is not set up" in text(page)
    assert all(link(expert) in page.text for expert in experts)


def test_progress_takes_as_many_queries_for_a_larger_panel(desk, study, round_, experts):
    answer(round_, experts[0], [1, 2, 3, 4])
    with CaptureQueriesContext(connection) as few:
        desk.get(round_.get_absolute_url())
    count = len(few)
    for expert in add_experts(study, [NewExpert(f"Expert {number}") for number in range(20)]):
        answer(round_, expert, [1, 2, 3, 4])
    with CaptureQueriesContext(connection) as many:
        desk.get(round_.get_absolute_url())
    assert len(many) == count


def test_an_open_round_keeps_its_questions_and_says_when_they_are_outdated(
    desk, client, study, round_, experts
):
    study.factors.filter(name="Controls").update(name="Levers")
    assert "Levers" not in text(client.get(link(experts[0], 1, 1)))
    assert "set-up has changed" in text(desk.get(round_.get_absolute_url()))


def test_a_round_returns_to_draft_only_while_nobody_has_answered(desk, study, round_, experts, keys):
    assert "is a draft again" in act(desk, study, "return_to_draft")
    act(desk, study, "open")
    save_answers(study.rounds.get(), experts[0], {keys[0]: 5})
    assert "has answers already" in act(desk, study, "return_to_draft")


def test_only_one_round_of_a_kind_is_open_at_a_time(desk, study, round_):
    act(desk, study, "close")
    for _ in range(2):
        desk.post(url("rounds:add", study.pk), {"kind": "marks"})
    act(desk, study, "open", 2)
    assert "Round 2 is still open" in act(desk, study, "open", 1)
    assert [round_.state for round_ in study.rounds.all()] == ["closed", "open"]
