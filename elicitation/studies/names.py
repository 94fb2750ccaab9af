"""The names of a study's experts and subjects by number, as runs and the history refer to them."""

from pkgutil import resolve_name

from django.utils.translation import gettext as _

from elicitation import registry
from elicitation.models import Expert, Study, Subject


def expert_names(study: Study) -> dict[str, str]:
    """Of everyone who has ever been on the panel."""
    names = dict(study.experts.values_list("number", "name"))
    return {str(n): names.get(n) or _("Expert %d (removed)") % n for n in range(1, study.experts_added + 1)}


def subject_labels(study: Study) -> dict[str, tuple[str, str]]:
    """The name and team of everyone who has ever been listed."""
    labels = {n: (name, team) for n, name, team in study.subjects.values_list("number", "name", "team")}
    return {str(n): labels.get(n) or (removed_subject(n), "") for n in range(1, study.subjects_added + 1)}


def removed_subject(number: int) -> str:
    return _("Subject %d (removed)") % number


def erase_comments(person: Expert | Subject) -> None:
    """Those by or on someone who is being removed, from runs too."""
    resolve_name(registry.ERASURE)(person, mentions=False)
