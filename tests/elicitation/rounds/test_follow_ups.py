import pytest

from elicitation.answering.responses import Skip
from elicitation.models import Answer
from elicitation.questionnaires.base import questions_of
from elicitation.rounds.lifecycle import close_round, draft_round, follow_up, open_round
from elicitation.setup.shortlisting import stages
from tests.actions import answer, link, run_of, stored, text, url
from tests.studies import fuzzy, mission, respond


@pytest.fixture
def answered(round_, experts, keys):
    for expert, marks in zip(
        experts, [[9, 8, 2, 1], [3, 8, 4, 1], [3, 7, 5, 1], [5, 6, Skip.SKIP, 1]], strict=False
    ):
        answer(round_, expert, marks, {keys[0]: f"Remark {expert.number}", keys[2]: "Traceable"})
    return round_


def test_an_expert_sees_their_own_answer_the_others_and_only_the_comments_shown(
    client, desk, study, answered, experts
):
    shown = Answer.objects.exclude(comment__in=["", "Remark 3"]).values_list("pk", flat=True)
    for _ in range(2):
        desk.post(url("rounds:follow_up", study.pk, 1), {"shown": list(shown)})
    assert list(study.rounds.values_list("state", flat=True)) == ["closed", "open"]
    reply = client.get(link(experts[0], 2, 1))
    page = text(reply)
    assert (
        "Your last answer: 9 Keep it How the others answered 3 2 others 4 5 1 other 6 7 8 9 "
        "you Remark 2 Remark 4" in page
    )
    assert "Your last answer: 2 Keep it Too few others answered" in page
    assert not any(words in page for words in ("Remark 3", "Traceable", "Ben"))
    assert "checked" not in reply.text


def test_answers_are_kept_one_by_one_or_for_the_rest_of_the_page(client, answered, experts, keys, analyst):
    second, expert = follow_up(answered, analyst), experts[3]

    def now():
        return [a.value for key in keys for a in Answer.objects.filter(response__round=second, question=key)]

    client.post(link(expert, 2, 1), {"action": f"keep:{keys[1]}", f"q-{keys[0]}": 10})
    assert now() == [10, 6]
    client.post(link(expert, 2, 1), {"action": "keep"})
    assert now() == [10, 6, None, 1]
    assert stored(expert)[keys[2]] == "skip"


def test_a_follow_up_asks_what_the_first_round_asked(study, answered, analyst):
    study.factors.first().delete()
    assert follow_up(answered, analyst).definition["factors"] == answered.definition["factors"]


@pytest.mark.parametrize(
    ("build", "kind", "value", "words"),
    [
        (fuzzy, "pairs", 3, "Skill, 2–4× you 3 others"),
        (mission, "probabilities", 2, "Certain 2 others Probable you 1 other"),
    ],
)
def test_pairs_and_votes_are_followed_up_to_full_agreement(
    client, desk, analyst, manager, build, kind, value, words
):
    study = build(analyst, manager, 4).study
    second, expert = follow_up(study.rounds.get(kind=kind), analyst), study.experts.first()
    page = questions_of(second).pages(1)[0]
    assert words in text(client.get(link(expert, second.number, page.key)))
    for expert in study.experts.all():
        respond(second, expert, lambda *_: value)
    run = run_of(second, analyst)
    before, after = (entry["agreement"] for entry in run.result["rounds"])
    assert before < after == pytest.approx(1)
    assert desk.get(url("runs:chart", study.pk, run.number, "rounds-figures")).status_code == 200


def test_a_follow_up_takes_a_deadline_and_warns_of_a_changed_set_up(desk, study, answered):
    study.factors.first().delete()
    path = url("rounds:follow_up", study.pk, 1)
    assert "asks the old questions" in text(desk.get(path))
    desk.post(path, {"deadline": f"{study.created_at.year + 1}-03-01T12:00", "remind_after_days": 3})
    assert (study.rounds.last().deadline.month, study.rounds.last().remind_after_days) == (3, 3)


def test_a_comment_made_after_the_follow_up_began_is_withheld(client, answered, experts, keys, analyst):
    close_round(second := follow_up(answered, analyst), analyst)
    open_round(answered, analyst)
    answer(answered, experts[1], [3, 8, 4, 1], {keys[0]: "Unread"})
    close_round(answered, analyst)
    open_round(second, analyst)
    page = text(client.get(link(experts[0], 2, 1)))
    assert "Remark 3" in page
    assert "Unread" not in page


def test_own_numbers_are_shown_by_size_and_keeping_replaces_a_half_typed_one(client, analyst, manager):
    study = mission(analyst, manager, 4).study
    first = study.rounds.get()
    for expert, best in zip(study.experts.all(), (0.002, 0.002, 0.02, 0.4), strict=True):
        respond(first, expert, lambda *_, best=best: {"triangle": [best] * 3, "typed": [str(best)] * 3})
    follow_up(first, analyst)
    path, key = link(study.experts.first(), 2, "workload"), "workload-level1"
    assert "30–60% 1 other Own numbers: 1–3% 1 other Own numbers: 0.1–1% you 1 other" in text(
        client.get(path)
    )
    assert (
        client.post(
            path, {"action": f"keep:{key}", f"q-{key}": "own", f"m-{key}": ["1%", "", ""]}
        ).status_code
        == 302
    )


def test_a_proposal_that_is_decided_again_leaves_no_factor_behind(study, experts, analyst):
    open_round(round_ := draft_round(study, "proposals"), analyst)
    respond(round_, experts[0], lambda *_: "Controls\nDin\nNoise")
    controls, din, noise = stages.proposals_of(round_)
    stages.accept(round_, analyst, [controls, din, noise])
    stages.accept(round_, analyst, [din], "Noise")
    stages.dismiss(round_, analyst, [controls])
    assert {"Controls", "Din", "Noise"} & set(study.factors.values_list("name", flat=True)) == {
        "Controls",
        "Noise",
    }


def test_the_history_follows_a_draft_that_makes_way(desk, study):
    desk.post(url("rounds:schedule", study.pk, 1), {"remind_after_days": 2})
    draft_round(study, "proposals")
    assert "reminders of round 2" in text(desk.get(url("history:list", study.pk)))
