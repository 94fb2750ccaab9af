"""A simulated study that goes through the whole panel process."""

import numpy as np

from assessments.methods.demo import answer, days_ago, run_now, staff
from assessments.methods.linear.measures import Measure
from assessments.scoring.bands import Bands
from assessments.scoring.records import Entry, enter_many
from elicitation.methods.calibration.estimates import Estimate, KnownQuantity
from elicitation.models import Expert, Round, Study, User
from elicitation.questionnaires.competence import Competence
from elicitation.rounds.lifecycle import close_round, draft_round, follow_up, open_round
from elicitation.setup.shortlisting import stages
from elicitation.setup.study.lifecycle import create_study
from elicitation.setup.subjects.editing import NewSubject, add_subjects
from elicitation.structures import dump

PROPOSALS = [
    "Fatigue\nAlarm load\nTraining",
    "Tiredness\nTraining\nNoise",
    "Alarm load\nShift handover",
    "Training\nLighting\nFatigue",
    "Shift handover\nAlarm load",
    "Fatigue\nNoise",
]
KEPT = ["Fatigue", "Alarm load", "Training", "Shift handover"]
MEASURES = [
    ("overtime hours a month", 40, 0),
    ("alarms an hour", 30, 6),
    ("hours a year", 0, 60),
    ("checklist points", 0, 20),
]
FIRST_MARKS = [[9, 8, 6, 4], [9, 5, 8, 6], [6, 9, 5, 8], [8, 6, 9, 5], [7, 9, 6, 8], [10, 7, 5, 6]]
SECOND_MARKS = [[9, 8, 6, 5], [9, 7, 8, 6], [8, 9, 5, 7], [9, 7, 8, 5], [8, 9, 6, 7], [10, 8, 6, 6]]
QUANTITIES = {
    "How many alarms arrive in an average night shift?": 120,
    "How many minutes does a handover take?": 14,
    "How many near misses were reported last year?": 48,
    "How many written procedures are in force?": 310,
    "How many days of training does an operator get in a year?": 6,
    "How many seconds pass before an alarm is acknowledged?": 9,
    "How many radio calls are made in a shift?": 75,
    "How many hours of overtime does an operator work in a year?": 130,
}


def install(analyst: User, manager: User) -> Study:
    purpose = (
        "From proposals to an agreed model, with every step of the process. Everything here is simulated."
    )
    study = create_study(analyst, "Control room operators (simulated)", "linear", purpose=purpose)
    experts = staff(study, manager, "Simulated expert", len(PROPOSALS))
    _find_factors(study, analyst, experts)
    _judge_experts(study, analyst, experts)
    round_ = _open(study, "marks", analyst)
    keys = [study.factors.get(name=name).key for name in KEPT]
    for expert, marks in zip(experts, FIRST_MARKS, strict=True):
        comments = (
            {keys[0]: "Simulated comment: most errors come in the last two hours."} if marks[0] == 10 else {}
        )
        answer(round_, expert, dict(zip(keys, marks, strict=True)), comments)
    run_now(study, "marks", round_, analyst, published=False)
    round_ = follow_up(round_, analyst)
    for expert, marks in zip(experts, SECOND_MARKS, strict=True):
        answer(round_, expert, dict(zip(keys, marks, strict=True)))
    close_round(round_, analyst)
    run_now(study, "marks", round_, analyst)
    _assess(study, analyst, keys)
    return study


def _open(study: Study, kind: str, analyst: User) -> Round:
    open_round(round_ := draft_round(study, kind), analyst)
    return round_


def _find_factors(study: Study, analyst: User, experts: list[Expert]) -> None:
    round_ = _open(study, "proposals", analyst)
    for expert, text in zip(experts, PROPOSALS, strict=True):
        answer(round_, expert, {"factors": text})
    close_round(round_, analyst)
    proposals = stages.proposals_of(round_)
    stages.accept(round_, analyst, [p for p in proposals if p.text == "Tiredness"], "Fatigue")
    stages.accept(round_, analyst, [p for p in proposals if p.text != "Tiredness"])
    keys = dict(study.factors.values_list("name", "key"))
    round_ = _open(study, "shortlist", analyst)
    for seat, expert in enumerate(experts):
        answer(
            round_, expert, {"ticks": [keys[name] for name in (KEPT if seat % 3 else [*KEPT[:3], "Noise"])]}
        )
    close_round(round_, analyst)
    stages.keep_only(round_, analyst, [keys[name] for name in KEPT])


def _judge_experts(study: Study, analyst: User, experts: list[Expert]) -> None:
    rng = np.random.default_rng(1991)
    round_ = _open(study, "competence", analyst)
    for expert in experts:
        answer(
            round_, expert, {key: str(rng.integers(2, 6)) for key, *_rest in Competence.of(round_).entries}
        )
    close_round(round_, analyst)
    study.set_up(
        calibration=[
            KnownQuantity(f"quantity{n}", text, unit="", is_log=True, true=true)
            for n, (text, true) in enumerate(QUANTITIES.items())
        ]
    )
    round_ = _open(study, "calibration", analyst)
    for expert, width in zip(experts, [2.2, 1.3, 2.8, 1.9, 1.5, 2.4], strict=True):
        values = {}
        for n, true in enumerate(QUANTITIES.values()):
            typed = [
                f"{middle * width**side:.3g}"
                for middle in [true * rng.lognormal(0, 0.45)]
                for side in (-1, 0, 1)
            ]
            values[f"quantity{n}"] = dump(Estimate(list(map(float, typed)), typed))
        answer(round_, expert, values)
    close_round(round_, analyst)
    run_now(study, "calibration", round_, analyst, published=False)


def _assess(study: Study, analyst: User, keys: list[str]) -> None:
    study.set_up(
        measures={key: Measure(*row) for key, row in zip(keys, MEASURES, strict=True)},
        bands=Bands(["Good", "Fair", "Weak"], [0.7, 0.5]),
    )
    rng, entries = np.random.default_rng(2004), []
    crew = [NewSubject(f"Simulated controller {n}", f"Simulated crew {'ABC'[n % 3]}") for n in range(1, 19)]
    for subject in add_subjects(study, crew):
        standing = rng.normal([0.45, 0.42, 0.65, 0.65], 0.1) + rng.normal(0, 0.13)
        for days in (280, 190, 100, 10):
            standing = np.clip(standing + rng.normal([0.01, 0.06, 0.02, 0], 0.05), 0, 1)
            values = [
                round(worst + (best - worst) * own)
                for (_unit, worst, best), own in zip(MEASURES, standing, strict=True)
            ]
            entries.append(Entry(subject, days_ago(days), dict(zip(keys, values, strict=True))))
    enter_many(study, analyst, entries)
