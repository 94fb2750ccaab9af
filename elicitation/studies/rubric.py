"""The profile questions, and the points that each answer earns."""

from collections.abc import Sequence

from django.db import transaction

from elicitation.models import Study
from elicitation.structures import Frozen, Number, load


class Option(Frozen):
    key: str
    name: str
    points: Number


class ProfileQuestion(Frozen):
    key: str
    text: str
    options: Sequence[Option]


LEAST_POINTS, MOST_POINTS = 1, 5
USUAL = {
    "role": (
        "What is your role?",
        [
            "Trainee or assistant",
            "Operator or worker",
            "Technician or supervisor",
            "Engineer or manager",
            "Safety specialist or researcher",
        ],
    ),
    "years": (
        "How long have you worked in this field?",
        ["Under 5 years", "5 to 9 years", "10 to 19 years", "20 to 29 years", "30 years or more"],
    ),
    "education": (
        "What is your highest qualification?",
        ["School", "Vocational", "Bachelor's degree", "Master's degree", "Doctorate"],
    ),
    "familiarity": (
        "How well do you know the work that this study is about?",
        [
            "Hardly at all",
            "From reading or hearsay",
            "I have seen it done",
            "I deal with it regularly",
            "I deal with it daily",
        ],
    ),
}


def rubric_of(study: Study) -> list[ProfileQuestion]:
    if "rubric" in study.setup:
        return load(study.setup["rubric"], list[ProfileQuestion])
    return [
        ProfileQuestion(key, text, [Option(str(n), name, n) for n, name in enumerate(names, 1)])
        for key, (text, names) in USUAL.items()
    ]


@transaction.atomic
def set_question(study: Study, question: ProfileQuestion) -> None:
    study.lock()
    study.set_up(rubric=[question if own.key == question.key else own for own in rubric_of(study)])
