"""How forms are drawn, and the fields that several of them share."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from types import MappingProxyType
from typing import Any

from django import forms
from django.forms.renderers import TemplatesSetting
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django_stubs_ext import StrOrPromise

from elicitation.models.studies import new_key
from elicitation.rules.labels import fold, repeated, tidy
from elicitation.rules.limits import NAME_LENGTH, TEXT_LENGTH
from elicitation.tables.cells import read_number, read_quantity


class Renderer(TemplatesSetting):
    form_template_name = "components/form.html"
    field_template_name = "components/field.html"


class NameField(forms.CharField):
    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**{"max_length": NAME_LENGTH, **kwargs})

    def to_python(self, value: Any) -> str:
        return tidy(super().to_python(value) or "")


class TextField(forms.CharField):
    """Optional text of several lines."""

    def __init__(self, *, rows: int = 3, **kwargs: Any) -> None:
        defaults = {"max_length": TEXT_LENGTH, "required": False, "widget": forms.Textarea({"rows": rows})}
        super().__init__(**{**defaults, **kwargs})

    def to_python(self, value: Any) -> str:
        return (super().to_python(value) or "").replace("\r\n", "\n")


class DateField(forms.DateField):
    widget = forms.DateInput({"type": "date"}, format="%Y-%m-%d")


class LinesField(forms.CharField):
    """A pasted list. Leading space is kept, because it can mean indentation or an empty first cell."""

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(strip=False, widget=forms.Textarea({"rows": 6, "spellcheck": "false"}), **kwargs)


class CellField(forms.CharField):
    """A number that is read as a table's cell would be."""

    def __init__(self, read: Callable[[str], float | None], **kwargs: Any) -> None:
        super().__init__(widget=forms.TextInput({"class": "number", "autocomplete": "off"}), **kwargs)
        self.read = read

    def prepare_value(self, value: Any) -> Any:
        return f"{value:.15g}" if isinstance(value, float) else value

    def clean(self, value: Any) -> float | None:
        if isinstance(value, float) and "e" not in (value := repr(value)):
            value += "0" * (
                len(value.partition(".")[2]) == 3
            )  # From a program, so the point is no thousands sign.
        try:
            number = self.read(tidy(super().clean(value)))
        except ValueError as cause:
            raise forms.ValidationError(f"{cause}.") from None
        if number is None:
            self.validate(None)
        return number


class NumberField(CellField):
    """A number as people type it: with a decimal comma, or unless `plain` as a fraction or a percentage."""

    def __init__(
        self,
        *,
        least: float = -math.inf,
        most: float = math.inf,
        above: bool = False,
        plain: bool = False,
        **kwargs: Any,
    ) -> None:
        super().__init__(partial(read_number if plain else read_quantity, largest=most), **kwargs)
        self.least, self.most, self.above, self.plain = least, most, above, plain

    def clean(self, value: Any) -> float | None:
        if (number := super().clean(value)) is None:
            return None
        if number < self.least or (self.above and number == self.least):
            rule = _("Give a number above %s.") if self.above else _("Give %s or more.")
            raise forms.ValidationError(rule % f"{self.least:,f}".rstrip("0").rstrip("."))
        if number > self.most == 1 and not self.plain:
            raise forms.ValidationError(_("Give 1 or less, or a percentage such as 50%."))
        if number > self.most:
            raise forms.ValidationError(_("Give %s or less.") % f"{self.most:,.15g}")
        return number


class GridData(dict[str, Any]):
    """What a program sends in place of a filled-in grid. `places` has each cell's path in its request."""

    rows: Sequence[str] = ()
    places: Mapping[str, str] = MappingProxyType({})


class GridForm(forms.Form):
    """A form that ends in a table of fields. A cell's field is labelled by its row and column."""

    template_name = "components/grid.html"
    corner: StrOrPromise = gettext_lazy("Row")
    columns: Sequence[StrOrPromise] = ()

    def __init__(self, data: Any, **kwargs: Any) -> None:
        super().__init__(data, **kwargs)
        self._rows: list[tuple[str, list[str]]] = []

    def add_row(self, label: str, cells: Mapping[str, forms.Field]) -> None:
        row = f"{self.corner} {label}" if label.isdecimal() else label
        for column, (name, field) in zip(self.columns, cells.items(), strict=False):
            field.label = field.widget.attrs["aria-label"] = f"{row}: {column}"
            self.fields[name] = field
        self._rows.append((label, list(cells)))

    def rows_for(self, known: Iterable[str], *, spare: int) -> list[str]:
        """Keys for a list that is edited in place: a row counts while its field `name-KEY` is filled."""
        blank = (f"new{number}" for number in range(spare))
        self._keys = list(self.data.rows) if isinstance(self.data, GridData) else [*known, *blank]
        return self._keys

    def named_rows(self, *needed: str) -> list[str]:
        """The keys of the rows that count. Any of their `needed` cells that is empty gets an error."""
        rows = [row for row in self._keys if self.cleaned_data.get(f"name-{row}")]
        self.require_numbers(rows, *needed)
        return rows

    def require_numbers(self, rows: Sequence[str], *parts: str) -> None:
        for cell in (f"{part}-{row}" for row in rows for part in parts):
            if cell not in self.errors and self.cleaned_data[cell] is None:
                self.add_error(cell, _("Give a number."))

    def keys_for(self, rows: Sequence[str], known: Mapping[str, str]) -> dict[str, str]:
        """The stable key of each row, given the `known` names by key.

        A name takes its key along to another row, so that reordering by retyping moves nobody's answers.
        A new name takes its row's key if that is free, as a renaming. A repeated name gets an error.
        """
        for name in repeated(self.cleaned_data[f"name-{row}"] for row in rows):
            self.add_error(None, _("“%s” would be listed twice. Give each its own name.") % name)
        by_name = {fold(name): key for key, name in known.items()}
        keys = {row: by_name.pop(fold(self.cleaned_data[f"name-{row}"]), None) for row in rows}
        return {row: key or (row if row in by_name.values() else new_key()) for row, key in keys.items()}

    def get_context(self) -> dict[str, Any]:
        in_grid = {name for _label, names in self._rows for name in names}
        return {
            **super().get_context(),
            "above": [field for field in self.visible_fields() if field.name not in in_grid],
            "is_numbered": all(label.isdecimal() for label, _names in self._rows),
            "rows": [(label, [self[name] for name in names]) for label, names in self._rows],
        }


def shown_values(form: forms.BaseForm) -> list[tuple[StrOrPromise, object]]:
    """The label and initial value of each field that has one, in the words that the form would show."""
    shown: list[tuple[StrOrPromise, object]] = []
    for field in form:
        if isinstance(value := form.initial.get(field.name), bool):
            shown.append((field.label, _("Yes") if value else _("No")))
        elif value not in (None, ""):
            shown.append((field.label, dict(getattr(field.field, "choices", ())).get(value, value)))
    return shown
