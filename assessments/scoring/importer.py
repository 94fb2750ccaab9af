"""Uploading subjects' dated values."""

from collections.abc import Mapping
from datetime import date
from typing import Self

from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from assessments.models import Assessment
from assessments.scoring import records
from assessments.scoring.base import Scorer
from assessments.scoring.forms import Values
from elicitation.models import Study, User
from elicitation.rules.labels import fold
from elicitation.tables.cells import is_same
from elicitation.tables.measurements import Measurement, read_measurements, with_whole_percents
from elicitation.tables.problems import first_few, some
from elicitation.tables.table import Table
from elicitation.tables.writing import Rows
from elicitation.uploads.base import Importer, Plan
from elicitation.uploads.newcomers import Subjects

RESULT_COLUMNS = ("Score", "Grade", "Scored by analysis")


class MeasurementsImporter(Importer):
    subject = _("values")
    settings = {"decimal": ""}
    explanation = _(
        "A row for each subject and date, with the columns Subject and Date, optionally Team, and one for "
        "each value. A subject who is not listed yet is added. An empty cell keeps any value stored for that "
        "date."
    )

    def __init__(self, scorer: Scorer) -> None:
        self.scorer, self.study, self.columns = scorer, scorer.study, scorer.columns()
        self.back = reverse("scoring:list", args=[self.study.pk])
        self.hints = [(column.heading, column.hint) for column in self.columns]
        self.header = ["Subject", "Team", "Date", *(column.heading for column in self.columns)]

    @classmethod
    def again(cls, study: Study, key: str) -> Self:
        return cls(records.scorer_of(study))

    def blank(self, choices: Mapping[str, str]) -> Rows:
        return [self.header, *self.study.subjects.values_list("name", "team")]

    def current(self) -> Rows:
        rows = Assessment.objects.entered_in(self.study).values_list(
            "subject__name", "subject__team", "date", "values", "score", "grade", "run__number"
        )
        return [
            [*self.header, *RESULT_COLUMNS],
            *(
                [*row[:3], *((row[3] or {}).get(column.key) for column in self.columns), *row[4:]]
                for row in rows
            ),
        ]

    def plan(self, table: Table) -> Plan:
        found, notices = read_measurements(table, self.columns, self.scorer.check), table.notices
        with_whole_percents(found, self.columns, table.choices.percent)
        held: dict[tuple[str, date | None], Values] = {
            (fold(name), day): values or {}
            for name, day, values in Assessment.objects.entered_in(self.study).values_list(
                "subject__name", "date", "values"
            )
        }
        for row in found:
            stored = held.get((fold(row.subject), row.date), {})
            row.values.update({key: stored.get(key) for key, value in row.values.items() if value is None})
            row.values.update(self.scorer.completed(row.values))
        teams = {fold(row.subject): row.team for row in found if row.team}
        subjects = Subjects(self.study, table, [row.subject for row in found], teams)
        listed = [(subjects[row.subject], row.team) for row in found if row.team]
        if moved := {subject.name: None for subject, team in listed if fold(subject.detail) != fold(team)}:
            notices.append(_("Listed in another team, where they stay: %s.") % some(list(moved)))
        notices += first_few(
            [
                f"{row.subject}, {row.date}: {said}."
                for row in found
                for said in self.scorer.cautions(row.values)
            ]
        )
        changed = [row for row in found if not self._is_same(held.get((fold(row.subject), row.date)), row)]
        corrected = sum((fold(row.subject), row.date) in held for row in changed)
        counts = {"new": len(changed) - corrected, "corrected": corrected, "same": len(found) - len(changed)}

        def save(by: User) -> None:
            listed = subjects.save()
            entries = [
                records.Entry(listed[subjects[row.subject].number], row.date or date.min, row.values)
                for row in changed
            ]
            records.enter_many(self.study, by, entries)

        return Plan(
            _("New assessments: %(new)d. Corrected: %(corrected)d. Unchanged: %(same)d.") % counts,
            [
                self.header,
                *(
                    [
                        row.subject,
                        subjects[row.subject].detail,
                        row.date,
                        *(row.values[column.key] for column in self.columns),
                    ]
                    for row in found
                ),
            ],
            save,
        )

    @staticmethod
    def _is_same(held: Mapping[str, object] | None, row: Measurement) -> bool:
        return held is not None and all(is_same(held.get(key), value) for key, value in row.values.items())
