"""Uploading a study's factors, as a list or as a tree."""

from collections.abc import Sequence
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from elicitation.models import Study
from elicitation.models.studies import new_key
from elicitation.rules import limits
from elicitation.rules.labels import fold, tidy
from elicitation.setup.factors.editing import add_factors
from elicitation.structures import fields_of
from elicitation.studies.methods import method_of
from elicitation.studies.tree import TOP, NewFactor, groups_of, outline, paths_of
from elicitation.studies.weights import set_source
from elicitation.tables import words
from elicitation.tables.cells import is_same
from elicitation.tables.measurements import TRUTHS
from elicitation.tables.problems import TableError
from elicitation.tables.writing import Rows
from elicitation.uploads.lists import Changes, Entry, Field, ListImporter
from elicitation.web.forms import NameField, NumberField, TextField

PATH = " › "
PARTS = {"description": _("description"), "weight": _("weight"), "sensitive": _("sensitivity")}


class FactorRowForm(forms.Form):
    group = forms.CharField(required=False)
    group_weight = NumberField(required=False, least=0, above=True, most=1e6)
    name = NameField()
    description = TextField()
    weight = NumberField(required=False, least=0, above=True, most=1e6)
    sensitive = forms.CharField(required=False)

    def clean_group(self) -> str:
        return PATH.join(
            NameField().clean(name) for name in self.cleaned_data["group"].split("›") if tidy(name)
        )

    def clean_sensitive(self) -> bool:
        return fold(self.cleaned_data["sensitive"]) in TRUTHS[True]


class FactorsImporter(ListImporter):
    subject, route, form, most, second = (
        _("factors"),
        "factors:list",
        FactorRowForm,
        limits.FACTORS,
        "Description",
    )
    fields = {
        "name": Field("Factor", words.FACTOR | {"name"}),
        "description": Field("Description", words.words("notes, definition, beschreibung, descripción")),
    }
    explanation = _("A row for each factor, with the column Factor and optionally Description.")

    def __init__(self, study: Study) -> None:
        if method_of(study).has_tree:
            self.fields = {
                "group": Field("Group"),
                "group_weight": Field("Group weight"),
                **self.fields,
                "weight": Field("Weight"),
                "sensitive": Field("Sensitive"),
            }
            self.explanation = _(
                "A row for each factor, with the column Factor and optionally Group, Group weight, "
                "Description, Weight and Sensitive. An empty group repeats the one above, so write a dash "
                "for none. Write a deeper group as Outer › Inner."
            )
        elif study.factors.filter(sensitive=True).exists():
            self.fields = {**self.fields, "sensitive": Field("Sensitive")}
        super().__init__(study)

    def current(self) -> Rows:
        tree = outline(self.study)
        paths = paths_of(tree) | {TOP: "–"}
        rows: list[dict[str, Any]] = [
            {**fields_of(node), "group": paths[node.parent], "group_weight": None} for node in tree
        ]
        return [self.header, *([row[field] for field in self.fields] for row in rows)]

    def changes(self, entries: Sequence[Entry]) -> Changes:
        tree = outline(self.study)
        paths = paths_of(tree)
        listed = {fold(paths[node.key]): node for node in tree}
        new: dict[str, NewFactor] = {}
        under: dict[str, list[NewFactor]] = {}
        edits: dict[str, Entry] = {}
        for entry in entries:
            names = [*filter(None, entry.get("group", "").split(PATH)), entry["name"]]
            if len(names) > limits.TREE_DEPTH:
                values = {"name": names[-1], "most": limits.TREE_DEPTH}
                raise TableError(
                    gettext("“%(name)s” would lie too deep. A tree can have %(most)d levels.") % values
                )
            said = [*[Entry()] * len(names), {"weight": entry.get("group_weight")}, entry][-len(names) :]
            for depth, (name, own) in enumerate(zip(names, said, strict=True)):
                above, path = (fold(PATH.join(names[:end])) for end in (depth, depth + 1))
                given = {part: own[part] for part in PARTS if own.get(part) not in (None, "")}
                if node := listed.get(path):
                    if differing := {
                        part: value
                        for part, value in given.items()
                        if not is_same(getattr(node, part), value)
                    }:
                        edits[node.key] = differing | edits.get(node.key, {})
                elif path not in new:
                    new[path] = NewFactor(name, children=[], key=new_key(), **given)
                    group = listed[above].key if above in listed else TOP
                    (new[above].children if above in new else under.setdefault(group, [])).append(new[path])
        if len(tree) + len(new) > self.most:
            raise TableError(gettext("A study can have at most %d factors.") % self.most)

        def save() -> None:
            for key, parts in edits.items():
                self.study.factors.filter(key=key).update(**parts)
            for group, factors in under.items():
                add_factors(self.study, factors, group)
            weighed = {f.key for f in new.values()} | {
                key for key, parts in edits.items() if "weight" in parts
            }
            groups = groups_of(outline(self.study)).items()
            if typed := [key for key, own in groups if all(n.key in weighed and n.weight for n in own)]:
                set_source(self.study, typed, typed=True)

        notice = gettext("%(name)s gets another %(parts)s.")
        updated = [
            notice % {"name": paths[key], "parts": ", ".join(str(PARTS[part]) for part in parts)}
            for key, parts in edits.items()
        ]
        return Changes(len(new), updated, save)
