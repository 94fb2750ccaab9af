"""What the coal miner template costs an expert on a phone, counted in taps."""

import itertools
from typing import NamedTuple

import pytest
from playwright.sync_api import expect

from elicitation.models import Answer
from elicitation.rounds.lifecycle import close_round, draft_round, open_round
from elicitation.setup.subjects.editing import NewSubject, add_subjects, assign
from elicitation.studies.weights import set_source, typed_groups
from tests.actions import link
from tests.studies import questions, started


class Asked(NamedTuple):
    key: str
    about: str


class Thumb:
    def __init__(self, page):
        self.page, self.taps = page, 0

    def tap(self, target):
        self.taps += 1
        target.click()

    def press(self, name, within=None):
        within = within or self.page
        with self.page.expect_navigation():
            self.tap(
                within.get_by_role("button", name=name, exact=True).or_(
                    within.get_by_role("link", name=name, exact=True)
                )
            )


@pytest.fixture
def mine(site, analyst, manager):
    return started("fuzzy", analyst, manager, 1, template="coal-miner", on_page=True)


def test_all_112_pairs_take_at_most_130_taps(site, visitor, analyst, mine):
    set_source(mine, typed_groups(mine), typed=False)
    open_round(round_ := mine.rounds.get(kind="pairs"), analyst)
    thumb = Thumb(phone := visitor(site + link(mine.experts.get()), phone=True))
    thumb.press("Start")
    expect(phone.locator(":checked")).to_have_count(0)
    for _group in range(10):
        *others, last = phone.locator('[type=radio][value="first-2"]').all()
        for target in others:
            thumb.tap(target)
        with phone.expect_navigation():
            thumb.tap(last)
        with phone.expect_navigation():
            thumb.tap(phone.locator("a.primary"))
    thumb.press("Submit answers")
    assert round_.responses.get().submitted_at
    assert list(Answer.objects.values_list("value", flat=True)) == [2] * 112
    assert thumb.taps <= 130


def grade(thumb, wanted, by_group):
    """Every page, a group at a time. `by_group` taps a group's button, and gives what that fills in."""
    phone = thumb.page
    thumb.press("Start")
    for _page, own in itertools.groupby(wanted, lambda question: question.key.partition("-")[0]):
        expect(phone.locator(":checked")).to_have_count(0)
        assert "#" not in phone.url
        for group, members in itertools.groupby(own, lambda question: question.about):
            filled = by_group(phone.locator(f"#after-{group}"))
            for question in (question for question in members if wanted[question] != filled(question)):
                thumb.tap(phone.locator(f'[name="q-{question.key}"][value="{wanted[question] + 1}"]'))
        expect(phone.locator("h1")).to_be_in_viewport()
        with phone.expect_navigation():
            thumb.tap(phone.locator("#onward .primary"))
    thumb.press("Submit answers")


def test_six_workers_take_at_most_140_taps_and_again_one_for_each_change_and_group(
    site, visitor, analyst, mine
):
    expert = mine.experts.get()
    assign(mine, [expert], add_subjects(mine, [NewSubject(f"Worker {n}") for n in range(6)]))
    open_round(first := mine.rounds.get(kind="grades"), analyst)
    asked = questions(first, expert)
    # Each worker differs from the usual grade on 13 factors, a third of the 39, and the site on 4.
    usual = [Asked(own.key, own.about) for own in asked]
    wanted = {
        own: 3 if (at % 3 == 0 if at < 12 else (at - 12) % 27 % 2) else 1 for at, own in enumerate(usual)
    }
    thumb = Thumb(visitor(site + link(expert), phone=True))
    grade(thumb, wanted, lambda group: thumb.press("Good", group) or (lambda question: 1))
    assert dict(first.responses.get().answers.values_list("question", "value")) == {
        q.key: v for q, v in wanted.items()
    }
    assert thumb.taps <= 140

    close_round(first, analyst)
    second = draft_round(mine, "grades")
    mine.rounds.filter(pk=second.pk).update(settings={"from_last": True})
    open_round(second, analyst)
    changed = wanted | dict.fromkeys(usual[::20], 0)
    thumb = Thumb(visitor(site + link(expert), phone=True))
    grade(thumb, changed, lambda group: thumb.press("The rest as last time", group) or wanted.get)
    assert dict(second.responses.get().answers.values_list("question", "value")) == {
        q.key: v for q, v in changed.items()
    }
    groups, pages = 3 + 6 * 6, 7
    assert thumb.taps == len(usual[::20]) + groups + pages + 2
