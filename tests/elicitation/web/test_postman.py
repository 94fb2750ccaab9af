"""Against a real mail server on loopback."""

import socket
from datetime import timedelta

import pytest
from django.db.models import F
from django.utils import timezone

from elicitation.models import Invitation
from elicitation.studies.links import link_of, token_of
from elicitation.web import postman
from tests.actions import text, url

BEN = "ben@example.org"


@pytest.fixture
def opened(desk, study, experts):
    return lambda: text(desk.post(url("rounds:open", study.pk, 1), follow=True))


def let_pass(time):
    Invitation.objects.update(due_at=F("due_at") - time, tried_at=F("tried_at") - time)
    postman.deliver_due()


def test_a_greylisted_mail_is_tried_again_within_a_minute_and_arrives_once(opened, experts, smtp, caplog):
    smtp.replies[BEN] = f"451 4.7.1 Greylisted because of {link_of(experts[1])}"
    page = opened()
    assert "Ben Müller The mail server asked us to try again later. Concord will try again" in page
    assert "It said: “451 4.7.1 Greylisted because of [link]”" in page
    assert "451 4.7.1" in caplog.text
    assert token_of(experts[1]) not in caplog.text
    smtp.replies.clear()
    let_pass(timedelta(seconds=10))
    assert BEN not in smtp.recipients
    for _ in range(2):
        let_pass(timedelta(seconds=50))
    assert sorted(smtp.recipients) == [expert.email for expert in experts]


def test_tries_grow_rarer_and_end_after_a_day(opened, desk, study, smtp):
    smtp.replies[BEN] = "452 Mailbox full"
    opened()
    waits = []
    while row := Invitation.objects.filter(state="queued").first():
        waits.append(row.due_at - row.changed_at)
        let_pass(waits[-1])
    assert waits == sorted(waits)
    assert timedelta(hours=24) < sum(waits, timedelta()) < timedelta(hours=26)
    assert "tried for a day" in text(desk.get(url("rounds:detail", study.pk, 1)))


def test_a_final_refusal_is_not_tried_again(opened, smtp):
    smtp.refused.add(BEN)
    assert "It said: “550 No such user”" in opened()
    smtp.refused.clear()
    let_pass(timedelta(days=1))
    assert BEN not in smtp.recipients


def test_a_mail_whose_last_reply_was_lost_is_not_sent_twice(opened, experts, smtp):
    smtp.hangs_up = True
    assert "may not have gone out" in opened()
    let_pass(timedelta(days=1))
    assert len(smtp.messages) == len(experts)


def test_one_connection_carries_all_and_the_rate_holds(opened, smtp, settings):
    settings.MAIL_RATE = 5
    opened()
    assert (len(smtp.messages), len(smtp.connections)) == (5, 1)
    let_pass(timedelta(seconds=30))
    assert len(smtp.messages) == 5
    let_pass(timedelta(seconds=31))
    assert len(smtp.messages) == 7


def test_a_silent_server_is_waited_for_once_and_not_once_for_each_expert(opened, smtp, settings):
    with socket.create_server(("127.0.0.1", 0)) as silent:
        settings.EMAIL_PORT, settings.EMAIL_TIMEOUT = silent.getsockname()[1], 0.2
        assert opened().count("could not be reached. Concord will try again") == 7
    assert Invitation.objects.exclude(tried_at=None).count() == 1
    settings.EMAIL_PORT, settings.EMAIL_TIMEOUT = smtp.port, 20
    let_pass(timedelta(minutes=1))
    assert len(smtp.messages) == 7


def test_a_mail_cut_off_by_a_restart_is_left_to_the_analyst(opened, smtp):
    opened()
    Invitation.objects.update(state="sending", changed_at=timezone.now())
    postman.recover(restarted=False)
    assert set(Invitation.objects.values_list("state", flat=True)) == {"sending"}
    postman.recover(restarted=True)
    assert set(Invitation.objects.values_list("state", flat=True)) == {"failed"}
    assert len(smtp.messages) == 7
