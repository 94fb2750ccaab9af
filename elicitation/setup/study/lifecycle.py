"""Creating, copying and archiving studies."""

from collections.abc import Sequence
from copy import deepcopy

from django.db import transaction
from django.utils import timezone

from elicitation.models import Membership, Round, Study, User
from elicitation.rounds.lifecycle import close_round, draft_first_rounds
from elicitation.setup.factors.editing import add_factors, copies_of_factors
from elicitation.setup.panel.experts import NewExpert, add_experts
from elicitation.structures import dump
from elicitation.studies.history import record
from elicitation.studies.methods import method_of
from elicitation.studies.tree import NewFactor


@transaction.atomic
def create_study(
    analyst: User, title: str, method: str, *, template: str = "", purpose: str = "", on_page: bool = False
) -> Study:
    study = Study(title=title, method_key=method, purpose=purpose)
    start = method_of(study).templates[template] if template else None
    if start:
        study.purpose, study.setup = (
            purpose or start.purpose,
            dump({**start.setup, **(start.on_page if on_page else {})}),
        )
    return _begin(study, analyst, start.factors if start else ())


@transaction.atomic
def copy_study(original: Study, analyst: User, title: str, *, with_panel: bool) -> Study:
    """The set-up alone: no subjects, answers, runs, links or other members."""
    copied = ("method_key", "purpose", "invitation_text", "consent_text", "setup")
    study = Study(title=title, **{part: deepcopy(getattr(original, part)) for part in copied})
    # It goes by the experts' numbers, which a copy gives out afresh.
    study.setup.pop("assigned", None)
    _begin(study, analyst, copies_of_factors(original))
    for round_ in original.rounds.all():
        study.rounds.filter(kind=round_.kind).update(settings=round_.settings)
    for file in original.attachments.all():
        study.attachments.create(key=file.key, use=file.use, name=file.name, content=file.content)
    if with_panel:
        add_experts(study, [NewExpert(expert.name, expert.email) for expert in original.experts.all()])
    return study


@transaction.atomic
def archive_study(study: Study, by: User) -> None:
    study.lock()
    for round_ in study.rounds.filter(state=Round.State.OPEN):
        close_round(round_, by)
    if not study.archived_at:
        study.archived_at = timezone.now()
        study.save(update_fields=["archived_at"])
        record(study, by, "archived")


def restore_study(study: Study, by: User) -> None:
    if study.archived_at:
        study.archived_at = None
        study.save(update_fields=["archived_at"])
        record(study, by, "restored")


def _begin(study: Study, analyst: User, factors: Sequence[NewFactor]) -> Study:
    study.save()
    study.memberships.create(user=analyst, role=Membership.Role.ANALYST)
    record(study, analyst, "created")
    add_factors(study, factors)
    draft_first_rounds(study)
    return study
