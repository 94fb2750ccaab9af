"""The analysis of a pairwise round."""

from collections.abc import Iterable

from django import forms
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from assessments.methods.fuzzy.pairs import page
from assessments.methods.fuzzy.pairs.firmness import pairs_firmness
from assessments.methods.fuzzy.pairs.result import pairs_result
from assessments.methods.fuzzy.pairs.tables import tables
from assessments.methods.fuzzy.weights import heaviest, weigh_tree
from assessments.models import Run
from assessments.presenting.charts import MOST_BARS, Bars, Chart
from assessments.presenting.figures import figure
from assessments.presenting.findings import ExpertNames, Finding
from assessments.presenting.sources import ResultTable
from assessments.runs.analysis import Analysis, Json, OptionsForm
from assessments.runs.snapshots import submitted_answers
from elicitation.methods.fuzzy.pairs import matrices
from elicitation.methods.fuzzy.places import WEIGHTS
from elicitation.models import Round, Study
from elicitation.rules.refusals import Refusal
from elicitation.studies.tree import outline
from elicitation.studies.weights import compared_groups, typed_groups
from hra_core import AhpOptions, InputError


class PairsOptionsForm(OptionsForm):
    priority = forms.ChoiceField(
        label=_("Weights from"),
        choices=[("eigenvector", _("The principal eigenvector")), ("geometric", _("Row geometric means"))],
        initial=AhpOptions.priority,
    )
    pooling = forms.ChoiceField(
        label=_("Combine the experts'"),
        choices=[("judgments", _("Judgments, pair by pair")), ("weights", _("Own weights"))],
        initial=AhpOptions.pooling,
    )
    random_index = forms.ChoiceField(
        label=_("Random index"),
        help_text=_("The table of how contradictory random answers are, against which CR is measured."),
        choices=[
            ("saaty-2005", _("Saaty (2005)")),
            ("saaty-1980", _("Saaty (1980)")),
            ("alonso-lamata", _("Alonso and Lamata")),
        ],
        initial=AhpOptions.random_index,
    )
    max_cr = forms.FloatField(
        label=_("Consistency needs CR below"), initial=AhpOptions.max_cr, min_value=0.01, max_value=1
    )
    drop_inconsistent = forms.BooleanField(
        label=_("In each group, leave out the experts who are not consistent"), initial=False, required=False
    )


class PairsAnalysis(Analysis):
    title = _("Weights")
    options_form = PairsOptionsForm
    agreement_measure = _("Mean consensus")
    method = _(
        "Within each group of factors, the experts judged pairs on Saaty's scale from 1 to 9. Their "
        "judgments were pooled by geometric means and turned into weights by the analytic hierarchy process. "
        "The consistency ratio CR compares the contradictions among the judgments with those of random "
        "ones. Consensus says how alike the experts' own weights are. A factor's overall weight is the "
        "product of the weights down the tree."
    )
    sources = ("zhang-2016",)
    template = "methods/ahp/result.html"

    def set_up(self, study: Study, round_: Round | None) -> Json:
        return {"tree": outline(study), "typed": sorted(typed_groups(study))}

    def snapshot(self, study: Study, round_: Round | None, options: Json) -> Json:
        assert round_
        set_up = self.set_up(study, round_)
        wanted = compared_groups(study, set_up["tree"])
        groups = [group for group in round_.definition["groups"] if group["key"] in wanted]
        if not groups:
            raise Refusal(
                _("Every group in this round has since been deleted or had its weights typed in."),
                WEIGHTS.link(study),
            )
        return {**set_up, "groups": groups, **submitted_answers(round_, options)}

    def compute(self, snapshot: Json, options: Json, seed: int) -> Json:
        result = self._weigh(snapshot, options)
        return result | {"firmness": pairs_firmness(snapshot, result["tree"], _ahp_options(options), seed)}

    def standing(
        self, snapshot: Json, options: Json
    ) -> tuple[float | None, dict[str, tuple[str, float | None]]]:
        result = self._weigh(snapshot, options)
        consensus = [
            group["consensus"] for group in result["groups"].values() if group["consensus"] is not None
        ]
        weights = {row["key"]: (row["name"], row["global"]) for row in heaviest(result["tree"])}
        return sum(consensus) / len(consensus) if consensus else None, weights

    def _weigh(self, snapshot: Json, options: Json) -> Json:
        experts, groups, problems = snapshot["experts"], {}, []
        answers = [snapshot["values"][expert] for expert in experts]
        for group in snapshot["groups"]:
            keys, names = ([item[part] for item in group["items"]] for part in ("key", "name"))
            try:
                groups[group["key"]] = pairs_result(
                    keys,
                    names,
                    experts,
                    matrices(group["items"], answers),
                    _ahp_options(options),
                    snapshot["voices"],
                )
            except InputError as error:
                problems.append(f"{group['name']}: {error}")
        if problems:
            advice = _("Collect more answers, change the options, or type in these groups' weights.")
            raise InputError("\n".join([*problems, str(advice)]))
        weights = {key: group["weights"] for key, group in groups.items()}
        return {"groups": groups, "tree": weigh_tree(snapshot["tree"], snapshot["typed"], weights)}

    def finding(self, run: Run, experts: ExpertNames) -> Finding:
        return page.finding(run, experts)

    def tables(self, run: Run, experts: ExpertNames, pooled: bool) -> Iterable[ResultTable]:
        return tables(run, experts, pooled)

    def context(self, run: Run, experts: ExpertNames, request: HttpRequest) -> Json:
        return page.result_context(run, experts, request)

    def about_expert(self, run: Run, expert: str) -> Json:
        own = {
            g["name"]: {"cr": g["own_cr"][expert], "weights": g["own_weights"][expert]}
            for g in page.groups_of_run(run)
        }
        return super().about_expert(run, expert) | {"groups": own}

    def chart(self, run: Run, name: str) -> Chart | None:
        if name != "weights" or not (ranked := heaviest(run.result["tree"])[:MOST_BARS]):
            return None
        weights = [row["global"] for row in ranked]
        return Bars(
            [row["name"] for row in ranked],
            weights,
            [figure(weight) for weight in weights],
            _("Overall weight"),
        )


def _ahp_options(options: Json) -> AhpOptions:
    return AhpOptions(**{name: options[name] for name in PairsOptionsForm.base_fields})
