from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from assessments.overview.steps import Step
from assessments.scoring import records
from elicitation.models import Study
from elicitation.refusals import Refusal


def assess(study: Study) -> Step:
    title, url = _("Assess"), reverse("scoring:list", args=[study.pk])
    if not (count := records.entered_in(study).count()):
        return Step(title, _("Apply the published model to people."), _("Assess people"), url, False)
    try:
        outdated = records.outdated(records.scorer_of(study)).count()
    except Refusal as refusal:
        return Step(title, str(refusal), _("See the assessments"), url, False)
    if outdated:
        status = _("Scored with an earlier model or set-up: %(outdated)d of %(count)d.") % {
            "outdated": outdated,
            "count": count,
        }
        return Step(title, status, _("Consider rescoring"), url, False)
    return Step(
        title,
        ngettext("%d assessment.", "%d assessments.", count) % count,
        _("See the assessments"),
        url,
        True,
    )
