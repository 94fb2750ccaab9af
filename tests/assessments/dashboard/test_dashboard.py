import re
from datetime import date

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from assessments.runs.publishing import publish
from assessments.scoring.records import Entry, enter_many
from elicitation.rounds.lifecycle import close_round, open_round
from elicitation.setup.study.lifecycle import create_study
from elicitation.setup.subjects.editing import NewSubject, add_subjects
from tests.actions import answer, run_of, text, url
from tests.studies import assess, fuzzy, index, mission

# Each person's values in January and February, on two factors of weight 0.4. The others stay at their best.
CREW = {
    NewSubject("Steady", "North"): [(10, 10), (10, 8)],
    NewSubject("Falling", "North"): [(10, 10), (4, 10)],
    NewSubject("Low", "South"): [(0, 2), (0, 4)],
    NewSubject("Gone", "South"): [(6, 6)],
}


@pytest.fixture
def crew(study, round_, experts, keys, analyst):
    for expert in experts[:4]:
        answer(round_, expert, [8, 8, 2, 2])
    publish(run_of(round_, analyst), analyst)
    study.set_up(
        measures={key: {"unit": "", "worst": 0, "best": 10} for key in keys},
        bands={"names": ["Good", "Fair", "Weak"], "floors": [0.8, 0.5]},
    )
    entries = [
        Entry(subject, date(2026, month, 1), dict(zip(keys, [*values, 10, 10], strict=True)))
        for subject, history in zip(add_subjects(study, list(CREW)), CREW.values(), strict=True)
        for month, values in enumerate(history, 1)
    ]
    enter_many(study, analyst, entries)
    return study


def findings(reply):
    """Without the links that add an action, and the names that they repeat for a screen reader."""
    reply.content = re.sub(rb'<a class="act .*?</a>', b"", reply.content)
    return text(reply)


def test_the_first_screen_says_who_needs_attention_and_what_changed(as_, analyst, manager, crew, keys):
    page = text(as_(manager).get("/"))
    assert "3 people need attention. Needs attention Low, Falling and Steady" in page
    # (1 + 1 + 0.28) / 3, and (0.92 + 0.76 + 0.36) / 3.
    assert "The mean score went from 0.760 to 0.680 3 assessed again, 2 with a clear drop" in page
    assert "This rests on only 4 experts" in page
    enter_many(
        crew, analyst, [Entry(crew.subjects.get(name="Low"), date(2026, 3, 1), dict.fromkeys(keys, 9))]
    )
    assert "2 people need attention" in text(as_(manager).get("/"))


def test_a_persons_sheet_has_their_grade_strengths_and_trend(as_, manager, crew):
    page = findings(as_(manager).get(url("dashboard:subject", crew.pk, 2)))
    assert "Falling was graded “Fair” on 1 February 2026, with a score of 0.760." in page
    assert "Strengths Education and training" in page
    assert "What to work on Factor Score lost Information coding 0.240" in page
    assert "on 1 January 2026, the score was 1.000. It has clearly fallen since." in page


def test_both_of_a_persons_addresses_give_the_one_page(as_, analyst, manager):
    study, office = fuzzy(analyst, manager).study, as_(manager)
    assert text(office.get(url("dashboard:subject", study.pk, 1))) == text(
        office.get(url("runs:subject", study.pk, 2, 1))
    )


def test_a_studys_page_gives_reasons_priorities_teams_and_the_trend(as_, manager, crew):
    page = findings(as_(manager).get(url("dashboard:study", crew.pk)))
    assert "4 experts" in page
    assert "Low Low grade: Weak. Falling Down 0.240 since 1 Jan 2026. Steady Down 0.080" in page
    # 0.4 × the mean of (0, .6, 1, .4), and of (.2, 0, .6, .4).
    assert "Information coding 0.200 Education and training 0.120" in page
    assert "South 2 assessed, mean 0.520 1 Fair 1 Weak North 2 assessed, mean 0.840 1 Good 1 Fair" in page
    assert "North 1.000 0.840 South 0.480 0.520" in page
    assert "not the probability that someone makes an error" in page


@pytest.mark.parametrize(
    ("query", "names"),
    [
        ("team=North", ["Falling", "Steady"]),
        ("grade=Fair", ["Falling", "Gone"]),
        ("since=2026-01-15", ["Low", "Falling", "Steady"]),
        ("until=2026-01-15&grade=Good", ["Steady", "Falling"]),
        ("team=Nowhere", []),
        ("since=soon&team=%00", ["Low", "Falling", "Steady", "Gone"]),
    ],
)
def test_filters_live_in_the_url(as_, manager, crew, query, names):
    reply = as_(manager).get(f"{url('dashboard:study', crew.pk)}?{query}")
    assert [person.name for person in reply.context["page"]] == names


