"""Changing a study's factors. Rounds that have opened keep the factors they opened with."""

from collections.abc import Sequence
from dataclasses import dataclass

from django.db import transaction
from django.utils.translation import gettext as _

from elicitation import limits
from elicitation.models import Factor, Study
from elicitation.refusals import Refusal
from elicitation.tables.table import repeated


@dataclass(frozen=True)
class NewFactor:
    name: str
    description: str = ""


@transaction.atomic
def add_factors(study: Study, new: Sequence[NewFactor]) -> None:
    study.lock()
    existing = list(study.factors.all())
    if len(existing) + len(new) > limits.FACTORS:
        raise Refusal(_("A study can have at most %d factors.") % limits.FACTORS)
    _require_distinct([factor.name for factor in existing] + [factor.name for factor in new])
    start = existing[-1].position + 1 if existing else 0
    Factor.objects.bulk_create(
        Factor(study=study, name=factor.name, description=factor.description, position=position)
        for position, factor in enumerate(new, start)
    )


@transaction.atomic
def reword_factor(factor: Factor, name: str, description: str) -> None:
    factor.study.lock()
    _require_distinct([*factor.study.factors.exclude(pk=factor.pk).values_list("name", flat=True), name])
    factor.name, factor.description = name, description
    factor.save(update_fields=["name", "description"])


@transaction.atomic
def move_factor(factor: Factor, *, up: bool) -> None:
    factor.study.lock()
    siblings = list(factor.study.factors.all())
    here = siblings.index(factor)
    there = here - 1 if up else here + 1
    if 0 <= there < len(siblings):
        first, second = siblings[here], siblings[there]
        first.position, second.position = second.position, first.position
        Factor.objects.bulk_update([first, second], ["position"])


def _require_distinct(names: Sequence[str]) -> None:
    if twice := repeated(names):
        problem = _("“%s” would be listed twice. Give each factor its own name.")
        raise Refusal("\n".join(problem % name for name in twice))
