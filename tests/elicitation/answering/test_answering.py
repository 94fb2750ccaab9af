"""What goes wrong with links, cookies, tabs and forms in survey tools, and must not here."""

import re
from concurrent.futures import ThreadPoolExecutor, wait

import pytest
from django.db import connection, transaction
from django.test import Client

from elicitation.answering.responses import now_ms, save_answers
from elicitation.models import Response, Round
from elicitation.rounds.lifecycle import close_round, open_round
from elicitation.setup.factors.editing import add_factors
from elicitation.setup.panel.experts import NewExpert, add_experts
from elicitation.setup.study.lifecycle import create_study
from elicitation.studies.tree import NewFactor
from tests.actions import answer, link, stored, text


@pytest.fixture
def client():
    return Client(enforce_csrf_checks=True)


@pytest.fixture
def ana(experts, round_):
    return experts[0]


def autosave(client, expert, fields, page=1):
    return client.post(link(expert, 1, page), fields, headers={"Accept": "application/json"})


def marks(keys, values):
    return {f"q-{key}": value for key, value in zip(keys, values, strict=True) if value}


def checked(page):
    return re.findall(r'value="(\w+)" checked', page.text)


def test_the_link_says_who_asks_why_how_long_and_who_sees(client, ana):
    page = text(client.get(link(ana)))
    for words in (
        "Asked by Alice",
        "We want to know",
        "4 questions, about 3 minutes",
        "Who sees your answers",
    ):
        assert words in page


def test_nothing_is_preselected(client, ana):
    assert checked(client.get(link(ana, 1, 1))) == []


def test_a_mail_scanner_changes_nothing(client, ana, keys):
    def scan():
        for path in (link(ana), link(ana, 1, 1), link(ana, 1, "review")):
            assert {request(path).status_code for request in (client.head, client.get, client.post)} == {200}

    scan()
    assert not Response.objects.exists()
    autosave(client, ana, marks(keys, [1, 2, 3, 4]) | {f"c-{keys[0]}": "Mine"})
    before = list(Response.objects.values())
    scan()
    assert list(Response.objects.values()) == before


def test_answers_survive_the_loss_of_every_cookie(client, ana, keys):
    client.get(link(ana, 1, 1))
    autosave(client, ana, marks(keys[:2], [3, 5]))
    assert not client.cookies
    autosave(Client(enforce_csrf_checks=True), ana, marks(keys[2:3], [7]))
    assert stored(ana) == dict(zip(keys, [3, 5, 7], strict=False))


def test_two_studies_in_one_browser_stay_apart(client, ana, keys, analyst):
    other = create_study(analyst, "Other", "linear", template="dispatcher")
    (twin,) = add_experts(other, [NewExpert(ana.name, ana.email)])
    open_round(other.rounds.get(), analyst)
    client.get(link(ana, 1, 1))
    client.get(link(twin, 1, 1))
    client.post(link(ana, 1, 1), marks(keys, [1, 2, 3, 4]) | {"action": "continue"})
    client.post(link(ana, 1, "review"), {"action": "submit"})
    assert Response.objects.get(submitted_at__isnull=False).expert == ana
    assert stored(twin) == {}


def test_submitting_twice_leaves_one_unchanged_response(client, ana, round_):
    answer(round_, ana, [1, 2, 3, 4])
    before = list(Response.objects.values())
    assert client.post(link(ana, 1, "review"), {"action": "submit"}).url == link(ana)
    assert list(Response.objects.values()) == before


def test_an_older_save_that_arrives_late_loses(client, ana, keys):
    name, now = f"q-{keys[0]}", now_ms()
    autosave(client, ana, {name: 9, "stamp": now - 10})
    assert autosave(client, ana, {name: 2, "stamp": now - 20}).json() == {
        "stored": {name: ["9"]},
        "changed": False,
    }
    assert stored(ana) == {keys[0]: 9}


def test_a_newer_comment_does_not_make_an_older_mark_lose(client, ana, keys):
    autosave(client, ana, {f"c-{keys[0]}": "Why", "stamp": now_ms()})
    autosave(client, ana, {f"q-{keys[0]}": 2, "stamp": now_ms() - 5000})
    assert stored(ana) == {keys[0]: 2}


