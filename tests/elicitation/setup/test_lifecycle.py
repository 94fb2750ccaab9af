from assessments.models import Run
from assessments.runs.publishing import publish
from elicitation.models import Answer, Study
from tests.actions import link, text, url
from tests.papers import DISPATCHERS


def names(study):
    return [factor.name for factor in study.factors.all()]


def test_a_study_starts_blank_or_from_the_template(desk):
    desk.post(url("studies:create"), {"title": "Blank", "start": "linear/"})
    desk.post(url("studies:create"), {"title": "Mine", "start": "linear/dispatcher"})
    assert names(Study.objects.get(title="Blank")) == []
    assert names(Study.objects.get(title="Mine")) == list(DISPATCHERS)


def test_a_managers_account_cannot_create_studies(as_, manager):
    assert as_(manager).post(url("studies:create"), {"title": "X", "start": "linear/"}).status_code == 403


def test_a_copy_has_the_set_up_but_no_answers_members_or_links(desk, study, run, experts):
    desk.post(url("studies:copy", study.pk), {"title": "Copy", "with_panel": "on"})
    copy = Study.objects.get(title="Copy")
    assert names(copy) == names(study)
    assert [expert.email for expert in copy.experts.all()] == [expert.email for expert in experts]
    assert not {link(expert) for expert in copy.experts.all()} & {link(expert) for expert in experts}
    assert (copy.rounds.get().state, copy.runs.count(), copy.memberships.count()) == ("draft", 0, 1)


def test_archiving_closes_rounds_and_refuses_changes_until_restored(desk, study, round_):
    desk.post(url("studies:archive", study.pk))
    assert study.rounds.get().state == "closed"
    assert desk.post(url("rounds:open", study.pk, 1)).status_code == 403
    assert "Archived Linear model Dispatchers" in text(desk.get("/"))
    desk.post(url("studies:restore", study.pk))
    desk.post(url("rounds:open", study.pk, 1))
    assert study.rounds.get().state == "open"


def test_deleting_needs_confirmation_and_takes_everything(desk, client, study, run, analyst, experts):
    publish(run, analyst)
    desk.post(url("studies:delete", study.pk))
    assert Study.objects.exists()
    desk.post(url("studies:delete", study.pk), {"understood": "on"})
    assert (Study.objects.count(), Run.objects.count(), Answer.objects.count()) == (0, 0, 0)
    assert client.get(link(experts[0])).status_code == 404


def test_an_analyst_adds_and_removes_members(desk, as_, study, outsider):
    desk.post(url("studies:add_member", study.pk), {"user": outsider.pk, "role": "analyst"})
    assert as_(outsider).get(url("panel:list", study.pk)).status_code == 200
    desk.post(url("studies:remove_member", study.pk, outsider.pk))
    assert as_(outsider).get(url("panel:list", study.pk)).status_code == 404


def test_the_last_analyst_can_neither_leave_nor_step_down(desk, study, analyst):
    leaving = desk.post(url("studies:remove_member", study.pk, analyst.pk), follow=True)
    stepping_down = desk.post(url("studies:add_member", study.pk), {"user": analyst.pk, "role": "manager"})
    assert "A study needs an analyst" in text(leaving)
    assert "A study needs an analyst" in text(stepping_down)
    assert study.memberships.get(user=analyst).is_analyst
