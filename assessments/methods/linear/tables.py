from collections.abc import Iterator

from django.utils.translation import gettext as _

from assessments.methods.linear import wording
from assessments.methods.linear.page import factor_names
from assessments.models import Run
from assessments.presenting.figures import quantity
from assessments.presenting.findings import ExpertNames
from assessments.presenting.sources import ResultTable, ends_header, left_out, matrix, with_ends


def tables(run: Run, experts: ExpertNames, pooled: bool) -> Iterator[ResultTable]:
    result, names, test = run.result, factor_names(run), run.result["concordance"]
    weights = [
        [names[k], result["weights"][k], *with_ends(result["firmness"]["intervals"][k])]
        for k in wording.ranked_factors(result)
    ]
    yield ResultTable(_("Weights"), [_("Factor"), _("Weight γ"), *ends_header()], weights, chart="weights")
    measures = {
        "w": _("Kendall's W"),
        "p_permutation": _("p, permutation test"),
        "chi2": "χ²",
        "df": _("Degrees of freedom"),
        "chi2_critical": _("Critical χ²"),
        "p_chi2": _("p, χ² test"),
        "s": "S",
        "ties": _("Tie correction T"),
        "savic_w": _("W as the papers correct it for ties"),
    }
    yield ResultTable(
        _("Agreement"),
        [_("Measure"), _("Value")],
        [[label, test[key]] for key, label in measures.items()],
        quantity,
    )
    if pooled:
        header = [
            _("Factor"),
            _("Group mark"),
            _("Mean mark"),
            _("Standard deviation"),
            _("Rank sum"),
            _("Marks given"),
        ]
        spread = [
            [
                name,
                result["group_marks"][k],
                *(result["spread"][k][part] for part in ("mean", "sd", "rank_sum", "count")),
            ]
            for k, name in names.items()
        ]
        yield ResultTable(_("Spread of the marks"), header, spread, quantity)
        steps = [
            [n, name, step["group_marks"][k], step["weights"][k]]
            for n, step in enumerate(result["steps"], 1)
            for k, name in names.items()
        ]
        yield ResultTable(
            _("Iterations"),
            [_("Iteration"), _("Factor"), _("Group mark"), _("Weight γ")],
            steps,
            working=True,
        )
    if experts is None:
        return
    panel = result["experts"]
    rows = [[experts[e], result["competence"][e], result["correlations"][e]] for e in panel]
    yield ResultTable(
        _("Closeness to the panel"), [_("Expert"), _("Competence"), _("Mean correlation")], rows
    )
    yield from left_out(result["firmness"], names, experts)
    by_expert = {_("Marks"): result["marks"], _("Ranks"): result["ranks"]}
    by_expert |= {
        _("How much each mark counted (k), iteration %d") % n: step["coefficients"]
        for n, step in enumerate(result["steps"][1:], 2)
    }
    for title, cells in by_expert.items():
        yield matrix(
            title,
            _("Factor"),
            [experts[e] for e in panel],
            [(name, [cells[k][e] for e in panel]) for k, name in names.items()],
        )
