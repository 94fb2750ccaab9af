from typing import Any

from django import forms
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from elicitation.models import Membership, Study, User
from elicitation.setup.panel.forms import AddExpertsForm
from elicitation.studies.members import teams_of
from elicitation.studies.methods import all_methods
from elicitation.web.forms import NameField, TextField


def _starting_points() -> list[tuple[str, str]]:
    choices: list[tuple[str, str]] = []
    card = "<strong>{}: {}</strong> <span>{}</span>"
    for key, method in all_methods().items():
        choices.append((f"{key}/", format_html(card, method.name, _("blank"), method.summary)))
        choices.extend(
            (f"{key}/{slug}", format_html(card, method.name, template.name, template.summary))
            for slug, template in method.templates.items()
        )
    return choices


class StudyForm(forms.ModelForm[Study]):
    title = NameField(label=_("Title"))
    purpose = TextField(label=_("Purpose"), help_text=_("Experts read this as the reason why you ask them."))

    class Meta:
        model = Study
        fields = ["title", "purpose"]


class NewStudyForm(StudyForm, AddExpertsForm):
    start = forms.ChoiceField(
        label=_("Start from"),
        choices=_starting_points,
        widget=forms.RadioSelect,
        error_messages={"required": _("Choose what to start from.")},
    )
    field_order = ["title", "start", "purpose", "experts"]

    def __init__(self, data: Any) -> None:
        super().__init__(data)
        self.fields["experts"].required = False


class CopyForm(forms.Form):
    title = NameField(label=_("Title of the copy"))
    with_panel = forms.BooleanField(label=_("Copy the panel too, with new links"), required=False)


class DeleteForm(forms.Form):
    understood = forms.BooleanField(
        label=_("I understand that this cannot be undone"),
        error_messages={"required": _("Tick the box to delete the study.")},
    )


class PersonField(forms.ModelChoiceField[User]):
    def label_from_instance(self, obj: User) -> str:
        return f"{obj.name} ({obj.email})"


class RightsForm(forms.Form):
    role = forms.ChoiceField(
        label=_("Role in this study"),
        widget=forms.RadioSelect,
        choices=[
            (Membership.Role.MANAGER, _("Manager: reads published results and people's grades")),
            (Membership.Role.OBSERVER, _("Observer: reads published results by team, with no names")),
            (Membership.Role.ANALYST, _("Analyst: sees and changes everything")),
        ],
    )

    def __init__(self, data: Any, *, study: Study, member: Membership | None = None) -> None:
        super().__init__(data, initial={"role": member.role, "teams": member.teams} if member else {})
        if teams := sorted({*teams_of(study), *(member.teams if member else ())}):
            self.fields["teams"] = forms.MultipleChoiceField(
                label=_("Only these teams"),
                help_text=_("For a manager or an observer. Tick none to let them see every team."),
                choices=[(team, team) for team in teams],
                widget=forms.CheckboxSelectMultiple,
                required=False,
            )


class MemberForm(RightsForm):
    user = PersonField(
        User.objects.filter(is_active=True),
        label=_("Person"),
        empty_label=_("Choose a person"),
        help_text=_("If someone is missing, ask an administrator to give them an account."),
    )
    field_order = ["user"]

    def clean_teams(self) -> list[str] | None:
        """Adding a member again must not lift their limit unasked."""
        return self.cleaned_data["teams"] or None
