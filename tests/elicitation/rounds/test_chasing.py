from datetime import UTC, datetime, timedelta

import pytest
from django.utils import timezone

from elicitation import tasks
from elicitation.answering.responses import save_answers
from elicitation.models import Invitation, Round
from elicitation.rounds.lifecycle import open_round
from tests.actions import answer, link, run_of, stored, text, url


@pytest.fixture
def mailed(smtp, round_):
    """An open round whose invitations went out two days ago."""
    smtp.messages.clear()
    age(days=2)
    return round_


def age(**span):
    Invitation.objects.update(changed_at=timezone.now() - timedelta(**span))


def test_a_reminder_goes_once_to_those_who_have_not_finished(
    smtp, desk, client, mailed, study, experts, keys
):
    answer(mailed, experts[0], [1, 2, 3, 4])
    save_answers(mailed, experts[1], {keys[0]: 3})
    client.post(link(experts[2], "decline"), {"sure": "yes"})
    for _ in range(2):
        page = desk.post(url("rounds:remind", study.pk, 1), follow=True)
    assert sorted(smtp.recipients) == sorted(expert.email for expert in [experts[1], *experts[3:]])
    assert smtp.messages[0]["Subject"] == "Reminder: Dispatchers"
    assert "Nobody was reminded" in text(page)


def test_scheduled_reminders_keep_their_distance(smtp, mailed, experts):
    Round.objects.update(remind_after_days=3)
    tasks.send_scheduled_reminders()
    assert smtp.recipients == []
    age(days=3)
    for _ in range(2):
        tasks.send_scheduled_reminders()
    assert len(smtp.recipients) == len(experts)


def test_a_refused_or_undeliverable_reminder_is_shown_for_its_expert(
    smtp, settings, desk, mailed, study, experts
):
    smtp.refused.add(experts[1].email)
    page = text(desk.post(url("rounds:remind", study.pk, 1), follow=True))
    assert "Ben Müller The mail server refused this address" in page
    assert "Ana Ilić Reminded" in page
    age(days=1)
    smtp.stop()
    assert "Ana Ilić The mail server could not be reached" in text(
        desk.post(url("rounds:remind", study.pk, 1), follow=True)
    )


def test_the_invitation_has_the_analysts_text_and_the_deadline_in_their_zone(smtp, desk, study, experts):
    year = timezone.now().year + 1
    desk.post(url("letters:edit", study.pk), {"invitation_text": "Please help us & <the crew>."})
    assert "next ten years" in text(
        desk.post(url("rounds:schedule", study.pk, 1), {"deadline": "2020-01-01T12:00", "zone": "UTC"})
    )
    desk.post(
        url("rounds:schedule", study.pk, 1), {"deadline": f"{year}-07-01T17:00", "zone": "Europe/Belgrade"}
    )
    desk.post(url("rounds:open", study.pk, 1))
    assert study.rounds.get().deadline == datetime(year, 7, 1, 15, tzinfo=UTC)
    body = smtp.messages[0].get_content()
    assert all(
        words in body for words in ("Please help us & <the crew>.", f"1 July {year}, 15:00 UTC", "/decline/")
    )


def test_a_deadline_stops_answers_at_once_and_then_closes_the_round(
    client, desk, study, round_, experts, keys, analyst
):
    Round.objects.update(deadline=timezone.now())
    assert client.post(link(experts[0], 1, 1), {f"q-{keys[0]}": 5}).status_code == 409
    tasks.close_overdue_rounds()
    assert "Concord closed round 1 at its deadline" in text(desk.get(url("history:list", study.pk)))
    open_round(round_, analyst)
    tasks.close_overdue_rounds()
    assert study.rounds.get().is_open


def test_a_scanner_cannot_decline_and_an_expert_can_change_their_mind(client, desk, study, round_, experts):
    path, progress = link(experts[0], "decline"), round_.get_absolute_url()
    for visit in (client.head, client.get, client.post):
        visit(path)
    assert "Declined" not in text(desk.get(progress))
    assert "You have declined" in text(client.post(path, {"sure": "yes"}, follow=True))
    assert "Ana Ilić Declined" in text(desk.get(progress))
    assert "Start" in text(client.post(link(experts[0]), {"action": "rejoin"}, follow=True))


def test_consent_comes_first_is_timed_and_is_asked_again_when_the_text_changes(
    client, desk, study, round_, experts, keys
):
    expert, mark = experts[0], {f"q-{keys[0]}": 5}
    desk.post(url("letters:edit", study.pk), {"consent_text": "We keep your answers for a year."})
    client.post(link(expert))
    assert client.post(link(expert, 1, 1), mark).url == link(expert)
    assert stored(expert) == {}
    agreement = {"action": "consent", "to": client.get(link(expert)).context["consent_version"]}
    assert client.post(link(expert), agreement).url == link(expert, 1, 1)
    client.post(link(expert, 1, 1), mark)
    expert.refresh_from_db()
    assert stored(expert) == {keys[0]: 5}
    assert timezone.now() - expert.consented_at < timedelta(minutes=5)
    desk.post(url("letters:edit", study.pk), {"consent_text": "We keep them for ever."})
    assert "for ever" in text(client.post(link(expert), agreement))


def test_answers_from_paper_count_and_are_marked_everywhere(desk, study, round_, keys, analyst):
    desk.post(url("rounds:paper_page", study.pk, 2, 1, 1), {f"q-{key}": 7 - n for n, key in enumerate(keys)})
    desk.post(url("rounds:paper_review", study.pk, 2, 1), {"action": "submit"})
    assert "Ben Müller Submitted From paper" in text(desk.get(round_.get_absolute_url()))
    assert "Alice entered answers from paper or a file for Ben Müller in round 1" in text(
        desk.get(url("history:list", study.pk))
    )
    assert "Ben Müller (from paper or a file)" in text(desk.get(run_of(round_, analyst).get_absolute_url()))
