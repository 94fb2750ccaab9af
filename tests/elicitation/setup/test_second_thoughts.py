"""Ordinary slips in a study that is under way lose nothing, and are said."""

import re
from datetime import timedelta

import pytest

from elicitation.methods.fuzzy.scale import scale_of
from elicitation.rounds.chasing import remind
from elicitation.rounds.lifecycle import close_round, draft_round, open_round
from elicitation.setup.panel.experts import NewExpert, add_experts
from elicitation.setup.shortlisting import stages
from elicitation.setup.study.lifecycle import create_study
from elicitation.studies.rubric import rubric_of
from tests.actions import link, link_in, preview, text, url
from tests.studies import fuzzy, hold, linear


def test_the_round_that_is_needed_comes_first(analyst):
    study = create_study(analyst, "Crew", "fuzzy", template="coal-miner")
    assert list(study.rounds.values_list("number", "kind")) == [(1, "grades"), (2, "pairs")]


def test_bands_that_flatter_wait_to_be_kept_or_changed(desk, analyst):
    study = create_study(analyst, "Crew", "fuzzy", template="coal-miner")
    study.set_up(weights_chosen=True)
    assert desk.get(study.get_absolute_url()).context["next_step"].action == "Check the bands"
    form = desk.get(url("scale:edit", study.pk)).context["form"]
    desk.post(url("scale:edit", study.pk), {field.name: field.value() or "" for field in form})
    assert desk.get(study.get_absolute_url()).context["next_step"].title == "Panel"


def test_removing_a_grade_that_has_votes_is_asked_first(desk, analyst, manager):
    study = fuzzy(analyst, manager).study
    two = {"name-0": "Fine", "score-0": 9, "floor-0": 5, "name-1": "Poor", "score-1": 1}
    for extra, count in (({}, 5), ({"sure": "yes"}, 2)):
        page = text(desk.post(url("scale:edit", study.pk), two | extra, follow=True))
        study.refresh_from_db()
        assert ("Round 2 has the present grades" in page, len(scale_of(study).names)) == (not extra, count)


def test_a_factor_in_no_group_is_not_shown_under_the_group_before(client, analyst, manager):
    study = fuzzy(analyst, manager).study
    assert re.search(
        "In general The whole group: [A-Za-z ]+ Rest", text(client.get(link(study.experts.first(), 2, 1)))
    )


def test_an_assessment_cannot_be_dated_in_the_future(desk, analyst, manager):
    study = fuzzy(analyst, manager).study
    data = {"kind": "grades", "round": 2, "date": "2999-01-01"}
    assert "between 1950 and today" in text(desk.post(url("runs:list", study.pk), data))


def test_a_link_mailed_to_a_mistyped_address_stops_working(desk, client, study, analyst, smtp):
    add_experts(study, [NewExpert("ana@example.org", "ana@example.org")])
    open_round(study.rounds.get(), analyst)
    desk.post(url("panel:expert", study.pk, 1), {"name": "Ana", "email": "anna@example.org"})
    wrong, right = (message.get_content() for message in smtp.messages)
    assert [client.get(link_in(mail)).status_code for mail in (wrong, right)] == [404, 200]
    assert (wrong.split()[0], right.split()[:2]) == ("Hello,", ["Hello", "Ana,"])


@pytest.mark.parametrize(("address", "where"), [("anna@example.org", "is mailed"), ("", "expert's page")])
def test_such_a_link_stops_even_after_a_failed_reminder(desk, client, study, analyst, smtp, address, where):
    add_experts(study, [NewExpert("Ana", "ana@example.org")])
    open_round(round_ := study.rounds.get(), analyst)
    smtp.refused.add("ana@example.org")
    remind(round_, analyst, timedelta(0))
    assert round_.invitations.get().state == "failed"
    page = desk.post(url("panel:expert", study.pk, 1), {"name": "Ana", "email": address}, follow=True)
    assert where in text(page).partition("no longer works.")[2][:60]
    assert client.get(link_in(smtp.messages[0].get_content())).status_code == 404


def test_an_invitation_fails_at_once_on_a_worker_without_mail_settings(study, analyst, settings):
    settings.MAIL_IS_SET_UP, settings.EMAIL_BACKEND = True, "elicitation.web.mail.NotSetUp"
    add_experts(study, [NewExpert("Ana", "ana@example.org")])
    open_round(round_ := study.rounds.get(), analyst)
    invitation = round_.invitations.get()
    assert (invitation.state, invitation.error) == (
        "failed",
        "The mail settings do not suit the mail server. Tell your administrator.",
    )


def test_paper_answers_are_offered_only_while_a_round_is_open(desk, study, round_, experts, analyst):
    assert "Enter answers from paper" in text(desk.get(url("panel:expert", study.pk, 1)))
    close_round(round_, analyst)
    assert "Enter answers from paper" not in text(desk.get(url("panel:expert", study.pk, 1)))


def test_two_answers_of_a_profile_question_cannot_share_a_name(desk, study):
    before = rubric_of(study)
    path = url("competence:rubric", study.pk, before[0].key)
    data = {field.name: field.value() or "" for field in desk.get(path).context["form"]}
    assert "would be listed twice" in text(desk.post(path, data | {"name-1": "Other", "name-2": "other"}))
    study.refresh_from_db()
    assert rubric_of(study) == before


def test_an_expert_caught_by_closing_is_told_that_nothing_counts(client, round_, experts, keys, analyst):
    client.post(link(experts[0], 1, 1), {f"q-{keys[0]}": "5"})
    close_round(round_, analyst)
    assert "these answers do not count" in text(client.get(link(experts[0], 1, "review")))


def test_accepting_every_proposal_undoes_no_merge(study, experts, analyst):
    draft_round(study, "proposals")
    round_ = hold(study, "proposals", analyst, lambda *_: "Tired\nSleepy\nNoise")
    stages.accept(round_, analyst, stages.proposals_of(round_)[1:], "Fatigue")
    stages.accept(round_, analyst, stages.proposals_of(round_))
    assert [factor.name for factor in study.factors.all()[4:]] == ["Fatigue", "Noise"]


def test_a_preview_points_out_likely_slips(desk, analyst, manager):
    study = linear(analyst, manager).study
    study.subjects.filter(number=1).update(name="Bo Chen")
    header = ",".join(study.factors.values_list("name", flat=True))
    table = f"Subject,Date,{header}\nBo Chan,2026-03-01,100,5,,5\n"
    page = text(preview(desk, url("scoring:upload", study.pk), table))
    assert "“Bo Chan” is much like “Bo Chen”" in page
    assert "outside its range, and counted as the nearer end: Information coding." in page
    assert "no value for Controls, so there will be no grade." in page


def test_another_team_is_pointed_out_on_any_row(desk, analyst, manager):
    study = linear(analyst, manager).study
    study.subjects.filter(number=1).update(name="Kim", team="North")
    header = ",".join(study.factors.values_list("name", flat=True))
    table = f"Subject,Team,Date,{header}\nKim,South,2026-03-01,1,1,1,1\nKim,North,2026-04-01,9,9,9,9\n"
    page = text(preview(desk, url("scoring:upload", study.pk), table))
    assert "Listed in another team, where they stay: Kim." in page
