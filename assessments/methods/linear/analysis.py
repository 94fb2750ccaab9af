"""The analysis of a marks round."""

from django import forms
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from assessments.charts import MOST_BARS, Bars, Chart
from assessments.findings import Finding, figure
from assessments.methods.linear import wording
from assessments.methods.linear.page import factor_names, result_context
from assessments.methods.linear.result import marks_result
from assessments.models import Run
from assessments.runs.analysis import Analysis, ExpertNames, Json, OptionsForm
from assessments.runs.snapshots import submitted_answers
from elicitation.models import Round, Study
from hra_core import MarksOptions


class MarksOptionsForm(OptionsForm):
    min_w = forms.FloatField(
        label=_("Agreement needs W above"),
        help_text=_("W runs from 0, no common order, to 1, the same order from everyone."),
        initial=MarksOptions.min_w,
        min_value=0,
        max_value=0.99,
    )
    alpha = forms.FloatField(
        label=_("Significance level α"),
        help_text=_("Agreement also needs the permutation test's p to be below this."),
        initial=MarksOptions.alpha,
        min_value=0.001,
        max_value=0.5,
    )
    tolerance = forms.FloatField(
        label=_("Stopping tolerance"),
        help_text=_(
            "Iteration stops when no weight moves by more than this divided by the number of factors."
        ),
        initial=MarksOptions.tolerance,
        min_value=0.01,
        max_value=0.1,
    )


class MarksAnalysis(Analysis):
    title = _("Reliability model")
    options_form = MarksOptionsForm
    template = "methods/linear/result.html"

    def snapshot(self, study: Study, round_: Round | None, options: Json) -> Json:
        assert round_
        return {**round_.definition, **submitted_answers(round_)}

    def compute(self, snapshot: Json, options: Json, seed: int) -> Json:
        factors, experts = [factor["key"] for factor in snapshot["factors"]], snapshot["experts"]
        marks = [[snapshot["values"][expert].get(factor) for expert in experts] for factor in factors]
        chosen = MarksOptions(lowest=snapshot["lowest"], highest=snapshot["highest"], seed=seed, **options)
        return marks_result(factors, experts, marks, chosen)

    def finding(self, run: Run, experts: ExpertNames) -> Finding:
        return wording.finding(run.result, factor_names(run), experts)

    def context(self, run: Run, experts: ExpertNames, request: HttpRequest) -> Json:
        return {**result_context(run, experts, request), "most_bars": MOST_BARS}

    def chart(self, run: Run, name: str) -> Chart | None:
        if name != "weights":
            return None
        names, ranked = factor_names(run), wording.ranked_factors(run.result)[:MOST_BARS]
        weights = [run.result["weights"][key] for key in ranked]
        return Bars([names[key] for key in ranked], weights, [figure(weight) for weight in weights])
