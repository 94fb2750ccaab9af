"""The analysis of a pairwise round."""

from collections.abc import Mapping, Sequence
from functools import partial

from django import forms
from django.utils.translation import gettext_lazy as _

from assessments.methods.fuzzy.pairs.description import describe
from assessments.methods.fuzzy.pairs.firmness import tree_firmness
from assessments.methods.fuzzy.pairs.result import GroupFigures, group_figures
from assessments.methods.fuzzy.pairs.structures import (
    PairsOutcome,
    PairsResult,
    PairsSettings,
    PairsSnapshot,
    compared_in,
)
from assessments.methods.fuzzy.weights import Weighted, heaviest, weigh_tree
from assessments.presenting.description import Description
from assessments.runs.analysis import Analysis, Correction, OptionsForm
from assessments.runs.snapshots import submitted_answers
from assessments.runs.trends import Stand, trend
from elicitation.methods.fuzzy.pairs import Pairs
from elicitation.methods.fuzzy.places import WEIGHTS
from elicitation.models import Expert, Round, Study, Subject
from elicitation.rules.refusals import Refusal
from elicitation.structures import fields_of
from elicitation.studies.tree import names_of, outline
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


def _moved_by_leaving_out(options: PairsSettings, result: PairsResult) -> Sequence[str]:
    """Who counts as inconsistent now depends on their blanks, and so does all that pools the rest."""
    pooled = ("weights", "lambda_max", "ci", "cr", "consensus", "matrix", "filled", "left_out", "pairs")
    return [
        *(f"groups.*.{part}" for part in pooled),
        "tree",
        "firmness",
        "rounds",
    ] * options.drop_inconsistent


class PairsAnalysis(Analysis[PairsSnapshot, PairsSettings, PairsResult]):
    title = _("Weights")
    options_form = PairsOptionsForm
    method = _(
        "Within each group of factors, the experts judged pairs on Saaty's scale from 1 to 9. Their "
        "judgments were pooled by geometric means and turned into weights by the analytic hierarchy process. "
        "The consistency ratio CR compares the contradictions among the judgments with those of random "
        "ones. Agreement is Kendall's W on the experts' own weights, and consensus says how alike those are. "
        "A factor's overall weight is the "
        "product of the weights down the tree."
    )
    checks = _(
        "Each expert's answers, and the panel's, are checked for contradictions by the consistency ratio. "
        "Agreement is tested apart from that, because random answers also pool into a consistent matrix. "
        "Intervals come from drawing the panel again from its experts."
    )
    limits = _(
        "The weights hold only for this tree: adding, removing or regrouping a factor can change their "
        "order. The limit on the consistency ratio is a convention."
    )
    sources = ("zhang-2016", "saaty-1980", "kendall-1939")
    corrections = (
        Correction(
            _(
                "the intervals, which were too narrow, the naming of a leader that the panel had not shown "
                "to "
                "be one, and the verdict, which neither allowed for blank pairs nor tested agreement"
            ),
            ["firmness.intervals", "firmness.without.*.verdict", "groups.*.acceptable"],
            _moved_by_leaving_out,
        ),
    )

    def set_up(self, study: Study, round_: Round | None) -> object:
        return {"tree": outline(study), "typed": sorted(typed_groups(study))}

    def snapshot(self, study: Study, round_: Round | None, options: PairsSettings) -> PairsSnapshot:
        assert round_
        wanted = compared_groups(study, tree := outline(study))
        if not (groups := [group for group in Pairs.of(round_).groups if group.key in wanted]):
            raise Refusal(
                _("Every group in this round has since been deleted or had its weights typed in."),
                WEIGHTS.link(study),
            )
        return PairsSnapshot(
            tree=tree,
            typed=sorted(typed_groups(study)),
            groups=groups,
            **fields_of(submitted_answers(round_, options)),
        )

    def compute(self, snapshot: PairsSnapshot, options: PairsSettings, seed: int) -> PairsResult:
        groups, tree = _weigh(snapshot, chosen := options.for_the_core, seed)
        rounds = trend(snapshot.earlier, snapshot, partial(_stand, options=chosen))
        return PairsResult(groups, tree, tree_firmness(snapshot, tree, chosen, seed), rounds)

    def describe(self, outcome: PairsOutcome) -> Description:
        return describe(outcome)

    def held_on(self, outcome: PairsOutcome, person: Expert | Subject) -> Mapping[str, object]:
        if isinstance(person, Subject):
            return {}
        number, groups = str(person.number), compared_in(outcome)
        return {
            "groups": {
                g.name: {"cr": g.figures.own_cr[number], "weights": g.figures.own_weights[number]}
                for g in groups
            }
        }


def _weigh(
    snapshot: PairsSnapshot, options: AhpOptions, seed: int = 0
) -> tuple[dict[str, GroupFigures], list[Weighted]]:
    groups, problems = {}, []
    for group in snapshot.groups:
        keys, names = [item.key for item in group.items], [item.name for item in group.items]
        try:
            groups[group.key] = group_figures(
                keys, names, snapshot.experts, snapshot.ratios(group), options, snapshot.voices, seed
            )
        except InputError as error:
            problems.append(f"{group.name}: {error}")
    if problems:
        advice = _("Collect more answers, change the options, or type in these groups' weights.")
        raise InputError("\n".join([*problems, str(advice)]))
    return groups, weigh_tree(
        snapshot.tree, snapshot.typed, {key: group.weights for key, group in groups.items()}
    )


def _stand(snapshot: PairsSnapshot, options: AhpOptions) -> Stand:
    groups, tree = _weigh(snapshot, options)
    consensus = [group.consensus for group in groups.values() if group.consensus is not None]
    names = names_of(tree)
    weights = {key: (names[key], weight) for key, weight in heaviest(tree).items()}
    return sum(consensus) / len(consensus) if consensus else None, weights
