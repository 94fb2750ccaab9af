from collections.abc import Iterator

from django.utils.translation import gettext as _

from assessments.models import Run
from assessments.presenting.figures import quantity
from assessments.presenting.findings import ExpertNames
from assessments.presenting.sources import ResultTable


def tables(run: Run, experts: ExpertNames, pooled: bool) -> Iterator[ResultTable]:
    result, pools = (
        run.result,
        {"performance": _("Pool by performance"), "equal": _("Pool with equal weights")},
    )
    scores = [
        (experts[e], result["weights"][e], result["experts"][e]) for e in run.snapshot["experts"] if experts
    ]
    scores += [(name, None, result["pooled"][key]) for key, name in pools.items()]
    rows = [[name, weight, score["calibration"], score["information"]] for name, weight, score in scores]
    yield ResultTable(
        _("Scores and weights"),
        [_("Expert"), _("Weight"), _("Calibration"), _("Information")],
        rows,
        quantity,
    )
    for key, name in pools.items():
        rows = [
            [q["text"], q["true"], *result["pooled"][key]["quantiles"][q["key"]]]
            for q in run.snapshot["questions"]
        ]
        yield ResultTable(name, [_("Question"), _("True value"), "5%", "50%", "95%"], rows, quantity)
