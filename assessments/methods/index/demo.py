"""A simulated control room: weights and workplace ratings, and two shifts assessed three times."""

import itertools

import numpy as np

from assessments.methods.demo import answer, days_ago, run_now, staff
from assessments.scoring.bands import Bands
from assessments.scoring.records import Entry, enter_many
from elicitation.methods.index.criteria import KEYS
from elicitation.methods.index.workplace import ITEMS, item_key
from elicitation.models import Study, User
from elicitation.rounds.lifecycle import close_round, open_round
from elicitation.setup.study.lifecycle import create_study
from elicitation.setup.subjects.editing import NewSubject, add_subjects
from elicitation.structures import Item

INFLUENCE = dict(zip(KEYS, (3, 5, 4, 1, 2), strict=True))
DESKS = {"new": ("Simulated new desk", 9.2), "old": ("Simulated old desk", 7.4)}
SHIFTS = {"Simulated day shift": "new", "Simulated night shift": "old"}


def install(analyst: User, manager: User) -> None:
    purpose = "We assess two shifts every quarter. Every operator, expert and value here is simulated."
    study = create_study(analyst, "Power plant operators (simulated)", "index", purpose=purpose)
    study.set_up(
        workplaces=[Item(key, name) for key, (name, _mean) in DESKS.items()],
        bands=Bands(["Good", "Fair", "Weak"], [0.8, 0.65]),
    )
    experts, rng = staff(study, manager, "Simulated expert", 7), np.random.default_rng(1998)
    for round_ in study.rounds.all():
        open_round(round_, analyst)
        for expert in experts:
            answer(round_, expert, _choices(rng) if round_.kind == "comparisons" else _marks(rng))
        close_round(round_, analyst)
        run_now(study, round_.kind, round_, analyst)
    _assess(study, analyst, rng)


def _choices(rng: np.random.Generator) -> dict[str, float]:
    leads = {
        f"{a}-{b}": INFLUENCE[a] - INFLUENCE[b] + rng.normal(0, 1.4)
        for a, b in itertools.combinations(KEYS, 2)
    }
    return {pair: 0.5 if abs(lead) < 0.3 else int(lead > 0) for pair, lead in leads.items()}


def _marks(rng: np.random.Generator) -> dict[str, float]:
    return {
        item_key(key, item): min(10, round(rng.normal(mean, 1)))
        for key, (_name, mean) in DESKS.items()
        for item in ITEMS
    }


def _assess(study: Study, analyst: User, rng: np.random.Generator) -> None:
    teams = [team for team in SHIFTS for _each in range(7)]
    entries = []
    for operator in add_subjects(
        study, [NewSubject(f"Simulated operator {n}", team) for n, team in enumerate(teams, 1)]
    ):
        desk, strain = SHIFTS[operator.team], rng.normal(0.25, 0.6)
        strain += 0.6 * (desk == "old")
        for quarter, days in enumerate((185, 95, 5)):
            values = {
                "response_time": round(max(1, 2.9 + strain - 0.2 * quarter + rng.normal(0, 0.3)), 1),
                "optimal_time": 2.5,
                "time_limit": 4,
                "late_only_at_times": False,
                "functional_condition": round(max(1, 1.9 + strain - 0.1 * quarter + rng.normal(0, 0.25)), 1),
                "task_complexity": round(0.72 + 0.15 * strain + rng.normal(0, 0.03), 2),
                "environment": 3 if desk == "old" and not quarter else 2,
                "workplace": DESKS[desk][1],
                "workplace_key": desk,
            }
            entries.append(Entry(operator, days_ago(days), values))
    enter_many(study, analyst, entries)