def test_critical_positions_unsure_grades_and_missions_are_shown(as_, analyst, manager):
    study = fuzzy(analyst, manager).study
    others = index(analyst, manager, 6).study, mission(analyst, manager).study
    page = " ".join(text(as_(manager).get(url("dashboard:study", own.pk))) for own in others)
    assert "Critical or insufficient: Response time." in page
    assert "What to fix first Failures avoided" in page
    assert "This grade is not firm" in text(as_(manager).get(url("dashboard:subject", study.pk, 1)))


def test_one_raters_votes_are_not_shown_through_a_persons_losses(as_, analyst, manager):
    study = fuzzy(analyst, manager, 1).study
    page = text(as_(manager).get(url("dashboard:subject", study.pk, 1)))
    assert "only analysts see them by factor" in page
    assert "Score lost" not in page


def test_the_queries_are_the_same_for_14_subjects_as_for_1420(as_, analyst, manager, crew, keys):
    def queries(size):
        crew.subjects.all().delete()
        assess(crew, analyst, size, lambda n: dict.fromkeys(keys, n))
        with CaptureQueriesContext(connection) as captured:
            client.get("/")
            assert f" of {size} " in text(client.get(url("dashboard:study", crew.pk)))
        return len(captured)

    client = as_(manager)
    queries(1)
    assert queries(14) == queries(1420)


def test_an_analysts_home_groups_studies_by_state_with_what_each_waits_for(desk, analyst, manager, round_):
    mission(analyst, manager).study.rounds.update(state="closed", closed_at=round_.opened_at)
    page = text(desk.get("/"))
    assert "Collecting answers Linear model Dispatchers Round 1 is open: 0 of 7 have submitted." in page
    assert page.index("Published Phased mission") < page.index("Nothing is waiting.")


def test_a_partial_entry_hides_no_low_grade_and_moves_no_priority(as_, analyst, manager, crew, keys):
    enter_many(crew, analyst, [Entry(crew.subjects.get(name="Low"), date(2026, 3, 1), {keys[2]: 0})])
    page = findings(as_(manager).get(url("dashboard:study", crew.pk)))
    assert "Low grade: Weak. The assessment of 1 Mar 2026 covers only 10% of the weight." in page
    assert "Information coding 0.200 Education and training 0.120 Grades" in page


def test_the_lists_of_studies_take_as_many_queries_for_many_as_for_few(desk, analyst, manager):
    def queries(path):
        desk.get(path)
        with CaptureQueriesContext(connection) as captured:
            desk.get(path)
        return len(captured)

    mission(analyst, manager)
    few = [queries(path) for path in ("/", "/dashboard/")]
    fuzzy(analyst, manager)
    for number in range(20):
        create_study(analyst, f"Study {number}", "linear")
    assert [queries(path) for path in ("/", "/dashboard/")] == few
    assert re.findall(r"Study \d+", text(desk.get("/", {"q": "study 7"}))) == ["Study 7"]


def test_a_card_follows_experts_and_edits(desk, study, round_, experts):
    assert "0 of 7 have submitted" in text(desk.get("/"))
    answer(round_, experts[0], [1, 2, 3, 4])
    assert "1 of 7 have submitted" in text(desk.get("/"))
    desk.post(url("studies:settings", study.pk), {"title": "Renamed"})
    assert "Renamed" in text(desk.get("/"))
    run_of(round_, study.memberships.get(role="analyst").user)
    close_round(round_, by := study.memberships.get(role="analyst").user)
    assert "Analyse again" not in text(desk.get("/"))
    open_round(round_, by)
    answer(round_, experts[0], [4, 3, 2, 1])
    close_round(round_, by)
    assert "Analyse again" in text(desk.get("/"))


def test_a_strength_is_never_worse_than_what_is_to_be_worked_on(desk, analyst, crew, keys):
    values = dict(zip(keys, [8, 8, 6, 10], strict=True))
    enter_many(crew, analyst, [Entry(crew.subjects.get(number=1), date(2026, 3, 1), values)])
    assert desk.get(url("dashboard:subject", crew.pk, 1)).context["strengths"] == ["Control panel layout"]
