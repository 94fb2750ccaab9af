"""How forms are drawn, and the fields that several of them share."""

from typing import Any

from django import forms
from django.forms.renderers import TemplatesSetting

from elicitation.limits import NAME_LENGTH, TEXT_LENGTH
from elicitation.tables.cells import tidy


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


class LinesField(forms.CharField):
    """A pasted list. Leading space is kept, because it can mean indentation or an empty first cell."""

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(strip=False, widget=forms.Textarea({"rows": 6, "spellcheck": "false"}), **kwargs)
