import socket

from elicitation import tasks
from elicitation.models import Invitation
from elicitation.setup.panel.experts import NewExpert, add_experts, reissue_link
from elicitation.studies.links import link_of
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


def test_a_reissued_links_mail_says_once_that_the_old_one_is_dead(desk, study, experts, smtp):
    open_round(desk, study)
    desk.post(url("panel:reissue", study.pk, 1))
    Invitation.objects.filter(expert=experts[0]).update(state="failed")
    desk.post(url("rounds:invite", study.pk, 1))
    said = ["old link no longer works" in message.get_content() for message in smtp.messages]
    assert said == [*[False] * len(experts), True, False]
