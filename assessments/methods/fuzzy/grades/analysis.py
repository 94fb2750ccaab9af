"""The analysis of a grade round."""

import re
from collections.abc import Callable, Iterable
from typing import Any

from django import forms
from django.http import HttpRequest
from django.urls import path
from django.utils.translation import gettext_lazy as _

from assessments.methods.fuzzy.grades import page, views, wording
from assessments.methods.fuzzy.grades.firmness import add_firmness
from assessments.methods.fuzzy.grades.records import assessments_of
from assessments.methods.fuzzy.grades.result import grades_result
from assessments.methods.fuzzy.grades.snapshot import leaves_of, take, tree_of, votes_of
from assessments.methods.fuzzy.grades.tables import tables
from assessments.models import Assessment, Run
from assessments.presenting.charts import MOST_BARS, Bars, Chart
from assessments.presenting.figures import figure, percent
from assessments.presenting.findings import ExpertNames, Finding
from assessments.presenting.sources import ResultTable
from assessments.runs.analysis import Analysis, Json, OptionsForm, Rewrite
from elicitation.methods.fuzzy.grades import vote_key
from elicitation.methods.fuzzy.scale import as_stored, scale_from, scale_of
from elicitation.models import Round, Study
from elicitation.studies.tree import outline
from elicitation.studies.weights import compared_groups, typed_groups
from elicitation.tables.measurements import date_problem
from elicitation.web.forms import DateField


class GradesOptionsForm(OptionsForm):
    date = DateField(
        label=_("Date of the assessments"),
        help_text=_("Leave it empty for the day that the round opened."),
        required=False,
    )
    operator = forms.ChoiceField(
        label=_("Combine the votes by"),
        help_text=_("Only the weighted average lets every vote count."),
        choices=[
            ("weighted-average", _("Weighted average")),
            ("max-min", _("Max–min")),
            ("max-product", _("Max–product")),
            ("bounded-sum", _("Bounded sum of minima")),
        ],
        initial="weighted-average",
    )

    def __init__(self, data: Any, *, study: Study, **kwargs: Any) -> None:
        super().__init__(data, study=study, **kwargs)
        if numbers := list(study.runs.done().filter(kind="pairs").values_list("number", flat=True)):
            self.fields["weights_run"] = forms.TypedChoiceField(
                label=_("The panel's weights from"),
                choices=[(number, _("Analysis %d") % number) for number in numbers],
                coerce=int,
                initial=numbers[0],
            )

    def clean_date(self) -> str | None:
        if (date := self.cleaned_data["date"]) and (problem := date_problem(date)):
            raise forms.ValidationError(_("Check it: %s.") % problem)
        return date.isoformat() if date else None


class GradesAnalysis(Analysis):
    title = _("Grades")
    options_form = GradesOptionsForm
    calculation_shows_answers = False
    method = _(
        "For each subject, the experts voted for one grade on each factor. The shares of the votes were "
        "combined up the tree of factors by their weights, which gives each grade's membership. The score is "
        "the memberships times the grades' scores, and its band is the grade. The grade of largest "
        "membership is given beside it, because the two can differ. A score is an index, not a probability "
        "of error."
    )
    sources = ("zhang-2016",)
    template = "methods/fuzzy/result.html"
    routes = [path("subjects/<int:subject>/", views.subject, name="subject")]

    def set_up(self, study: Study, round_: Round | None) -> Any:
        assert round_
        tree = outline(study)
        weights_run = study.runs.done().filter(kind="pairs").values_list("number", flat=True).first()
        return [
            tree,
            sorted(typed_groups(study)),
            weights_run if compared_groups(study, tree) else None,
            as_stored(scale_of(study)),
            round_.definition["roster"]["assigned"],
            list(round_.tallies.order_by("subject__number").values_list("subject__number", "counts")),
        ]

    def rests_on_its_panel(self, snapshot: Json) -> bool:
        return not snapshot["tallies"]

    def snapshot(self, study: Study, round_: Round | None, options: Json) -> Json:
        assert round_
        return take(study, round_, options)

    def compute(self, snapshot: Json, options: Json, seed: int) -> Json:
        votes, tree = votes_of(snapshot), tree_of(snapshot)
        result = grades_result(
            snapshot["subjects"], votes, tree, scale_from(snapshot["scale"]), options["operator"]
        )
        add_firmness(snapshot, result["subjects"], options["operator"], seed)
        return result

    def finding(self, run: Run, experts: ExpertNames) -> Finding:
        return page.finding(run)

    def tables(self, run: Run, experts: ExpertNames, pooled: bool) -> Iterable[ResultTable]:
        return tables(run, experts, pooled)

    def context(self, run: Run, experts: ExpertNames, request: HttpRequest) -> Json:
        return page.result_context(run, request)

    def chart(self, run: Run, name: str) -> Chart | None:
        grades = run.snapshot["scale"]["names"]
        if name == "distribution":
            return Bars(
                grades, run.result["bands"], [str(count) for count in run.result["bands"]], _("Subjects")
            )
        if name == "losses":
            leaves = [leaf["name"] for leaf in leaves_of(run.snapshot)]
            if lost := wording.costliest(run.result["mean_losses"], leaves)[:MOST_BARS]:
                names, losses = zip(*lost, strict=True)
                return Bars(names, losses, [figure(loss, 2) for loss in losses], _("Mean score lost"))
        if match := re.fullmatch(r"membership-(\d+)", name):
            subject = page.subject_in(run, match[1])
            if subject and subject["score"] is not None:
                return Bars(
                    grades,
                    subject["membership"],
                    [percent(share) for share in subject["membership"]],
                    _("Weighted share of the votes"),
                )
        return None

    def about_expert(self, run: Run, expert: str) -> Json:
        return {
            "ballots": {subject: votes for subject, by, votes in run.snapshot["ballots"] if by == expert},
            "comments": [text for _subject, by, _leaf, text in run.snapshot["comments"] if by == expert],
        }

    def about_subject(self, run: Run, subject: str) -> Json:
        if not (found := page.subject_in(run, subject)):
            return {}
        return {
            "date": run.snapshot["date"],
            "grades": run.snapshot["scale"]["names"],
            "factors": [leaf["name"] for leaf in leaves_of(run.snapshot)],
            "comments": [text for about, _by, _leaf, text in run.snapshot["comments"] if about == subject],
            **{part: found[part] for part in ("score", "interval", "membership", "votes", "losses")},
        }

    def rewrite_texts(self, snapshot: Json, comment: Rewrite, other: Callable[[str], str]) -> None:
        snapshot["comments"] = [
            [subject, expert, leaf, kept]
            for subject, expert, leaf, text in snapshot["comments"]
            if (kept := comment(expert, vote_key(subject, ""), text))
        ]
        for tally in snapshot["tallies"].values():
            tally["source"] = other(tally["source"])

    def slot(self, run: Run) -> str:
        """Each round keeps its own publication, so that a later one adds to a subject's history."""
        return f"grades-{run.round and run.round.number}"

    def on_publish(self, run: Run) -> None:
        Assessment.objects.bulk_create(assessments_of(run))

    def on_withdraw(self, run: Run) -> None:
        run.assessments.all().delete()
