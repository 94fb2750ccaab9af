"""A small published study of each method, with `size` experts and as many subjects."""

from dataclasses import dataclass
from datetime import date

import msgspec

from assessments.actions.records import add_action
from assessments.actions.targets import Targets
from assessments.runs.publishing import publish
from assessments.scoring.records import Entry, enter_many
from elicitation.answering.responses import save_answers, submit
from elicitation.methods.mission.plan import Prior, editing
from elicitation.methods.tasks.plan import Step, Task, TaskSequence
from elicitation.models import Study
from elicitation.questionnaires.base import questions_of
from elicitation.rounds.lifecycle import draft_round, follow_up, open_round
from elicitation.setup.factors.editing import add_factors
from elicitation.setup.panel.experts import NewExpert, add_experts
from elicitation.setup.study.lifecycle import create_study
from elicitation.setup.subjects.editing import NewSubject, add_subjects, assign
from elicitation.studies.dependence import Circumstances, Link
from elicitation.studies.members import set_member
from elicitation.studies.tree import NewFactor
from tests.actions import run_of

LONG = "Überwachungsleitstandsbedienoberflächengestaltungsrichtlinie"
SECRET_NAME, SECRET_COMMENT = "Xenia", "Between ourselves"
OPERATOR = {
    "response_time": 3,
    "optimal_time": 2,
    "time_limit": 5,
    "late_only_at_times": False,
    "functional_condition": 2,
    "task_complexity": 0.7,
    "environment": 2,
    "workplace": 9,
}
TREE = [
    NewFactor("Skill", children=[NewFactor("Accuracy"), NewFactor("Speed"), NewFactor(LONG)]),
    NewFactor("Rest", sensitive=True),
]


@dataclass
class Built:
    """`values` fills the placeholders of a route, with each choice in turn."""

    study: Study
    values: dict


def questions(round_, expert):
    return [question for _labels, question in questions_of(round_).asked(expert.number)]


def respond(round_, expert, choose):
    """Submit `choose(place, question)` for every question."""
    asked = questions(round_, expert)
    values = {question.key: choose(place, question) for place, question in enumerate(asked)}
    save_answers(round_, expert, values, {asked[0].key: SECRET_COMMENT})
    submit(round_, expert)


def hold(study, kind, analyst, choose):
    """Open the draft of this kind, and have everyone answer `choose(expert, place, question)`."""
    round_ = study.rounds.get(kind=kind, state="draft")
    open_round(round_, analyst)
    for expert in study.experts.all():
        if questions(round_, expert):
            respond(round_, expert, lambda place, question, n=expert.number: choose(n, place, question))
    return round_


def started(method, analyst, manager, size, **options):
    study = create_study(analyst, f"Plant {LONG}", method, **options)
    set_member(study, manager, "manager")
    add_experts(study, [NewExpert(f"{SECRET_NAME} {n} {LONG}") for n in range(size)])
    return study


def published(round_, analyst):
    run = run_of(round_, analyst)
    assert run.state == "done", run.error
    publish(run, analyst, LONG)
    return run


def act(study, by, subject=None, run=None, **given):
    membership = study.memberships.get(user=by)
    usual = {"title": "Train them", "about": "", "owner": by.pk, "due": date(2026, 3, 1), "note": ""}
    person = subject and study.subjects.get(number=subject)
    return add_action(membership, Targets.of(membership, run), person, usual | given)


def linear(analyst, manager, size=3):
    study = started("linear", analyst, manager, size, template="dispatcher")
    published(hold(study, "marks", analyst, lambda expert, place, _: 1 + (expert + 2 * place) % 9), analyst)
    study.attachments.create(key="plan", name=LONG, content=b"\xff\xd8\xff")
    keys = list(study.factors.values_list("key", flat=True))
    study.set_up(measures={key: {"unit": LONG[:40], "worst": 0, "best": 10} for key in keys})
    assessed = assess(study, analyst, size, lambda n: dict.fromkeys(keys, n))
    act(study, analyst, title=LONG, about=keys[0], subject=1, note=LONG)
    return Built(
        study,
        {
            "action": [1],
            "number": [1],
            "page": [1],
            "name": ["weights"],
            "file": ["plan"],
            "language": ["es"],
            **assessed,
        },
    )


def assess(study, analyst, size, values):
    """Assess each of `size` subjects twice, with `values(n)` for n from 1 to 10."""
    study.set_up(bands={"names": ["Fine", LONG[:40]], "floors": [0.5]})
    subjects = add_subjects(study, [NewSubject(f"{LONG} {n}", f"Team {n % 2}") for n in range(size)])
    entries = [
        Entry(s, date(2026, month, 1), values(1 + (s.number + month) % 10))
        for s in subjects
        for month in (1, 2)
    ]
    enter_many(study, analyst, entries)
    return {"subject": [1], "assessment": [subjects[0].assessments.first().pk]}


def index(analyst, manager, size=3):
    study = started("index", analyst, manager, size, template="control-room")
    published(hold(study, "comparisons", analyst, lambda expert, place, _: (expert * place) % 3 / 2), analyst)
    published(hold(study, "workplace", analyst, lambda expert, place, _: (expert + place) % 11), analyst)
    assessed = assess(study, analyst, size, lambda n: OPERATOR | {"response_time": n})
    return Built(study, {"number": [1, 2], "page": [1, "desk"], "name": ["weights", "ratings"], **assessed})