def test_a_clock_in_the_future_does_not_block_later_answers(client, ana, keys):
    autosave(client, ana, {f"q-{keys[0]}": 9, "stamp": 10**30})
    autosave(client, ana, {f"q-{keys[0]}": 2, "stamp": now_ms() + 5})
    assert stored(ana) == {keys[0]: 2}


def test_sending_a_stale_tab_undoes_nothing(client, ana, keys):
    autosave(client, ana, {f"q-{keys[0]}": 9, f"c-{keys[0]}": "Newer"})
    stale = {f"q-{keys[0]}": 4, f"was-q-{keys[0]}": 4, f"c-{keys[0]}": "", f"was-c-{keys[0]}": ""}
    client.post(link(ana, 1, 1), stale | {f"q-{keys[1]}": 6, "action": "pause"})
    assert stored(ana) == {keys[0]: 9, keys[1]: 6}
    assert "Newer" in text(client.get(link(ana, 1, "review")))


def test_saving_after_the_round_closed_explains_and_keeps_the_draft(client, ana, round_, keys, analyst):
    autosave(client, ana, marks(keys, [3, 4, 5, 6]))
    close_round(round_, round_.opened_by)
    reply = autosave(client, ana, {f"q-{keys[0]}": 9})
    assert (reply.status_code, reply.json()["message"][:21]) == (409, "This round has closed")
    page = client.post(link(ana, 1, 1), {f"q-{keys[0]}": 9, "action": "continue"})
    assert "This round has closed" in text(page)
    assert checked(page) == ["9", "4", "5", "6"]
    assert "closed before you submitted" in text(client.post(link(ana, 1, "review"), {"action": "submit"}))
    open_round(round_, analyst)
    assert checked(client.get(link(ana, 1, 1))) == ["3", "4", "5", "6"]


def test_a_blank_returns_the_form_with_the_other_marks(client, ana, keys):
    page = client.post(link(ana, 1, 1), marks(keys, [3, None, 7, "skip"]) | {"action": "continue"})
    assert checked(page) == ["3", "7", "skip"]
    assert re.findall(r'href="#q-(\w+)"', page.text) == [keys[1]]
    assert stored(ana) == {keys[0]: 3, keys[2]: 7, keys[3]: "skip"}


@pytest.mark.parametrize("mark", ["0", "11", "7.5", "nan", "\0"])
def test_a_mark_off_the_scale_is_refused(client, ana, keys, mark):
    assert autosave(client, ana, {f"q-{keys[0]}": mark}).status_code == 422
    assert stored(ana) == {}


def test_an_overlong_comment_comes_back_to_be_shortened(client, ana, keys):
    page = client.post(link(ana, 1, 1), {f"c-{keys[0]}": "x" * 2001, "action": "pause"})
    assert "Shorten your comment" in text(page)
    assert "x" * 2001 in page.text


def test_an_incomplete_response_cannot_be_submitted(client, ana, keys):
    autosave(client, ana, marks(keys, [3, None, 7, 1]) | {f"c-{keys[1]}": "A comment is no answer"})
    assert "Answer every question" in text(client.post(link(ana, 1, "review"), {"action": "submit"}))
    assert Response.objects.get().submitted_at is None


def test_a_change_after_submitting_counts_at_once(client, ana, round_, keys):
    answer(round_, ana, [1, 2, 3, 4])
    autosave(client, ana, {f"q-{keys[0]}": 8})
    assert stored(ana)[keys[0]] == 8
    assert Response.objects.get().submitted_at


def test_390_factors_can_be_added_at_once_and_answered_page_by_page(client, study, experts, analyst):
    add_factors(study, [NewFactor(f"Factor {number}") for number in range(386)])
    open_round(study.rounds.get(), analyst)
    everything = {f"q-{factor.key}": 5 for factor in study.factors.all()}
    everything |= {
        f"{prefix}-{factor.key}": "" for factor in study.factors.all() for prefix in ("c", "was-c")
    }
    path = link(experts[0], 1, 1)
    while not path.endswith("review/"):
        path = client.post(path, everything | {"action": "continue"}).url
    assert client.post(path, {"action": "submit"}).status_code == 302
    assert len(stored(experts[0])) == 390


