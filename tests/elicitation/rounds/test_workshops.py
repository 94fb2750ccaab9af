import segno

from elicitation.models import Answer
from elicitation.rounds.consensus import items_of
from elicitation.rounds.lifecycle import close_round, draft_round, open_round
from elicitation.setup.factors.editing import add_factors
from elicitation.setup.subjects.editing import NewSubject, add_subjects, assign
from elicitation.studies.links import link_of
from elicitation.studies.tree import NewFactor
from tests.actions import answer_dispatchers, api_client, link, run_of, text, url
from tests.studies import fuzzy, started, tasks


def test_a_follow_up_asks_only_what_is_unsettled_and_says_how_far_it_moved(
    client, desk, analyst, study, experts
):
    desk.post(url("rounds:rule", study.pk, 1), {"consensus": "1,5"})
    open_round(first := study.rounds.get(), analyst)
    assert "fixed once a round opens" in text(desk.post(url("rounds:rule", study.pk, 1), {"consensus": "9"}))
    answer_dispatchers(first, experts)
    # By hand, from the paper's marks: quartiles 8–10, 8–9.5, 8–9 and 6–6.5.
    assert [(own.median, own.iqr, own.is_settled) for own in items_of(first)] == [
        ("9", 2, False),
        ("9", 1.5, True),
        ("8", 1, True),
        ("6", 0.5, True),
    ]
    desk.post(url("rounds:follow_up", study.pk, 1), {"unsettled": "yes"})
    key, *others = [factor["key"] for factor in first.definition["factors"]]
    for expert in experts:
        assert len(client.get(link(expert, 2, 1)).context["entries"]) == 1
        client.post(link(expert, 2, 1), {f"q-{key}": 7})
        client.post(link(expert, 2, "review"), {"action": "submit"})
    second = study.rounds.get(number=2)
    assert [(own.median, own.moved) for own in items_of(second)] == [("7", 2), ("9", 0), ("8", 0), ("6", 0)]
    assert Answer.objects.filter(shortcut="settled").count() == 21
    assert (
        run_of(second, analyst).result["marks"][others[0]]
        == run_of(first, analyst).result["marks"][others[0]]
    )
    assert "4 of 4 items are settled" in text(desk.get(url("rounds:consensus", study.pk, 2)))


def test_the_projector_shows_no_answer_until_the_round_closes_and_never_a_name(
    desk, analyst, study, round_, experts
):
    answer_dispatchers(round_, experts)
    during = text(desk.get(url("rounds:projector", study.pk, 1)))
    close_round(round_, analyst)
    after = text(desk.get(url("rounds:projector", study.pk, 1)))
    assert ("7 of 7 have submitted" in during, "Information coding" in during) == (True, False)
    assert "Information coding Settled 8 3 9 1 10 3" in after
    assert not any(name in during + after for name in ("Alice", *(expert.name for expert in experts)))


def test_the_projector_names_no_graded_worker(desk, analyst, manager):
    study = fuzzy(analyst, manager).study
    close_round(study.rounds.get(kind="grades"), analyst)
    assert "Worker" not in desk.get(url("rounds:projector", study.pk, 2)).text


def test_each_slip_has_the_code_of_that_experts_link(desk, study, experts):
    study.experts.filter(number=2).update(language="es")
    slips = desk.get(url("panel:codes", study.pk)).text.split('role="img"')[1:]
    assert ("Scan this" in slips[0], "Escanee" in slips[1]) == (True, True)
    for slip, expert in zip(slips, experts, strict=True):
        assert segno.make(link_of(expert), error="m").svg_inline().partition(" d=")[2] in slip
        assert expert.name in slip


def test_pages_make_the_analyst_choose_and_count_rounds_as_they_open_while_the_api_is_as_released(
    desk, analyst, manager
):
    study = started("fuzzy", analyst, manager, 1)
    add_factors(study, [NewFactor("A"), NewFactor("B")])
    steps = {step.title: step.is_done for step in desk.get(study.get_absolute_url()).context["steps"]}
    assert (steps["Factors"], steps["Weights"]) == (True, False)
    assign(study, study.experts.all(), add_subjects(study, [NewSubject("W")]))
    assert "Choose the bands first" in text(desk.post(url("rounds:open", study.pk, 2), follow=True))
    opened = api_client(analyst).post(f"/api/v1/studies/{study.pk}/rounds/2/open/").json()
    assert (opened["number"], opened["state"]) == (2, "open")
    assert "Round 1: Grades" in text(desk.get(url("rounds:detail", study.pk, 2)))
    assert "opened round 1" in text(desk.get(url("history:list", study.pk)))


def test_a_calibration_round_with_no_true_value_is_refused_before_anyone_answers(desk, study, experts):
    study.set_up(calibration=[{"key": "a", "text": "How many?", "unit": "", "true": None, "is_log": False}])
    round_ = draft_round(study, "calibration")
    assert "No question has a true value" in text(
        desk.post(url("rounds:open", study.pk, round_.number), follow=True)
    )
    assert not study.rounds.opened().exists()


def test_a_median_or_quartile_is_never_a_named_step_that_nobody_chose(analyst, manager):
    kind = items_of(tasks(analyst, manager, 4).study.rounds.get(kind="heart"))[0]
    # The experts chose F, G, E and F.
    assert [own[0] for own in (kind.median, *kind.quartiles)] == ["F", "E", "G"]