def fuzzy(analyst, manager, size=3):
    study = started("fuzzy", analyst, manager, size)
    add_factors(study, TREE)
    subjects = add_subjects(study, [NewSubject(f"Worker {n}", f"Team {n % 2}") for n in range(1, size + 1)])
    assign(study, study.experts.all(), subjects)
    published(hold(study, "pairs", analyst, lambda expert, place, _: 2 + (expert + place) % 3), analyst)
    published(hold(study, "grades", analyst, lambda expert, place, _: (expert + place // 3) % 5), analyst)
    names = ["weights", "distribution", "membership-1"]
    return Built(
        study,
        {"number": [1, 2], "page": ["top", 1, "grid1"], "name": names, "group": ["top"], "subject": [1]},
    )


def vote_on_workload(hoist):
    with editing(hoist) as plan:
        workload = plan.psfs[-1]
        plan.psfs[-1] = msgspec.structs.replace(workload, prior=Prior(True, workload.prior.probabilities))


def mission(analyst, manager, size=3):
    study = started("mission", analyst, manager, size, template="hoist")
    with editing(study) as plan:
        del plan.psfs[:4]
        plan.phases[0] = msgspec.structs.replace(plan.phases[0], name=LONG)
    vote_on_workload(study)
    published(hold(study, "probabilities", analyst, lambda expert, place, _: 2 * place + expert % 2), analyst)
    values = {
        "phase": ["materials"],
        "tool": ["genie"],
        "psf": ["workload"],
        "node": ["stage_2_2", "psf_1_1"],
        "page": ["workload"],
    }
    return Built(study, {"number": [1], "name": ["stages", "mission"], **values})


def estimate(middle):
    quantiles = [middle / 2, middle, middle * 2]
    return {"quantiles": quantiles, "typed": list(map(str, quantiles))}


def process(analyst, manager, size=3):
    """Every optional round, and a follow-up."""
    study = started("linear", analyst, manager, size, template="dispatcher")
    study.set_up(calibration=[{"key": "role", "text": LONG, "unit": LONG[:40], "true": 7391, "is_log": True}])
    answers = {
        "proposals": lambda expert, *_: f"{LONG} {expert}",
        "shortlist": lambda expert, place, question: [question.choices[expert % 4].code],
        "competence": lambda expert, *_: str(1 + expert % 5),
        "calibration": lambda expert, *_: estimate(3000 * expert),
    }
    for kind, choose in answers.items():
        draft_round(study, kind)
        round_ = hold(study, kind, analyst, choose)
    run_of(round_, analyst)
    second = follow_up(
        hold(study, "marks", analyst, lambda expert, place, _: 1 + (expert * place) % 9), analyst
    )
    for expert in study.experts.all():
        respond(second, expert, lambda place, _: 9 - place)
    publish(run_of(second, analyst, {"expert_weights": "profile"}), analyst, LONG)
    values = {
        "page": [1],
        "name": ["rounds-agreement", "rounds-figures"],
        "question": ["role"],
        "expert": [1],
    }
    return Built(study, {"number": range(1, 7), **values})


def spar_h_level(expert, place, question):
    """A task with only an action for the first expert, and a few adverse levels."""
    if expert == 1 and place < 8:
        return "Does not apply"
    return question.choices[1].value if (place + expert) % 7 == 0 else "Nominal"


def tasks(analyst, manager, size=3):
    study = started("tasks", analyst, manager, size)
    link = Link(Circumstances(True, False, False, True), "", "")
    study.set_up(
        tasks=[Task("pump", LONG, LONG, LONG, "OP-1"), Task("valve", "Close the valve")],
        ways=["estimates", "spar-h", "heart"],
        sequences=[TaskSequence("leak", LONG, [Step("pump"), Step("valve", link)])],
    )
    published(hold(study, "estimates", analyst, lambda n, place, _: estimate(n / 50 ** (1 + place))), analyst)
    open_round(round_ := study.rounds.get(kind="spar-h"), analyst)
    for expert in study.experts.all():
        values = {q.key: spar_h_level(expert.number, at, q) for at, q in enumerate(questions(round_, expert))}
        save_answers(
            round_, expert, values, {key: SECRET_COMMENT for key in values if values[key] != "Nominal"}
        )
        submit(round_, expert)
    published(round_, analyst)
    conditions = [[[2, 0.3], [15, 0.45]], []]
    published(
        hold(study, "heart", analyst, lambda n, at, _: conditions[n % 2] if at % 2 else "EFG"[n % 3]), analyst
    )
    values = {
        "page": ["practice", "pump", "pump-action"],
        "name": ["probabilities"],
        "task": ["pump"],
        "table": ["spar-h", "heart-types", "heart-conditions"],
        "sequence": ["leak"],
        "extension": ["csv", "xml"],
    }
    return Built(study, {"number": [1, 2, 3], **values})


WEIGHED = [linear, fuzzy, index, mission, tasks]
BUILDERS = [*WEIGHED, process]
