from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from elicitation.models import Study
from elicitation.web.forms import TextField


class RoundForm(forms.Form):
    def __init__(self, data: Any, *, study: Study, kind: str, needs_round: bool) -> None:
        super().__init__(data, auto_id=f"{kind}_%s")
        self.rounds = study.rounds.filter(kind=kind).opened().defer("definition")
        if self.rounds or needs_round:
            self.fields["round"] = forms.ModelChoiceField(
                self.rounds.order_by("-number"),
                label=_("Answers to analyse"),
                to_field_name="number",
                empty_label=None,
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
