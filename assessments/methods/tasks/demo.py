"""A simulated panel that judges five tasks of a tank farm in all three ways."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from assessments.methods.demo import answer, run_now, staff
from elicitation.methods.tasks.cells import read_range
from elicitation.methods.tasks.plan import Step, Task, TaskSequence
from elicitation.methods.tasks.slots import ABSENT, APPLYING, ESTIMATE, LEVEL_SLOTS, TYPE, question_key
from elicitation.methods.tasks.wording import WAY_NAMES
from elicitation.models import User
from elicitation.rounds.lifecycle import close_round, open_round
from elicitation.setup.study.lifecycle import create_study
from elicitation.structures import dump
from elicitation.studies.dependence import Circumstances, Link
from hra_core.spar_h import NOMINAL


class Case(NamedTuple):
    """What the simulated experts tend to answer. `reason` goes with any of the `levels`."""

    task: Task
    hep: float
    levels: Mapping[str, str]
    task_type: str
    conditions: Mapping[int, float]
    reason: str


CASES = [
    Case(
        Task(
            "alarm",
            "Notice the high-level alarm",
            "One operator watches 40 tanks at night. Nuisance alarms are common.",
            "The alarm is not acted on within five minutes.",
            "OP-ALARM",
        ),
        *(0.03, {"Ergonomics": "Poor", "Stress": "High"}, "E", {3: 0.3, 34: 0.6}),
        "It looks like every other alarm.",
    ),
    Case(
        Task(
            "inlet",
            "Close the tank's inlet valve",
            "A manual valve, 200 m from the control room.",
            "It is still open after ten minutes.",
            "OP-INLET",
        ),
        *(0.01, {"Available time": "Barely enough"}, "F", {2: 0.4}),
        "The walk alone takes four minutes.",
    ),
    Case(
        Task(
            "pump",
            "Stop the transfer pump",
            "One button on the console, practised monthly.",
            "The pump runs on for a minute.",
            "OP-PUMP",
        ),
        *(0.0008, {"Experience": "High"}, "G", {}),
        "It is drilled every month.",
    ),
    Case(
        Task(
            "lineup",
            "Line up the right tank",
            "Six valves are set from a paper list before each transfer.",
            "Any valve is set wrongly.",
            "OP-LINEUP",
        ),
        *(0.006, {"Procedures": "Poor"}, "F", {17: 0.7, 26: 0.5}),
        "The list has no boxes to tick.",
    ),
    Case(
        Task(
            "drain",
            "Close the bund drain after rain",
            "It is done alone, at the end of a round.",
            "The drain is left open.",
            "OP-DRAIN",
        ),
        *(0.02, {"Work processes": "Poor"}, "E", {17: 0.5}),
        "Nobody checks it at handover.",
    ),
]


def install(analyst: User, manager: User) -> None:
    purpose = "We need figures for a fault tree of overfilling. The site, experts and answers are simulated."
    study = create_study(analyst, "Tank farm tasks (simulated)", "tasks", purpose=purpose)
    together = Link(
        Circumstances(same_crew=True, close_in_time=False, same_place=False, added_cues=True), "", ""
    )
    steps = [Step("lineup"), Step("alarm", together)]
    study.set_up(
        tasks=[case.task for case in CASES],
        ways=list(WAY_NAMES),
        sequences=[TaskSequence("overfill", "Overfilling", steps)],
    )
    experts, rng = staff(study, manager, "Simulated expert", 6), np.random.default_rng(2005)
    for round_ in study.rounds.order_by("-number"):
        open_round(round_, analyst)
        for expert in experts:
            values, reasons = {}, {}
            for case in CASES:
                for slot, value in _sheet(round_.kind, case, rng).items():
                    values[key := question_key(case.task.key, slot)] = value
                    if slot in LEVEL_SLOTS and value not in (NOMINAL, ABSENT):
                        reasons[key] = case.reason
            answer(round_, expert, values, reasons)
        close_round(round_, analyst)
        run_now(study, round_.kind, round_, analyst)


def _sheet(way: str, case: Case, rng: np.random.Generator) -> dict[str, object]:
    if way == "estimates":
        best = case.hep * 10 ** rng.normal(0, 0.3)
        return {ESTIMATE: dump(read_range([f"{min(1, best * fold):.1g}" for fold in (0.25, 1, 3)]))}
    if way == "heart":
        shares = {
            n: round(min(1, max(0.1, share + rng.normal(0, 0.2))), 1) for n, share in case.conditions.items()
        }
        return {
            TYPE: case.task_type,
            APPLYING: [list(own) for own in sorted(shares.items())],
        }
    return {
        slot: ABSENT
        if (part == "Diagnosis") != (case.task.key == "alarm")
        else case.levels.get(factor, NOMINAL)
        if rng.random() < 0.8
        else NOMINAL
        for slot, (part, factor) in LEVEL_SLOTS.items()
    }
