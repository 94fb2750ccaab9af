from collections.abc import Iterator
from functools import partial

from django.utils.translation import gettext as _

from assessments.models import Run
from assessments.presenting.figures import figure, quantity
from assessments.presenting.findings import ExpertNames
from assessments.presenting.sources import ResultTable, ends_header, left_out, matrix, with_ends
from elicitation.methods.index.criteria import NAMES


def weights_tables(run: Run, experts: ExpertNames, pooled: bool) -> Iterator[ResultTable]:
    result, header = run.result, [_("Criterion"), _("Weight φ")]
    if not (found := result["firmness"]):
        yield ResultTable(
            _("Weights"),
            header,
            [[name, result["weights"][key]] for key, name in NAMES.items()],
            quantity,
            "weights",
        )
        return
    rows = [
        [name, result["weights"][key], *with_ends(found["intervals"][key]), result["wins"][key]]
        for key, name in NAMES.items()
    ]
    yield ResultTable(_("Weights"), [*header, *ends_header(), _("Mean wins")], rows, quantity, "weights")
    rows = [
        [_("Kendall's u"), result["u"]],
        [_("p, against coin tosses"), result["p"]],
        [_("Circular triads"), sum(map(len, result["triads"].values()))],
    ]
    yield ResultTable(_("Agreement"), [_("Measure"), _("Value")], rows, quantity)
    if pooled:
        yield matrix(
            _("Shares of wins"),
            _("Criterion"),
            NAMES.values(),
            zip(NAMES.values(), result["shares"], strict=True),
        )
    if experts is not None:
        rows = [[experts[expert], len(result["triads"][expert])] for expert in run.snapshot["experts"]]
        yield ResultTable(_("Each expert's consistency"), [_("Expert"), _("Circular triads")], rows)
        yield from left_out(found, NAMES, experts)


def workplace_tables(run: Run, experts: ExpertNames, pooled: bool) -> Iterator[ResultTable]:
    rated = [(entry["name"], run.result["workplaces"][entry["key"]]) for entry in run.snapshot["workplaces"]]
    shown = partial(figure, places=2)
    header = [_("Workplace"), _("Rating"), *ends_header(), _("Position")]
    yield ResultTable(
        _("Ratings"),
        header,
        [[name, w["rating"], *with_ends(w["interval"]), w["position"]] for name, w in rated],
        shown,
        "ratings",
    )
    if pooled:
        items = [
            *(item["name"] for item in run.snapshot["items"]),
            _("The five conditions, α"),
            _("The three principles, β"),
        ]
        rows = [
            [name, item, mean]
            for name, w in rated
            for item, mean in zip(items, [*w["items"], w["alpha"], w["beta"]], strict=True)
        ]
        yield ResultTable(_("Mean marks"), [_("Workplace"), _("Requirement"), _("Mean")], rows, shown)
