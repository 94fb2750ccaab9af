import socket
from types import SimpleNamespace

from kombu.exceptions import OperationalError

from elicitation import tasks
from elicitation.models import Invitation
from elicitation.setup.panel.experts import NewExpert, add_experts, reissue_link
from elicitation.studies.links import link_of
from elicitation.web import jobs
from tests.actions import link_in, text, url


def open_round(desk, study):
    return text(desk.post(url("rounds:open", study.pk, 1), follow=True))


def test_each_expert_is_mailed_their_own_link_once(desk, study, experts, smtp):
    open_round(desk, study)
    desk.post(url("rounds:close", study.pk, 1))
    open_round(desk, study)
    for invitation in Invitation.objects.all():
        tasks.send_invitation(invitation.pk)
    assert smtp.recipients == [expert.email for expert in experts]
    assert [link_in(message.get_content()) for message in smtp.messages] == list(map(link_of, experts))
    assert smtp.messages[0]["Reply-To"] == "alice@example.org"


def test_a_title_stays_plain_text_in_mail(desk, study, experts, smtp):
    study.title = "<b>R&D</b>\n=1+1"
    study.save()
    open_round(desk, study)
    assert smtp.messages[0]["Subject"].endswith("<b>R&D</b> =1+1")
    assert "<b>R&D</b>" in smtp.messages[0].get_content()


def test_a_latecomer_and_a_reissued_link_are_mailed(study, round_, experts, smtp):
    add_experts(study, [NewExpert("Late", "late@example.org"), NewExpert("No address")])
    reissue_link(experts[0])
    assert smtp.recipients == ["late@example.org", experts[0].email]


def test_one_refused_address_is_shown_and_stops_no_other(desk, study, experts, smtp):
    smtp.refused.add("ben@example.org")
    assert "Ben Müller The mail server refused this address" in open_round(desk, study)
    smtp.refused.clear()
    desk.post(url("rounds:invite", study.pk, 1))
    assert sorted(smtp.recipients) == [expert.email for expert in experts]


def test_the_round_opens_although_the_mail_server_is_down(desk, study, experts, smtp, settings):
    with socket.socket() as nobody_listens:
        nobody_listens.bind(("127.0.0.1", 0))
        settings.EMAIL_PORT = nobody_listens.getsockname()[1]
        assert "could not be reached" in open_round(desk, study)
    assert study.rounds.get().is_open


def test_invitations_that_the_broker_lost_are_recovered(desk, study, experts, smtp, monkeypatch):
    def down(*args, **kwargs):
        raise OperationalError("The broker is down")

    with monkeypatch.context() as patch:
        patch.setattr(tasks.send_invitation, "apply_async", down)
        assert "Mail is on its way" in open_round(desk, study)
    assert smtp.messages == []
    tasks.recover_invitations(restarted=True)
    assert len(smtp.messages) == len(experts)


def test_a_silent_broker_is_waited_for_once_and_not_once_for_each_expert(
    desk, study, experts, smtp, monkeypatch
):
    tries = []

    def silent(*args, **kwargs):
        tries.append(args)
        raise OperationalError("Timeout connecting to server")

    with monkeypatch.context() as patch:
        patch.setattr(jobs, "time", SimpleNamespace(monotonic=lambda: 2 * len(tries)))
        patch.setattr(jobs, "_paused_until", 0)
        patch.setattr(tasks.send_invitation, "apply_async", silent)
        open_round(desk, study)
    assert len(tries) == 1
    tasks.recover_invitations(restarted=True)
    assert len(smtp.messages) == len(experts)
