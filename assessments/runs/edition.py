"""A run's result as one reader may take it away."""

from dataclasses import dataclass
from functools import cached_property

from django.utils.translation import gettext as _

from assessments.presenting.figures import probability
from assessments.presenting.findings import ExpertNames, Finding
from assessments.presenting.sources import ResultTable
from assessments.runs import trends
from assessments.runs.access import Reading
from assessments.runs.panels import finding_of


@dataclass
class Edition:
    """Experts go by number unless `named`. For a manager there are no rows of experts at all."""

    reading: Reading
    named: bool = False

    def __post_init__(self) -> None:
        self.run = self.reading.run
        self.reading.hide_intervals()

    @cached_property
    def experts(self) -> ExpertNames:
        names = self.reading.expert_names()
        return names if names is None or self.named else {number: _("Expert %s") % number for number in names}

    @cached_property
    def finding(self) -> Finding:
        return finding_of(self.run, self.experts)

    @cached_property
    def tables(self) -> list[ResultTable]:
        run = self.run
        tables = list(run.analysis.tables(run, self.experts, not self.reading.is_too_few))
        if found := trends.table(run):
            rounds = found["columns"]
            rows = [
                [str(run.analysis.agreement_measure), *(entry["agreement"] for entry in rounds)],
                *([name, *values] for name, values in found["series"]),
            ]
            header = [_("Figure"), *(_("Round %d") % entry["round"] for entry in rounds)]
            tables.append(ResultTable(_("From round to round"), header, rows, probability, "rounds-figures"))
        if self.experts and run.snapshot["experts"]:
            entered = run.snapshot["on_paper"]
            rows = [
                [self.experts[e], voice, e in entered]
                for e, voice in zip(run.snapshot["experts"], run.snapshot["voices"], strict=True)
            ]
            tables.append(
                ResultTable(_("The panel"), [_("Expert"), _("Weight"), _("From paper or a file")], rows)
            )
        return [table for table in tables if table.rows]

    def record(self) -> list[tuple[str, object]]:
        run, publication = self.run, self.reading.publication
        moment = "%d %b %Y, %H:%M UTC"
        published = publication and f"{publication.published_at:{moment}}, {publication.published_by.name}"
        return [
            (_("Study"), run.study.title),
            (_("Analysis"), f"{run.number}: {run.analysis.title}"),
            *([(_("Round"), str(run.round))] if run.round else []),
            (_("Answers as of"), f"{run.created_at:{moment}}"),
            (_("Run by"), run.created_by.name),
            (_("Published"), published or _("No")),
            (_("Experts who count"), len(run.snapshot["experts"])),
            *((str(label), str(value)) for label, value in self.reading.options()),
            (_("Random seed"), run.seed),
            (_("Software"), run.code_version),
        ]
