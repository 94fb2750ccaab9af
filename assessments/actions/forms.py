from datetime import date
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from assessments.actions.targets import Targets
from assessments.models import Action
from assessments.presenting.visibility import Viewer
from elicitation.models import Membership
from elicitation.studies.sensitive import sensitivity_of
from elicitation.web.forms import DateField, NameField, TextField


class ActionForm(forms.Form):
    title = NameField(label=_("What will be done?"))
    owner = forms.TypedChoiceField(label=_("Owner"), coerce=int)
    due = DateField(label=_("Due"))
    state = forms.ChoiceField(label=_("State"), choices=Action.State)
    note = TextField(
        label=_("Add a note"),
        help_text=_("The study's managers can read it, so write nothing about anyone's health."),
    )

    def __init__(self, data: Any, *, membership: Membership, **kwargs: Any) -> None:
        super().__init__(data, **kwargs)
        members = membership.study.memberships.exclude(role=Membership.Role.OBSERVER)
        owners = members.filter(user__is_active=True).order_by("user__name").values_list("user", "user__name")
        self.fields["owner"].widget.choices = self.fields["owner"].choices = list(owners)  # type: ignore[attr-defined]

    def clean_due(self) -> date:
        due: date = self.cleaned_data["due"]
        if not 2000 <= due.year <= 2100:
            raise forms.ValidationError(_("Check the year."))
        return due


class NewActionForm(ActionForm):
    def __init__(
        self, data: Any, *, membership: Membership, targets: Targets, is_personal: bool, **kwargs: Any
    ) -> None:
        super().__init__(data, membership=membership, **kwargs)
        del self.fields["state"]
        barred = sensitivity_of(membership.study).marked if is_personal and not membership.is_analyst else ()
        offered = [(key, name) for key, name in targets.names.items() if key not in barred]
        self.fields["about"] = forms.ChoiceField(
            label=_("About"),
            choices=[("", _("The result as a whole")), *offered],
            required=False,
        )
        if targets.teams and not is_personal:
            is_limited = bool(Viewer.of(membership).teams)
            self.fields["team"] = forms.ChoiceField(
                label=_("For"),
                choices=[
                    *[("", _("Everyone"))] * (not is_limited),
                    *((team, team) for team in targets.teams),
                ],
                required=is_limited,
            )
        self.order_fields(["title", "about", "team"])