def test_an_expert_sees_and_changes_nothing_of_another(client, ana, experts, round_, keys):
    ben = experts[1]
    answer(round_, ben, [1, 2, 3, 4], {keys[0]: "A private remark"})
    for path in (link(ana), link(ana, 1, 1), link(ana, 1, "review")):
        page = client.get(path)
        assert not any(secret in page.text for secret in (ben.name, link(ben), "private remark", " checked"))
    forged = link(ana).replace(f"/{ana.pk}-", f"/{ben.pk}-")
    assert (
        client.get(forged).status_code == client.post(forged + "1/1/", {f"q-{keys[0]}": 9}).status_code == 404
    )
    assert stored(ben)[keys[0]] == 1


def test_a_draft_round_is_hidden_from_experts(client, experts):
    assert "Nothing is waiting" in text(client.get(link(experts[0])))
    assert client.get(link(experts[0], 1, 1)).status_code == 404


def test_the_link_stays_out_of_referrers_and_caches(client, ana):
    headers = client.get(link(ana)).headers
    assert (headers["Referrer-Policy"], headers["Cache-Control"]) == ("strict-origin", "no-store")


@pytest.mark.django_db(transaction=True)
def test_simultaneous_saves_leave_one_response_with_the_newest_answers(ana, keys):
    now = now_ms()

    def save(job):
        key, mark = job
        try:
            return autosave(Client(), ana, {f"q-{key}": mark, "stamp": now + mark}).status_code
        finally:
            connection.close()

    with ThreadPoolExecutor(8) as pool:
        assert set(pool.map(save, [(key, mark) for mark in (3, 10, 1, 7, 9) for key in keys])) == {200}
    assert Response.objects.count() == 1
    assert stored(ana) == dict.fromkeys(keys, 10)


@pytest.mark.django_db(transaction=True)
def test_saves_and_submits_that_race_with_closing_leave_one_consistent_response(
    round_, experts, keys, analyst
):
    def act(expert):
        """Gives the last mark that was acknowledged, and whether submitting was."""
        visitor, saved, is_submitted = Client(), None, False
        try:
            for mark in range(1, 11):
                if autosave(visitor, expert, {f"q-{key}": mark for key in keys}).status_code == 200:
                    saved = mark
                if mark == 3:
                    is_submitted = (
                        visitor.post(link(expert, 1, "review"), {"action": "submit"}).status_code == 302
                    )
                if (mark, expert) == (4, experts[0]):
                    close_round(Round.objects.get(), analyst)
                    at_closing.extend(Response.objects.order_by("pk").values())
            return saved, is_submitted
        finally:
            connection.close()

    at_closing = []
    with ThreadPoolExecutor(len(experts)) as pool:
        outcomes = list(pool.map(act, experts))
    assert list(Response.objects.order_by("pk").values()) == at_closing
    for expert, (saved, is_submitted) in zip(experts, outcomes, strict=True):
        assert stored(expert) == (dict.fromkeys(keys, saved) if saved else {})
        assert expert.responses.exclude(submitted_at=None).count() == is_submitted


@pytest.mark.django_db(transaction=True)
def test_closing_waits_for_an_answer_from_paper_without_a_deadlock(round_, ana, keys, analyst):
    def close():
        try:
            close_round(Round.objects.get(), analyst)
        finally:
            connection.close()

    save_answers(round_, ana, {keys[0]: 3})
    with ThreadPoolExecutor(1) as pool:
        with transaction.atomic():
            save_answers(round_, ana, {keys[0]: 7}, by=analyst)
            closing = pool.submit(close)
            assert wait([closing], timeout=0.5).not_done
        closing.result()
    assert (stored(ana), Round.objects.get().state) == ({keys[0]: 7}, "closed")
