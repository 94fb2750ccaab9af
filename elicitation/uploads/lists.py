"""Uploading a study's experts, subjects and factors. Those that are listed already stay as they are."""

from abc import abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

from django import forms
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from elicitation.models import Study, User
from elicitation.models.studies import new_key
from elicitation.rules.labels import fold, tidy
from elicitation.setup.factors.editing import add_factors
from elicitation.setup.panel.experts import NewExpert, add_experts
from elicitation.setup.panel.forms import ExpertForm
from elicitation.setup.subjects.editing import NewSubject, add_subjects
from elicitation.setup.subjects.forms import SubjectForm
from elicitation.structures import fields_of
from elicitation.studies.methods import method_of
from elicitation.studies.tree import TOP, NewFactor, groups_of, outline, paths_of
from elicitation.studies.weights import set_source
from elicitation.tables.cells import BLANKS
from elicitation.tables.layouts import ADDRESS, NAME
from elicitation.tables.measurements import SUBJECT, TRUTHS
from elicitation.tables.table import Table, TableError
from elicitation.tables.writing import Rows
from elicitation.uploads.base import Importer, Understood
from elicitation.web.forms import NameField, NumberField, TextField

PATH = " › "


class ListImporter(Importer):
    """`columns` has, by the name of a field of `form`, its heading and the other headings it may have."""

    form: type[forms.Form]
    columns: Mapping[str, Sequence[str]]
    route: str

    def __init__(self, study: Study) -> None:
        self.study, self.back = study, reverse(self.route, args=[study.pk])
        self.header = [names[0] for names in self.columns.values()]

    def blank(self, choices: Mapping[str, str]) -> Rows:
        return [self.header]

    def save(self, table: Table, choices: Mapping[str, str], by: User) -> Understood:
        notices = list(table.notices)
        entries = list(self._entries(table, notices.append))
        if (added := self.add(entries)) < len(entries):
            notices.append(
                _("Rows that add nothing, because they repeat an earlier row or what is listed already: %d.")
                % (len(entries) - added)
            )
        return Understood(
            _("Rows read: %(rows)d. New %(subject)s: %(added)d.")
            % {"rows": len(entries), "subject": self.subject, "added": added},
            [self.header, *([entry[field] for field in self.columns] for entry in entries)],
            notices,
        )

    @abstractmethod
    def add(self, entries: list[dict[str, Any]]) -> int:
        """Returns how many were new."""

    def _entries(self, table: Table, notice: Callable[[str], None]) -> Iterator[dict[str, Any]]:
        if len(table.header) > 1:
            table.require_distinct_columns()
        places: dict[str, int] = {}
        for field, names in self.columns.items():
            if (at := table.column(*map(fold, names), besides=places.values())) is not None:
                places[field] = at
        if not places.keys() & {"name", "email"}:
            raise TableError(_("The header should read: %s.") % ", ".join(self.header))
        for at, label in enumerate(table.header):
            if at not in places.values():
                notice(_("The column “%s” is not used.") % label)
        problems, above = [], ""
        for row in table.rows:
            cells = {field: row.text(at) for field, at in places.items()}
            for field in cells.keys() & {"team", "group"}:
                cells[field] = above = cells[field] or above
            cells = {
                field: cell
                for field, cell in cells.items()
                if field == "name" or cell.casefold() not in BLANKS
            }
            cells["name"] = cells.get("name") or cells.get("email", "")
            if (form := self.form(cells)).is_valid():
                yield form.cleaned_data
            problems += [
                table.at(row, places.get(field, 0), str(errors[0]).rstrip("."))
                for field, errors in form.errors.items()
            ]
        if problems:
            raise TableError(*problems)


class ExpertsImporter(ListImporter):
    subject, route, form = _("experts"), "panel:list", ExpertForm
    explanation = _("A row for each expert, with a Name column, an Email address column, or both.")
    columns = {"name": ("Name", *NAME), "email": ("Email address", *ADDRESS, "address", "mail")}

    def current(self) -> Rows:
        return [self.header, *self.study.experts.values_list("name", "email")]

    def add(self, entries: list[dict[str, Any]]) -> int:
        return len(add_experts(self.study, [NewExpert(**entry) for entry in entries]))


class SubjectsImporter(ListImporter):
    subject, route, form = _("subjects"), "subjects:list", SubjectForm
    explanation = _(
        "A row for each subject, with the column Subject and optionally Team. An empty team repeats the one "
        "above, so write a dash for none."
    )
    columns = {"name": ("Subject", *SUBJECT), "team": ("Team", "crew", "shift", "group")}

    def current(self) -> Rows:
        return [
            self.header,
            *((name, team or "–") for name, team in self.study.subjects.values_list("name", "team")),
        ]

    def add(self, entries: list[dict[str, Any]]) -> int:
        return len(add_subjects(self.study, [NewSubject(**entry) for entry in entries]))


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
    subject, route, form = _("factors"), "factors:list", FactorRowForm
    columns = {
        "name": ("Factor", "name", "factors", "item", "criterion"),
        "description": ("Description", "notes"),
    }
    explanation = _("A row for each factor, with the column Factor and optionally Description.")

    def __init__(self, study: Study) -> None:
        if method_of(study).has_tree:
            self.columns = {
                "group": ("Group",),
                "group_weight": ("Group weight",),
                **self.columns,
                "weight": ("Weight",),
                "sensitive": ("Sensitive",),
            }
            self.explanation = _(
                "A row for each factor, with the column Factor and optionally Group, Group weight, "
                "Description, Weight and Sensitive. An empty group repeats the one above, so write a dash "
                "for none. Write a deeper group as Outer › Inner."
            )
        super().__init__(study)

    def current(self) -> Rows:
        tree = outline(self.study)
        paths = paths_of(tree) | {TOP: "–"}
        rows: list[dict[str, Any]] = [
            {**fields_of(node), "group": paths[node.parent], "group_weight": None} for node in tree
        ]
        return [self.header, *([row[field] for field in self.columns] for row in rows)]

    def add(self, entries: list[dict[str, Any]]) -> int:
        tree = outline(self.study)
        paths = paths_of(tree)
        keys = {fold(paths[node.key]): node.key for node in tree} | {"": TOP}
        new: dict[str, NewFactor] = {}
        under: dict[str, list[NewFactor]] = {}
        for entry in entries:
            names = [*filter(None, entry["group"].split(PATH)), entry["name"]]
            for depth, name in enumerate(names):
                above, path = (fold(PATH.join(names[:end])) for end in (depth, depth + 1))
                if path not in keys:
                    own: dict[str, Any] = (
                        entry
                        if depth == len(names) - 1
                        else {"weight": entry["group_weight"] if depth == len(names) - 2 else None}
                    )
                    new[path] = NewFactor(
                        name,
                        own.get("description", ""),
                        [],
                        own["weight"],
                        own.get("sensitive", False),
                        new_key(),
                    )
                    keys[path] = new[path].key
                    (new[above].children if above in new else under.setdefault(keys[above], [])).append(
                        new[path]
                    )
        added = sum(add_factors(self.study, factors, group) for group, factors in under.items())
        made = {factor.key for factor in new.values()}
        typed = [
            group
            for group, members in groups_of(outline(self.study)).items()
            if all(n.key in made and n.weight for n in members)
        ]
        if typed:
            set_source(self.study, typed, typed=True)
        return added
