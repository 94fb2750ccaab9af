"""Change what a viewer must not learn, and nothing that they can reach may change.

Each test builds twin studies that differ only in the secret, and compares every page, chart, file and reply.
"""

import io
import re
import zipfile

import pytest
from rest_framework.throttling import UserRateThrottle

from elicitation.answering.responses import Skip
from elicitation.rounds.lifecycle import open_round
from elicitation.setup.factors.editing import add_factors
from elicitation.setup.subjects.editing import NewSubject, add_subjects, assign
from elicitation.studies.members import set_member
from elicitation.studies.tree import TOP, NewFactor
from elicitation.studies.weights import set_source
from tests.actions import api_client, text, url
from tests.routes import paths_of
from tests.studies import Built, hold, published, questions, respond, started

FACTORS = ["Skill", "Health", "Mood"]


@pytest.fixture(autouse=True)
def unthrottled(monkeypatch):
    monkeypatch.setattr(UserRateThrottle, "THROTTLE_RATES", {"user": None})


def graded(analyst, manager, teams, vote, *, raters=3, sensitive=()):
    """`teams` has each subject's name and team, and `vote` takes a rater, a subject's place and a factor."""
    study = started("fuzzy", analyst, manager, raters)
    add_factors(study, [NewFactor(name, weight=1, key=name, sensitive=name in sensitive) for name in FACTORS])
    set_source(study, [TOP], typed=True)
    assign(study, study.experts.all(), add_subjects(study, [NewSubject(*entry) for entry in teams.items()]))
    study.refresh_from_db()
    open_round(round_ := study.rounds.get(kind="grades"), analyst)
    for expert in study.experts.all():
        assert len(questions(round_, expert)) == len(teams) * len(FACTORS)
        respond(round_, expert, lambda at, _, n=expert.number: vote(n, at // 3, FACTORS[at % 3]))
    published(round_, analyst)
    return study


def everything(as_, user, study):
    """By address, all that this person can read of the study, without ids, times or seeds."""
    subjects = list(study.subjects.values_list("number", flat=True))
    built = Built(
        study, {"number": [1], "subject": subjects, "name": ["distribution", "losses"], "key": ["Skill"]}
    )
    paths = [path for _name, path in paths_of(built)] + ["/", "/dashboard/", "/studies/"]
    paths += [f"{url('runs:downloads', study.pk, 1)}?file={file}" for file in ["report", *range(1, 14)]]
    paths += [f"{url('dashboard:study', study.pk)}?team={team}" for team in ("North", "South")]
    paths += [f"{url('runs:detail', study.pk, 1)}?q=S"]
    client, api = as_(user), api_client(user)
    replies = {path: client.get(path) for path in paths}
    replies |= {path: api.get(path) for _name, path in paths_of(built, api=True)}
    found = {}
    for path, reply in replies.items():
        if reply.content.startswith(b"PK"):
            archive = zipfile.ZipFile(io.BytesIO(reply.content))
            parts = (
                name
                for name in archive.namelist()
                if re.match("word/document|xl/(shared|worksheets/sheet(?!1.xml))", name)
            )
            said = re.sub("<[^>]*>", " ", "".join(archive.read(name).decode() for name in parts))
        else:
            said = re.sub(
                r'csrfmiddlewaretoken" value="\w+"|clip-path="[^"]*"| id="\w+"|href="#\w+"', "", reply.text
            )
        said = re.sub(r'\d\d:\d\d[:.\d]*|(seed\W+|"id":)\d+|option value="\w{10}"', "", said)
        said = re.sub(r"\d+\.\d+", lambda figure: f"{round(float(figure[0]), 9):.12g}", said)
        found[path.replace(f"studies/{study.pk}/", "")] = (
            reply.status_code,
            said.replace(f"studies/{study.pk}/", ""),
        )
    study.delete()
    return found


def differing(first, second):
    assert sum(status == 200 for status, _said in first.values()) > 10
    return [path for path in first if first[path] != second[path]]


def test_a_manager_of_one_team_learns_nothing_of_another(as_, analyst, manager):
    def seen(name, grade, teams):
        people = {"Nora": "North", "Nils": "North", name: "South"}
        study = graded(analyst, manager, people, lambda n, at, _: grade if at == 2 else at + 1)
        set_member(study, manager, "manager", teams)
        return everything(as_, manager, study)

    limited = seen("Sven", 0, ["North"])
    assert differing(limited, seen("Sara", 4, ["North"])) == []
    assert "Nora" in str(limited)
    assert "Sven" not in str(limited)
    assert len(differing(seen("Sven", 0, []), limited)) > 10


def test_an_observer_gets_no_name_and_nothing_of_a_team_of_four(as_, analyst, manager):
    def seen(grade):
        people = {f"Person {n}": "North" if n < 5 else "South" for n in range(9)}
        study = graded(analyst, manager, people, lambda n, at, _: grade if at >= 5 else at % 3)
        set_member(study, manager, "observer")
        return everything(as_, manager, study)

    first = seen(0)
    assert differing(first, seen(4)) == []
    assert "North" in first["/dashboard/"][1]
    assert "Person " not in str(first)


def test_a_sensitive_factor_cannot_be_read_or_subtracted_out(as_, analyst, manager):
    def seen(votes, sensitive):
        study = graded(analyst, manager, {"Nora": "North"}, lambda n, _, f: votes[f], sensitive=sensitive)
        return everything(as_, manager, study)

    # The grades' scores are evenly spaced, so both give one score, and Skill still costs more than Mood.
    fit, ill = {"Skill": 4, "Health": 1, "Mood": 2}, {"Skill": 3, "Health": 3, "Mood": 1}
    assert differing(seen(fit, ["Health"]), seen(ill, ["Health"])) == []
    assert len(differing(seen(fit, []), seen(ill, []))) > 5


def test_one_raters_votes_cannot_be_read(as_, analyst, manager):
    def seen(votes):
        study = graded(analyst, manager, {"Nora": "North"}, lambda n, _, f: votes[FACTORS.index(f)], raters=1)
        return everything(as_, manager, study)

    assert differing(seen([4, 1, 1]), seen([1, 2, 3])) == []


def test_marking_a_factor_holds_for_what_is_published_and_outlives_the_factor(as_, desk, analyst, manager):
    study = graded(analyst, manager, {"Nora": "North"}, lambda n, _, f: 4 * (f == "Health"))
    page = url("runs:subject", study.pk, 1, 1)
    assert "Health" in text(as_(manager).get(page))
    study.factors.filter(key="Health").update(sensitive=True)
    assert "Health" not in text(as_(manager).get(page))
    desk.post(url("factors:delete", study.pk, "Health"))
    assert not study.factors.filter(key="Health").exists()
    assert "Health" not in text(as_(manager).get(page))


def test_the_dashboard_does_not_fold_away_the_warning_of_a_small_panel(as_, analyst, manager):
    graded(analyst, manager, {"Nora": "North"}, lambda n, at, _: n)
    unfolded = re.sub("<details.*?</details>", "", as_(manager).get("/").text, flags=re.DOTALL)
    assert "rests on only 3 experts" in unfolded


def test_a_weight_that_rests_on_the_one_expert_who_did_not_skip_it_is_withheld(as_, analyst, manager):
    def seen(mark):
        study = started("linear", analyst, manager, 3, template="dispatcher")
        published(
            hold(study, "marks", analyst, lambda n, at, _: 3 + at if at else mark if n == 1 else Skip.SKIP),
            analyst,
        )
        return everything(as_, manager, study)

    assert differing(seen(4), seen(9)) == []


def test_a_teams_means_by_factor_are_withheld_since_a_move_would_show_one_persons(as_, analyst, manager):
    people = {f"Person {n}": "North" for n in range(6)}
    study = graded(analyst, manager, people, lambda n, at, f: at % 3, sensitive=["Health"])

    def losses():
        return (
            api_client(manager).get(f"/api/v1/studies/{study.pk}/runs/1/tables/").json()["results"][1]["rows"]
        )

    assert all(loss for _factor, loss in losses())
    set_member(study, manager, "manager", ["North"])
    assert not any(loss for _factor, loss in losses())


def test_the_analysts_note_names_nobody_whom_its_reader_may_not_see(as_, analyst, manager):
    study = graded(analyst, manager, {"Nora Li": "North", "Sven Berg": "South"}, lambda *_: 1)
    study.publications.update(reason="Sven Berg was off sick, and Nora Li stood in.")
    set_member(study, manager, "manager", ["North"])
    seen = str(everything(as_, manager, study))
    assert "[name] was off sick, and Nora Li stood in." in seen
    assert "Sven" not in seen
