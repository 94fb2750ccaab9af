"""Choosing a file, and saying how it is to be read."""

from collections.abc import Mapping, Sequence
from contextlib import suppress

from django import forms
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from elicitation.structures import load
from elicitation.tables.choices import ALL_SHEETS, Choices
from elicitation.tables.problems import TableError
from elicitation.tables.reading import sizes_of
from elicitation.tables.sizes import require_bytes
from elicitation.tables.table import HEADER
from elicitation.web.forms import LinesField

PASTED = _("Pasted cells")
AS_FOUND = ("", _("Work it out"))
NUMBERS = {"header_row": int, "lowest": int, "highest": int}


class UploadForm(forms.Form):
    file = forms.FileField(
        label=_("File"),
        help_text=_("An Excel or OpenDocument workbook, CSV or TSV."),
        required=False,
        max_length=255,
        widget=forms.FileInput({"accept": ".xlsx,.xlsm,.xls,.ods,.csv,.tsv,.txt"}),
    )
    pasted = LinesField(label=_("Or paste cells, with their header"), required=False)

    alternatives = {"file", "pasted"}
    name: str
    content: bytes

    def clean(self) -> None:
        file, pasted = self.cleaned_data.get("file"), self.cleaned_data.get("pasted", "")
        if self.errors:
            return
        if file and pasted.split() == self.initial.get("pasted", "").split():
            pasted = ""
        if bool(file) == bool(pasted.strip()):
            self.add_error("file", _("Either choose a file or paste cells."))
            return
        self.name, self.content = (file.name, file.read()) if file else (str(PASTED), pasted.encode())
        try:
            require_bytes(len(self.content), sizes_of(self.content))
        except TableError as error:
            self.add_error("file", str(error))


def _choice(label: StrOrPromise, *choices: tuple[str, StrOrPromise]) -> forms.ChoiceField:
    return forms.ChoiceField(label=label, choices=[AS_FOUND, *choices], required=False)


def settings_form(query: Mapping[str, str], own: Mapping[str, object], sheets: Sequence[str]) -> forms.Form:
    """Its fields are named as in the preview's address. `own` has those that only some tables offer."""
    fields: dict[str, forms.Field] = {
        "sheet": _choice(_("Sheet"), *((name, name) for name in sheets), (ALL_SHEETS, _("All of them"))),
        "experts-in": _choice(
            _("The experts are in"), ("rows", _("The rows")), ("columns", _("The columns"))
        ),
        "direction": _choice(
            _("What matters most has"),
            ("high", _("The highest mark")),
            ("low", _("The lowest mark")),
            ("ranks", _("Rank 1")),
        ),
        "lowest": forms.IntegerField(label=_("Lowest mark"), required=False),
        "highest": forms.IntegerField(label=_("Highest mark"), required=False),
        "blank": forms.CharField(label=_("Code for “no answer”"), required=False),
        "decimal": _choice(_("Decimals are marked by"), ("point", _("A point")), ("comma", _("A comma"))),
    }
    form = forms.Form(initial={**own, **query})
    form.fields = {
        name: field for name, field in fields.items() if name in (*own, "blank", *["sheet"] * bool(sheets))
    }
    return form


def choices_in(query: Mapping[str, str]) -> Choices:
    """What makes no sense is passed over, so that it is worked out or asked again."""
    given: dict[str, object] = {"on_page": True}
    roles: dict[str, dict[int, str]] = {"column": {}, "row": {}}
    for key, value in query.items():
        kind, _dash, number = key.partition("-")
        name = key.replace("-", "_")
        with suppress(ValueError):
            if kind == "row" and value == HEADER:
                given["header_row"] = int(number)
            elif kind in roles and value:
                roles[kind][int(number)] = value
            elif name in Choices.__struct_fields__ and name != "encoding" and value:
                own = {name: NUMBERS.get(name, str)(value)}
                load(own, Choices)
                given |= own
    return load({**given, "columns": roles["column"], "rows": roles["row"]}, Choices)
