"""An expert's consent, and their declining to take part."""

import hashlib

from django.utils import timezone

from elicitation.models import Expert, Study
from elicitation.studies.history import record


def consent_version(study: Study) -> str:
    """Sent back with the agreement, so that nobody agrees to a text that changed while they read it."""
    return hashlib.sha256(study.consent_text.encode()).hexdigest()[:12]


def consent(expert: Expert) -> None:
    if expert.owes_consent:
        expert.consented_at, expert.consented_to = timezone.now(), expert.study.consent_text
        expert.save(update_fields=["consented_at", "consented_to"])
        record(expert.study, None, "consented", expert=expert.number)


def decline(expert: Expert) -> None:
    """No more mail goes to them. What they submitted before still counts."""
    if Expert.objects.filter(pk=expert.pk, declined_at=None).update(declined_at=timezone.now()):
        record(expert.study, None, "declined", expert=expert.number)


def rejoin(expert: Expert) -> None:
    if Expert.objects.filter(pk=expert.pk).exclude(declined_at=None).update(declined_at=None):
        record(expert.study, None, "rejoined", expert=expert.number)
