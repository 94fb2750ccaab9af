"""The questions that propose a level of dependence."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from elicitation.studies.dependence import DEPENDENCE_NAMES, Circumstances, Link, dependence_of
from elicitation.web.forms import TextField


def _yes_or_no(label: Any) -> forms.TypedChoiceField:
    return forms.TypedChoiceField(
        label=label,
        choices=[(True, _("Yes")), (False, _("No"))],
        coerce="True".__eq__,
        widget=forms.RadioSelect,
        error_messages={"required": _("Choose yes or no.")},
    )


class LinkForm(forms.Form):
    same_crew = _yes_or_no(_("Does the same crew do both?"))
    close_in_time = _yes_or_no(_("Are they close in time, within minutes?"))
    same_place = _yes_or_no(_("Are they done in the same place?"))
    added_cues = _yes_or_no(_("Does the later one bring new cues, such as an alarm or a checklist?"))
    override = forms.ChoiceField(
        label=_("Dependence"),
        required=False,
        choices=[("", _("As the answers propose")), *DEPENDENCE_NAMES.items()],
    )
    reason = TextField(label=_("Reason for choosing another level"), rows=2)

    # The least level to propose.
    least = "zero"

    def clean(self) -> None:
        if self.errors:
            return
        answers = dict(self.cleaned_data)
        override, reason = answers.pop("override"), answers.pop("reason")
        proposed = dependence_of(Link(Circumstances(**answers), "", ""), self.least)
        override = "" if override == proposed else override
        if override and not reason:
            problem = _("Your answers propose “%s”. Say why you choose another level.")
            self.add_error("reason", problem % DEPENDENCE_NAMES[proposed])
        self.link = Link(Circumstances(**answers), override=override, reason=reason if override else "")
