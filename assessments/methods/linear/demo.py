"""The paper's dispatcher study, published, and a simulated study that is still collecting."""

from assessments.methods.demo import answer, run_now, staff
from elicitation.answering.responses import save_answers
from elicitation.methods.linear.marks import Marks
from elicitation.models import Round, Study, User
from elicitation.rounds.lifecycle import close_round, open_round
from elicitation.setup.factors.editing import add_factors
from elicitation.setup.study.lifecycle import create_study
from elicitation.studies.tree import NewFactor

# Savić and Vučković (2004), table 1: one row for each expert.
DISPATCHER_MARKS = [
    [8, 10, 8, 7],
    [10, 9, 8, 7],
    [8, 8, 10, 6],
    [9, 10, 8, 6],
    [8, 8, 10, 6],
    [10, 9, 5, 6],
    [10, 8, 8, 6],
]
NIGHT_SHIFT_FACTORS = [
    NewFactor("Fatigue", "Tiredness from long or rotating shifts."),
    NewFactor("Alarm load", "How many alarms arrive, and how many of them matter."),
    NewFactor("Shift handover", "How fully the outgoing crew passes on what it knows."),
    NewFactor("Procedures", "Whether written instructions are at hand, current and clear."),
    NewFactor("Lighting", "Glare, contrast and brightness at the desk."),
]
NIGHT_SHIFT_MARKS = [[9, 8, 6, 7, 3], [10, 7, 8, 5, 4], [8, 9, 7, 6, 5], [4, 6, 5, 10, 7]]


def install(analyst: User, manager: User) -> None:
    study = create_study(
        analyst,
        "Mine dispatchers (published example)",
        "linear",
        template="dispatcher",
        purpose="The marks of seven experts, as printed by Savić and Vučković (2004).",
    )
    experts = staff(study, manager, "Expert", len(DISPATCHER_MARKS))
    round_, keys = _open(study, analyst)
    for expert, marks in zip(experts, DISPATCHER_MARKS, strict=True):
        answer(round_, expert, dict(zip(keys, marks, strict=True)))
    close_round(round_, analyst)
    run_now(study, round_.kind, round_, analyst)

    study = create_study(
        analyst,
        "Night shift in a control room (simulated)",
        "linear",
        purpose="We want to know what most affects operators' reliability at night. This example is made up.",
    )
    add_factors(study, NIGHT_SHIFT_FACTORS)
    experts = staff(study, manager, "Simulated expert", len(NIGHT_SHIFT_MARKS) + 2)
    round_, keys = _open(study, analyst)
    for expert, marks in zip(experts, NIGHT_SHIFT_MARKS, strict=False):
        comments = {keys[0]: "Simulated comment: the new rota has eased this."} if marks[0] < 5 else {}
        answer(round_, expert, dict(zip(keys, marks, strict=True)), comments)
    save_answers(round_, experts[-2], {keys[0]: 9, keys[1]: 7})
    run_now(study, round_.kind, round_, analyst, published=False)


def _open(study: Study, analyst: User) -> tuple[Round, list[str]]:
    round_ = study.rounds.get()
    open_round(round_, analyst)
    return round_, [factor.key for factor in Marks.of(round_).factors]
