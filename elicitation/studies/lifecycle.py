"""Creating, copying and archiving studies."""

from copy import deepcopy

from django.db import transaction
from django.utils import timezone

from elicitation.factors.editing import add_factors, copies_of_factors
from elicitation.models import Membership, Round, Study, User
from elicitation.panel.experts import NewExpert, add_experts
from elicitation.rounds.lifecycle import close_round, draft_round
from elicitation.studies.history import record


@transaction.atomic
def create_study(analyst: User, title: str, method: str, *, template: str = "", purpose: str = "") -> Study:
    study = Study(title=title, method_key=method, purpose=purpose)
    start = study.method.templates[template] if template else None
    if start:
        study.purpose, study.setup = purpose or start.purpose, deepcopy(dict(start.setup))
    study.save()
    study.memberships.create(user=analyst, role=Membership.Role.ANALYST)
    record(study, analyst, "created")
    if start:
        add_factors(study, start.factors)
    for kind in study.method.questionnaires:
        draft_round(study, kind)
    return study


@transaction.atomic
def copy_study(original: Study, analyst: User, title: str, *, with_panel: bool) -> Study:
    """The set-up alone: no subjects, answers, runs, links or other members."""
    study = create_study(analyst, title, original.method_key, purpose=original.purpose)
    add_factors(study, copies_of_factors(original))
    study.set_up(**original.setup)
    study.invitation_text, study.consent_text = original.invitation_text, original.consent_text
    study.save(update_fields=["invitation_text", "consent_text"])
    for round_ in original.rounds.all():
        study.rounds.filter(kind=round_.kind).update(settings=round_.settings)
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
