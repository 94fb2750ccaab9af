"""The paper's Worker A, from its vote counts, and two simulated teams rated on three dates."""

import itertools
from datetime import timedelta

import numpy as np
from django.utils import timezone

from assessments.methods.demo import act, answer, run_now, staff
from elicitation.methods.fuzzy.grades import Grades, vote_key
from elicitation.methods.fuzzy.pairs import Pairs
from elicitation.methods.fuzzy.scale import set_scale
from elicitation.methods.fuzzy.starters import GROUPS
from elicitation.models import Expert, Round, Study, User
from elicitation.questionnaires.base import pair_key
from elicitation.rounds.lifecycle import close_round, draft_round, open_round
from elicitation.setup.factors.editing import add_factors, drop_sensitive_factors
from elicitation.setup.study.lifecycle import create_study
from elicitation.setup.subjects.editing import NewSubject, add_subjects, assign
from elicitation.studies.weights import set_source
from hra_core import GradeScale

# Zhang and Deng (2016): a line for each group, a word for each factor, and a digit for each grade's votes.
WORKER_A = [
    "82000 73000 64000 17200 91000",
    "63100 35200 82000 03520 01630 82000",
    "01531 36100 73000 63100 03520",
    "03520 05410 03520",
    "37000 91000 81100",
    "27100 37000 36100 18100 19000",
    "62200 81100 91000",
    "53200 73000",
    "62200 81100 73000 91000 82000 72100 91000",
]
TEAMS = {"Simulated team North": 74, "Simulated team South": 68}
RATERS_PER_TEAM = 3
DAYS_AGO = [240, 120, 7]


def install(analyst: User, manager: User) -> None:
    _worker_a(analyst, manager)
    study = create_study(
        analyst,
        "Two coal face teams (simulated)",
        "fuzzy",
        purpose="We grade two teams every four months. Every worker, expert and vote here is simulated.",
    )
    add_factors(study, GROUPS)
    set_source(study, [group.key for group in GROUPS], typed=True)
    drop_sensitive_factors(study)
    set_scale(study, GradeScale().at_midpoints())
    experts = staff(study, manager, "Simulated expert", RATERS_PER_TEAM * len(TEAMS))
    rng = np.random.default_rng(2016)
    _compare_groups(study, analyst, experts, rng)
    _grade_teams(study, analyst, experts, rng)


def _worker_a(analyst: User, manager: User) -> None:
    study = create_study(
        analyst,
        "Coal miner A (published example)",
        "fuzzy",
        template="coal-miner",
        purpose="The votes of ten experts on one worker, as printed by Zhang and Deng (2016).",
    )
    staff(study, manager, "Expert", 0)
    set_scale(study, GradeScale())
    (worker,) = add_subjects(study, [NewSubject("Worker A")])
    round_ = study.rounds.get(kind="grades")
    open_round(round_, analyst)
    words = zip(Grades.of(round_).factors, " ".join(WORKER_A).split(), strict=True)
    counts = {factor.key: list(map(int, word)) for factor, word in words}
    round_.tallies.create(subject=worker, counts=counts, source="Zhang and Deng (2016)")
    close_round(round_, analyst)
    run_now(study, round_.kind, round_, analyst)


def _compare_groups(study: Study, analyst: User, experts: list[Expert], rng: np.random.Generator) -> None:
    round_ = study.rounds.get(kind="pairs")
    open_round(round_, analyst)
    published = {group.key: group.weight for group in GROUPS}
    items = Pairs.of(round_).groups[0].items
    for expert in experts:
        view = {item.key: (published[item.key] or 0) ** 0.7 * rng.lognormal(0, 0.3) for item in items}
        steps = {}
        for first, second in itertools.combinations(items, 2):
            ratio = view[first.key] / view[second.key] * rng.lognormal(0, 0.35)
            strength = min(9, round(max(ratio, 1 / ratio)))
            steps[pair_key(first, second)] = strength if ratio > 1 or strength == 1 else -strength
        answer(round_, expert, steps)
    close_round(round_, analyst)
    _backdate(round_, DAYS_AGO[0] + 14)
    run_now(study, round_.kind, round_, analyst)


def _grade_teams(study: Study, analyst: User, experts: list[Expert], rng: np.random.Generator) -> None:
    teams = [team for team, size in TEAMS.items() for _ in range(size)]
    workers = add_subjects(
        study, [NewSubject(f"Simulated worker {n}", team) for n, team in enumerate(teams, 1)]
    )
    raters = {expert: list(TEAMS)[index // RATERS_PER_TEAM] for index, expert in enumerate(experts)}
    for expert, team in raters.items():
        assign(study, [expert], [worker for worker in workers if worker.team == team])
    leaves = list(study.factors.filter(children=None).values_list("key", flat=True))
    is_south = np.array([[team.endswith("South")] for team in teams])
    places = 1.45 + 0.2 * is_south + rng.normal(0, 0.6, (len(workers), 1)) + rng.normal(0, 0.35, len(leaves))
    places += rng.normal(0, 0.45, places.shape)
    for days in DAYS_AGO:
        round_ = draft_round(study, "grades")
        open_round(round_, analyst)
        for expert, team in raters.items():
            votes = np.clip(np.rint(places + rng.normal(0, 0.55, places.shape)), 0, 4).astype(int).tolist()
            rated = [(worker, row) for worker, row in zip(workers, votes, strict=True) if worker.team == team]
            answer(
                round_,
                expert,
                {
                    vote_key(w.number, leaf): vote
                    for w, row in rated
                    for leaf, vote in zip(leaves, row, strict=True)
                },
            )
        close_round(round_, analyst)
        _backdate(round_, days)
        run_now(study, round_.kind, round_, analyst)
        places += np.where(is_south, 0.02, -0.12) + rng.normal(0, 0.18, (len(workers), 1))
    manager, (first, *_others, last) = study.memberships.get(role="manager").user, TEAMS
    act(study, manager, "Hold refresher training (simulated)", raised=DAYS_AGO[0] - 20, due=-20, team=first)
    act(study, manager, "Review the shift pattern (simulated)", raised=DAYS_AGO[-1] + 20, due=6, team=last)


def _backdate(round_: Round, days: int) -> None:
    round_.opened_at = timezone.now() - timedelta(days=days)
    round_.closed_at = round_.opened_at + timedelta(days=5)
    round_.save()
