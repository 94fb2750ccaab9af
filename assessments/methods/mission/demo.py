"""The reconstruction of the paper's hoist, and the same hoist with simulated votes."""

from typing import Any

import msgspec

from assessments.methods.demo import answer, run_now, staff
from elicitation.methods.mission.plan import PlannedPsf, Prior, editing
from elicitation.methods.mission.probabilities import OwnVote, state_key
from elicitation.models import User
from elicitation.rounds.lifecycle import close_round, open_round
from elicitation.setup.study.lifecycle import create_study
from elicitation.structures import dump


def _own(*odds: int) -> object:
    return dump(OwnVote([1 / n for n in odds], [f"1 in {n:,}" for n in odds]))


# For each level, five simulated experts' votes: a place on the scale, 0 being "certain", or own numbers.
VOTES: dict[str, list[list[Any]]] = {
    "training": [
        [4, 5, 4, 3, 4],
        [2, 1, 2, 3, 2],
        [_own(100, 40, 15), 6, _own(200, 50, 20), 6, _own(50, 25, 10)],
    ],
    "workload-explosives": [[2, 3, 2, 2, 3], [4, 4, 5, 4, 3], [6, 5, 6, _own(50, 20, 10), 6]],
}


def install(analyst: User, manager: User) -> None:
    study = create_study(
        analyst,
        "Mine hoist (reconstruction)",
        "mission",
        template="hoist",
        purpose=(
            "A reconstruction of the example of Sun et al. (2022). Their text does not give the whole "
            "network, so these figures differ from the printed ones."
        ),
    )
    with editing(study) as plan:
        plan.psfs[:] = map(_without_unused_levels, plan.psfs)
    staff(study, manager, "Expert", 0)
    run_now(study, "probabilities", None, analyst)

    study = create_study(
        analyst,
        "Mine hoist with voted priors (simulated)",
        "mission",
        template="hoist",
        purpose=(
            "The reconstructed hoist, with two priors voted on. The experts and their votes are simulated."
        ),
    )
    with editing(study) as plan:
        for place, psf in enumerate(plan.psfs):
            if psf.key == "training":
                plan.psfs[place] = msgspec.structs.replace(psf, prior=Prior(True, psf.prior.probabilities))
            elif psf.key != "workload":
                plan.psfs[place] = _without_unused_levels(psf)
        plan.phases[-1].priors["workload"] = Prior(voted=True, probabilities={})
    experts = staff(study, manager, "Simulated expert", 5)
    round_ = study.rounds.get(kind="probabilities")
    open_round(round_, analyst)
    for seat, expert in enumerate(experts):
        votes = {
            state_key(event, f"level{n}"): row[seat]
            for event, rows in VOTES.items()
            for n, row in enumerate(rows, 1)
        }
        answer(round_, expert, votes)
    close_round(round_, analyst)
    run_now(study, round_.kind, round_, analyst)


def _without_unused_levels(psf: PlannedPsf) -> PlannedPsf:
    return msgspec.structs.replace(
        psf, levels=[level for level in psf.levels if psf.prior.probabilities[level.key]]
    )
