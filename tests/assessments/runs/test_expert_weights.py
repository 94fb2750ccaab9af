from statistics import fmean

import pytest

from assessments.runs.execution import is_stale
from assessments.runs.weights import weights_from
from elicitation.rules.refusals import Refusal
from tests.actions import run_of, text, url
from tests.papers import DISPATCHERS
from tests.studies import WEIGHED, process


def runs_of(study, analyst, **options):
    return [
        run_of(round_, analyst, options)
        for round_ in study.rounds.filter(kind__in=study.method.questionnaires)
    ]


def figures(runs):
    """Without what is drawn at random, because the seed follows the list of responses."""

    def kept(value):
        if isinstance(value, dict):
            return {
                key: kept(inner)
                for key, inner in value.items()
                if key != "p" and not key.startswith(("interval", "seed"))
            }
        return [kept(inner) for inner in value] if isinstance(value, list) else value

    return [kept(run.result) for run in runs]


@pytest.mark.parametrize("build", WEIGHED)
def test_weight_zero_equals_leaving_the_expert_out(build, analyst, manager):
    study = build(analyst, manager, 4).study
    everyone = figures(runs_of(study, analyst))
    study.experts.filter(number=2).update(weight=0)
    silenced = runs_of(study, analyst, expert_weights="typed")
    assert all(
        any(own.endswith("have no weight under “Typed in”: 1 expert.") for own in run.finding.warnings)
        for run in silenced
    )
    study.experts.filter(number=2).delete()
    assert figures(silenced) == figures(runs_of(study, analyst)) != everyone


@pytest.mark.parametrize("build", WEIGHED)
def test_equal_weights_equal_none_and_unequal_ones_are_compared_with_them(build, analyst, manager):
    study = build(analyst, manager, 4).study
    study.experts.update(weight=0.7)
    plain = runs_of(study, analyst)
    assert [run.result for run in runs_of(study, analyst, expert_weights="typed")] == [
        run.result for run in plain
    ]
    study.experts.filter(number=1).update(weight=5)
    for run, equal in zip(runs_of(study, analyst, expert_weights="typed"), plain, strict=True):
        assert figures([run]) != figures([equal])
        assert "With equal expert weights" in run.finding.firmness


def test_excluding_an_expert_is_logged_and_makes_runs_stale(desk, study, run, round_, analyst):
    desk.post(url("panel:exclude", study.pk, 6), {"excluded": "yes"})
    assert is_stale(run)
    assert run_of(round_, analyst).result["concordance"]["experts"] == 6
    desk.post(url("runs:publish", study.pk, 2))
    history = text(desk.get(url("history:list", study.pk)))
    order = [
        "published analysis 2",
        "ran analysis 2",
        "excluded Fay Zhang",
        "ran analysis 1",
        "opened round 1",
        "created the study",
    ]
    assert sorted(order, key=lambda words: history.index(f"Alice {words}")) == order
    study.experts.update(is_excluded=True)
    with pytest.raises(Refusal, match="is excluded"):
        run_of(round_, analyst)


def test_the_sources_stand_side_by_side_and_the_rubric_can_be_edited(desk, analyst, manager):
    study = process(analyst, manager).study
    path = url("competence:compare", study.pk)
    # The three experts chose the answers worth 2, 3 and 4 points throughout.
    assert "Equal Typed in Profile Calibration" in text(desk.get(path))
    assert "33% 33% 22%" in text(desk.get(path))
    rows = {
        "name-2": "Operator",
        "points-2": "5",
        "name-3": "Supervisor",
        "points-3": "3",
        "name-4": "Engineer",
        "points-4": "4",
    }
    desk.post(url("competence:rubric", study.pk, "role"), {"text": "Role?", **rows})
    assert "33% 33% 28%" in text(desk.get(path))  # 11 of 39


def test_closeness_falls_with_an_experts_distance_from_the_mean_marks(run, study):
    marks = list(DISPATCHERS.values())
    distances = [fmean(abs(row[expert] - fmean(row)) for row in marks) for expert in range(7)]
    expected = [1 / (distance + 0.5) for distance in distances]
    found = weights_from(study, "closeness")
    assert list(found.values()) == pytest.approx([weight / fmean(expected) for weight in expected])
