from typing import Any

from django import forms
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from assessments.runs.analysis import analysis_of
from elicitation.models import Study
from elicitation.web.forms import TextField


class RoundForm(forms.Form):
    """It has no field where the analysis needs no round."""

    def __init__(self, data: Any, *, study: Study, kind: str) -> None:
        super().__init__(data, auto_id=f"{kind}_%s")
        self.rounds = study.rounds.opened().filter(kind=kind).defer("definition")
        if analysis_of(kind).needs_round(study):
            answered = self.rounds.filter(Q(responses__submitted_at__isnull=False) | Q(tallies__isnull=False))
            self.fields["round"] = forms.ModelChoiceField(
                self.rounds.order_by("-number"),
                label=_("Answers to analyse"),
                to_field_name="number",
                empty_label=None,
                initial=answered.values_list("number", flat=True).last(),
                error_messages={"required": _("Open a round first.")},
            )


class PublishForm(forms.Form):
    reason = TextField(label=_("Note for readers"))

    def __init__(self, data: Any, *, doubt: str) -> None:
        super().__init__(data)
        if doubt:
            self.fields["reason"] = TextField(
                label=_("Why do you publish it all the same?"),
                help_text=_("%s Everyone who reads the result will see your reason.") % doubt,
                required=True,
                error_messages={"required": _("Give a reason, or cancel and hold another round.")},
            )
