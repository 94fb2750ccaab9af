from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from elicitation.models import Study
from elicitation.rules.labels import fold, tidy
from elicitation.rules.limits import NAME_LENGTH
from elicitation.setup.subjects.editing import NewSubject
from elicitation.tables.pasted import pasted_rows, without_bullet
from elicitation.web.forms import LinesField, NameField

HEADERS = {"subject", "name", "code", "worker", "operator", "name or code"}


def teams_of(study: Study) -> list[str]:
    return list(study.subjects.order_by("team").values_list("team", flat=True).distinct())


class SubjectForm(forms.Form):
    name = NameField(label=_("Name or code"))
    team = NameField(label=_("Team"), required=False)


class AddSubjectsForm(forms.Form):
    subjects = LinesField(
        label=_("Names or codes, one on each line"),
        help_text=_("You can paste two columns from a spreadsheet: name, then team."),
        error_messages={"required": _("Type or paste at least one subject.")},
    )
    team = NameField(label=_("Team"), required=False, help_text=_("For the lines that name no team."))

    def clean(self) -> None:
        self.new: list[NewSubject] = []
        for number, row in pasted_rows(self.cleaned_data.get("subjects", "")):
            name, *rest = [cell for cell in map(tidy, row) if cell]
            if not self.new and fold(name) in HEADERS:
                continue
            if len(rest) > 1 or max(map(len, [name, *rest])) > NAME_LENGTH:
                problem = _(
                    "Line %(line)d: give a name and at most a team, each of up to %(most)d characters."
                )
                self.add_error("subjects", problem % {"line": number, "most": NAME_LENGTH})
            self.new.append(
                NewSubject(without_bullet(name), rest[0] if rest else self.cleaned_data.get("team", ""))
            )
        if not self.new and not self.errors:
            self.add_error("subjects", self.fields["subjects"].error_messages["required"])


class RatersForm(forms.Form):
    def __init__(self, data: Any, *, study: Study, **kwargs: Any) -> None:
        super().__init__(data, **kwargs)
        self.fields["experts"] = forms.ModelMultipleChoiceField(
            study.experts.all(),
            label=_("Experts"),
            to_field_name="number",
            widget=forms.CheckboxSelectMultiple,
            required=False,
            error_messages={"required": _("Tick at least one expert.")},
        )


class AssignTeamsForm(RatersForm):
    def __init__(self, data: Any, *, study: Study) -> None:
        super().__init__(data, study=study)
        self.fields["experts"].required = True
        self.fields["teams"] = forms.TypedMultipleChoiceField(
            label=_("Teams"),
            # The prefix gives "no team" a value that is not empty.
            choices=[(f"t:{team}", team or _("Subjects without a team")) for team in teams_of(study)],
            coerce=lambda value: value.removeprefix("t:"),
            widget=forms.CheckboxSelectMultiple,
            error_messages={"required": _("Tick at least one team.")},
        )
