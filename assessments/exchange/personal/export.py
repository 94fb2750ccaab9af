"""Everything that a study holds on one person, without the names of other experts or subjects."""

from collections.abc import Iterator

from django.db.models import F

from assessments.runs.analysis import analysis_of
from elicitation.answering.standing import Standing
from elicitation.methods.fuzzy.grades import Grades
from elicitation.models import Answer, Expert, Subject
from elicitation.structures import dump
from elicitation.studies.history import lines

FORMAT = 1
Record = dict[str, object]


def held_about(person: Expert | Subject) -> Record:
    study, kind = person.study, "expert" if isinstance(person, Expert) else "subject"
    log = study.log.filter(**{f"details__{kind}": person.number}).select_related("by")
    return {
        "format": FORMAT,
        "study": study.title,
        "role": kind,
        "number": person.number,
        "name": person.name,
        **(_expert(person) if isinstance(person, Expert) else _subject(person)),
        "analyses": list(_analyses(person)),
        "history": [
            {"at": line.at, "by": line.who, "what": line.what, "before": line.before, "after": line.after}
            for line in lines(study, log)
        ],
    }


def _expert(expert: Expert) -> Record:
    parts = (
        "email",
        "weight",
        "is_excluded",
        "excluded_because",
        "consented_at",
        "consented_to",
        "declined_at",
    )
    return {
        **{part: getattr(expert, part) for part in parts},
        "subjects_assigned": list(expert.assignments.values_list("subject__number", flat=True)),
        "mail": list(
            expert.invitations.values("round__number", "state", "is_reminder", "changed_at", "error", "reply")
        ),
        "responses": [
            {
                "round": str(response.round),
                "changed_at": response.changed_at,
                "submitted_at": response.submitted_at,
                "from_paper": response.entered_by_id is not None,
                "answers": list(_answers(Standing(response.round, expert.number, "", response))),
            }
            for response in expert.responses.select_related("round").order_by("round__number")
        ],
    }


def _answers(standing: Standing) -> Iterator[Record]:
    """Those to questions that are no longer put to this expert come last, as they are stored."""
    left = dict(standing.answers)
    for section in standing.sections:
        for line in section.lines():
            if left.pop(line.question.key, None):
                yield {
                    "key": line.question.key,
                    "question": line.question.label,
                    "answer": line.answer,
                    "comment": line.comment,
                }
    yield from (
        {"key": key, "answer": value, "comment": comment} for key, (value, _skipped, comment) in left.items()
    )


def _subject(subject: Subject) -> Record:
    votes = Answer.objects.filter(
        response__round__study=subject.study,
        response__round__kind="grades",
        question__startswith=f"{subject.number}-",
    )
    asked = {
        round_.number: Grades.of(round_) for round_ in subject.study.rounds.filter(kind="grades").opened()
    }
    names = {number: {factor.key: factor.name for factor in asks.factors} for number, asks in asked.items()}
    parts = (
        "date",
        "run__number",
        "score",
        "interval",
        "adjusted",
        "grade",
        "critical",
        "losses",
        "values",
        "details",
        "created_at",
        "replaced_at",
    )
    return {
        "team": subject.team,
        "raters": subject.assignments.count(),
        "votes": [
            {
                "round": number,
                "factor": names[number][key.partition("-")[2]],
                "grade": None if value is None else asked[number].grades[value],
                "comment": comment,
            }
            # In this order, one expert's votes cannot be told from another's.
            for number, key, value, comment in votes.order_by(
                "response__round", "question", F("value").asc(nulls_first=True)
            ).values_list("response__round__number", "question", "value", "comment")
        ],
        "vote_counts": list(subject.tallies.values("round__number", "counts", "source")),
        "assessments": list(subject.assessments.values(*parts)),
        "actions": [
            {
                "title": action.title,
                "about": action.about_name,
                "owner": action.owner.name,
                "due": action.due,
                "state": action.state,
                "notes": list(action.notes.values("at", "text")),
            }
            for action in subject.actions.select_related("owner")
        ],
    }


def _analyses(person: Expert | Subject) -> Iterator[Record]:
    number = str(person.number)
    for run in person.study.runs.done().light().order_by("number"):
        analysis = analysis_of(run.kind)
        outcome = analysis.open(run)
        snapshot = outcome.snapshot
        if isinstance(person, Subject):
            held = analysis.held_on(outcome, person)
        elif number in snapshot.experts:
            weight = snapshot.voices[snapshot.experts.index(number)]
            held = {"weight": weight, **snapshot.said_by(number), **analysis.held_on(outcome, person)}
        else:
            continue
        if held:
            yield {"analysis": run.number, "kind": str(analysis.title), **dump(held)}
