import re
from collections.abc import Sequence
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from elicitation.rules.labels import fold, tidy
from elicitation.rules.limits import NAME_LENGTH, TEXT_LENGTH
from elicitation.studies.scopes import SCOPES
from elicitation.studies.tree import TOP, NewFactor, Node, paths_of
from elicitation.tables.pasted import pasted_rows, without_bullet
from elicitation.web.forms import LinesField, NameField, TextField

HEADERS = {"factor", "factors", "name"}
OUTLINE_NUMBER = re.compile(r"\d+((\.\d+)+)\.?\s+")


def _group_field(label: Any, tree: Sequence[Node]) -> forms.ChoiceField:
    return forms.ChoiceField(label=label, choices=list(paths_of(tree).items()), initial=TOP)


class FactorForm(forms.Form):
    """`places` are the factors that this one may be moved under, or None where there is no tree."""

    name = NameField(label=_("Name"))
    description = TextField(label=_("Description"), help_text=_("Experts see this under the name."))

    def __init__(self, data: Any, *, places: Sequence[Node] | None, initial: dict[str, Any]) -> None:
        super().__init__(data, initial=initial)
        if places is not None:
            self.fields["under"] = _group_field(_("Belongs under"), places)
            self.fields["scope"] = forms.ChoiceField(
                label=_("It describes"),
                help_text=_("A group's choice holds for all under it."),
                choices=list(SCOPES.items()),
                required=False,
            )
        self.fields["sensitive"] = forms.BooleanField(
            label=_("Sensitive: it concerns health, personality or private life"),
            help_text=_("It counts in the score, but managers then see no person's figures by factor."),
            required=False,
        )


class AddFactorsForm(forms.Form):
    factors = LinesField(
        label=_("Factors, one on each line"),
        help_text=_(
            "Put a description after a colon, as in “Noise: alarms and speech nearby”, "
            "or paste two columns from a spreadsheet."
        ),
        error_messages={"required": _("Type or paste at least one factor.")},
    )

    def __init__(self, data: Any, *, tree: Sequence[Node] | None) -> None:
        super().__init__(data)
        self.nests = tree is not None
        if self.nests:
            self.fields["factors"].help_text = _(
                "Indent a line to put it in the group above it. "
                "Put a description after a colon, as in “Noise: alarms and speech nearby”."
            )
        if tree:
            self.fields["under"] = _group_field(_("Add them under"), tree)

    def clean_factors(self) -> list[NewFactor]:
        factors: list[NewFactor] = []
        open_groups: list[tuple[tuple[int, int], NewFactor]] = []
        problems = []
        for number, row in pasted_rows(self.cleaned_data["factors"]):
            factor = self._factor_on(row)
            if not factors and fold(factor.name) in HEADERS:
                continue
            if not 0 < len(factor.name) <= NAME_LENGTH or len(factor.description) > TEXT_LENGTH:
                problems.append(
                    _(
                        "Line %(line)d: give a name of up to %(name)d characters, and at most "
                        "%(text)d to describe it."
                    )
                    % {"line": number, "name": NAME_LENGTH, "text": TEXT_LENGTH}
                )
            indent = _indent("\t".join(row)) if self.nests else (0, 0)
            while open_groups and open_groups[-1][0] >= indent:
                open_groups.pop()
            (open_groups[-1][1].children if open_groups else factors).append(factor)
            open_groups.append((indent, factor))
        if problems or not factors:
            raise forms.ValidationError(problems or self.fields["factors"].error_messages["required"])
        return factors

    def _factor_on(self, row: list[str]) -> NewFactor:
        cells = [cell for cell in map(tidy, row) if cell]
        name, *rest = cells if len(cells) > 1 else cells[0].split(": ", 1)
        if self.nests and (numbered := OUTLINE_NUMBER.match(name)):
            name = name[numbered.end() :]
        return NewFactor(without_bullet(name).removesuffix(":"), " ".join(rest))


def _indent(line: str) -> tuple[int, int]:
    """Leading space, then the depth of a number such as 2.1. One stray space is not an indent."""
    line = line.expandtabs(4)
    text = line.lstrip()
    numbered = OUTLINE_NUMBER.match(text)
    return (len(line) - len(text)) // 2, numbered[1].count(".") if numbered else 0
