"""A large simulated study. These run inside the installation that is measured, and print JSON."""

import json
import resource
import time

import numpy as np
from django.test import Client
from django.utils import timezone

from assessments.runs.execution import execute, retry_run, start_run
from assessments.runs.publishing import publish
from elicitation.methods.fuzzy.grades import vote_key
from elicitation.models import Answer, Study, User
from elicitation.rounds.lifecycle import open_round
from elicitation.setup.panel.experts import NewExpert, add_experts
from elicitation.setup.study.lifecycle import create_study
from elicitation.setup.subjects.editing import NewSubject, add_subjects, assign

RATERS, TEAMS = 10, 5


def build(size: int) -> None:
    """39 factors, and ten votes on each for every subject. Its analyst has no other study."""
    analyst = User.objects.create(name=f"Analyst {size}", email=f"{size}@example.org")
    study = create_study(analyst, f"{size} simulated workers", "fuzzy", template="coal-miner")
    experts = add_experts(study, [NewExpert(f"Expert {n}") for n in range(RATERS)])
    assign(
        study,
        experts,
        add_subjects(study, [NewSubject(f"Worker {n}", f"Team {n % TEAMS}") for n in range(size)]),
    )
    open_round(round_ := study.rounds.get(kind="grades"), analyst)
    keys, rng = [factor["key"] for factor in round_.definition["factors"]], np.random.default_rng(1)
    standing = rng.normal(1.6, 0.7, (size, 1))
    for expert in experts:
        response = round_.responses.create(expert=expert, submitted_at=timezone.now())
        votes = np.clip(np.rint(standing + rng.normal(0, 0.7, (size, len(keys)))), 0, 4).astype(int).tolist()
        answers = (
            Answer(response=response, question=vote_key(subject, key), value=vote)
            for subject, row in enumerate(votes, 1)
            for key, vote in zip(keys, row, strict=True)
        )
        Answer.objects.bulk_create(answers, batch_size=5_000)
    (browser := Client()).force_login(analyst, "django.contrib.auth.backends.ModelBackend")
    print(json.dumps({"study": study.pk, "cookie": f"sessionid={browser.cookies['sessionid'].value}"}))


def run(study_id: int) -> None:
    study = Study.objects.get(pk=study_id)
    analyst, round_ = study.memberships.get().user, study.rounds.get(kind="grades")
    start = time.perf_counter()
    execute((started := start_run(study, "grades", round_, analyst)).pk)
    seconds, megabytes = (
        time.perf_counter() - start,
        resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024,
    )
    started.refresh_from_db()
    publish(started, analyst)
    weights = {row["key"]: row["global"] for row in started.snapshot["tree"]}
    votes = Answer.objects.filter(response__round=round_, question__startswith="1-").values_list(
        "question", "value"
    )
    by_hand = sum(weights[key[2:]] * (100 - 15 * (vote or 0)) / RATERS for key, vote in votes)
    np.testing.assert_allclose(started.result["subjects"][0]["score"], by_hand)
    print(json.dumps({"seconds": seconds, "megabytes": megabytes, "run": started.number}))


def keep_running(study_id: int, seconds: float) -> None:
    """Have the worker compute one run after another."""
    study, end = Study.objects.get(pk=study_id), time.monotonic() + seconds
    last = study.runs.latest("number")
    while time.monotonic() < end:
        if not study.runs.filter(state__in=["queued", "running"]).exists():
            retry_run(last, last.created_by)
        time.sleep(0.2)
