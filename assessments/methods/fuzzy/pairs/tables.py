from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import Any

from django.utils.translation import gettext as _

from assessments.methods.fuzzy.pairs.page import groups_of_run
from assessments.models import Run
from assessments.presenting.figures import figure
from assessments.presenting.findings import ExpertNames
from assessments.presenting.sources import ResultTable, ends_header, left_out, matrix, with_ends
from elicitation.studies.tree import paths_of


def weights_table(tree: Sequence[Any], intervals: Mapping[str, Any] | None = None) -> ResultTable:
    paths = paths_of(tree)
    rows = [
        [
            paths[row["key"]],
            row["local"],
            row["global"],
            *(with_ends(intervals[row["key"]]) if intervals else ()),
        ]
        for row in tree
    ]
    header = [_("Factor"), _("In its group"), _("Overall"), *(ends_header() if intervals else ())]
    return ResultTable(_("Weights"), header, rows, partial(figure, places=4), chart="weights")


def tables(run: Run, experts: ExpertNames, pooled: bool) -> Iterator[ResultTable]:
    groups, found = groups_of_run(run), run.result["firmness"]
    yield weights_table(run.result["tree"], found["intervals"])
    rows = [[g["name"], g["lambda_max"], g["ci"], g["cr"], g["consensus"]] for g in groups]
    yield ResultTable(_("Consistency and consensus"), [_("Group"), "λmax", "CI", "CR", _("Consensus")], rows)
    if pooled:
        header = [
            _("Group"),
            _("First"),
            _("Second"),
            _("For the first"),
            _("Equal"),
            _("For the second"),
            _("Spread of the logarithms"),
        ]
        rows = [
            [
                g["name"],
                g["names"][p["first"]],
                g["names"][p["second"]],
                p["for_first"],
                p["equal"],
                p["for_second"],
                p["spread"],
            ]
            for g in groups
            for p in g["pairs"]
        ]
        yield ResultTable(_("Votes on each pair"), header, rows, working=True)
        for g in groups:
            cells = [(g["names"][a], [g["matrix"][a][b] for b in g["items"]]) for a in g["items"]]
            yield matrix(_("Panel's matrix: %s") % g["name"], _("Factor"), g["names"].values(), cells)
    if experts is None:
        return
    panel = run.snapshot["experts"]
    rows = [[experts[e], g["name"], g["own_cr"][e], e not in g["left_out"]] for e in panel for g in groups]
    yield ResultTable(_("Each expert's consistency"), [_("Expert"), _("Group"), "CR", _("Counted")], rows)
    yield from left_out(found, {row["key"]: row["name"] for row in run.result["tree"]}, experts)
    own = [
        (f"{g['name']}: {name}", [g["own_weights"][e][key] for e in panel])
        for g in groups
        for key, name in g["names"].items()
    ]
    yield matrix(_("Each expert's own weights"), _("Factor"), [experts[e] for e in panel], own)
