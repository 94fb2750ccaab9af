"""The short way to save an answer must store and refuse just what the long way does."""

from concurrent.futures import ThreadPoolExecutor, wait
from datetime import timedelta

import pytest
from django.db import connection, transaction
from django.test import Client
from django.utils import timezone

from elicitation.answering.responses import now_ms
from elicitation.models import Round, Study
from elicitation.rounds.lifecycle import close_round
from elicitation.setup.subjects.editing import set_raters
from tests.actions import link, stored
from tests.studies import fuzzy


def tick(client, address, key, code, **more):
    return client.post(address, {f"q-{key}": code, **more}, headers={"Accept": "application/json"})


@pytest.fixture
def begun(client, round_, experts, keys):
    for mark in (4, 5):
        tick(client, address := link(experts[0], 1, 1), keys[0], mark, stamp=now_ms() - 1000 + mark)
    return address


def test_it_takes_few_queries_and_raises_the_revision(
    client, begun, round_, experts, keys, django_assert_max_num_queries
):
    with django_assert_max_num_queries(5):
        reply = tick(client, begun, keys[0], "skip", stamp=now_ms())
    assert reply.json() == {"stored": {f"q-{keys[0]}": ["skip"]}, "changed": True}
    assert (stored(experts[0]), round_.responses.get().revision) == ({keys[0]: "skip"}, 3)


def test_a_first_save_takes_the_short_way_too(client, round_, experts, keys, django_assert_max_num_queries):
    tick(client, link(experts[0], 1, 1), keys[0], 4)
    with django_assert_max_num_queries(7):
        assert tick(client, link(experts[1], 1, 1), keys[0], 6).json()["changed"]
    assert (stored(experts[1]), round_.responses.get(expert=experts[1]).revision) == ({keys[0]: 6}, 1)


def test_a_late_change_loses_and_is_told_what_stands(client, begun, round_, keys):
    assert tick(client, begun, keys[0], 9, stamp=7).json() == {
        "stored": {f"q-{keys[0]}": ["5"]},
        "changed": False,
    }
    assert round_.responses.get().revision == 2


@pytest.mark.parametrize(
    ("change", "status"),
    [
        (lambda round_, by: close_round(round_, by), 409),
        (lambda *_: Round.objects.update(deadline=timezone.now() - timedelta(seconds=1)), 409),
        (lambda *_: Study.objects.update(consent_text="New terms"), 409),
        (lambda round_, _by: round_.study.experts.update(declined_at=timezone.now()), 409),
        (lambda round_, _by: round_.study.experts.update(link_key=""), 410),
        (lambda round_, _by: round_.study.experts.update(link_key="another"), 410),
    ],
)
def test_every_check_still_holds(client, begun, round_, experts, keys, analyst, change, status):
    new = link(experts[1], 1, 1)
    change(round_, analyst)
    assert [tick(client, address, keys[0], 9).status_code for address in (begun, new)] == [status] * 2
    assert (stored(experts[0]), round_.responses.count()) == ({keys[0]: 5}, 1)


@pytest.mark.django_db(transaction=True)
def test_ticks_that_arrive_while_the_round_is_closing_leave_no_trace(begun, round_, experts, keys, analyst):
    def save(address):
        try:
            return tick(Client(), address, keys[0], 9).status_code
        finally:
            connection.close()

    before = list(round_.responses.values())
    with ThreadPoolExecutor(2) as pool:
        with transaction.atomic():
            close_round(round_, analyst)
            saves = [pool.submit(save, address) for address in (begun, link(experts[1], 1, 1))]
            assert not wait(saves, timeout=0.5).done
        assert [own.result() for own in saves] == [409, 409]
    assert (list(round_.responses.values()), stored(experts[0])) == (before, {keys[0]: 5})


def test_a_forged_link_or_a_mark_off_the_scale_is_refused(client, begun, experts, keys):
    forged = f"/e/{experts[0].pk}-{'0' * 32}/1/1/"
    assert [tick(client, forged, keys[0], 9).status_code, tick(client, begun, keys[0], 11).status_code] == [
        410,
        422,
    ]


def test_a_subject_who_is_taken_away_cannot_be_graded_any_more(client, analyst, manager):
    study = fuzzy(analyst, manager).study
    address, key = link(study.experts.first(), 2, 1), f"1-{study.factors.get(name='Speed').key}"
    assert tick(client, address, key, 1).status_code == 200
    set_raters(study.subjects.get(number=1), [])
    assert tick(client, address, key, 2).status_code == 404
