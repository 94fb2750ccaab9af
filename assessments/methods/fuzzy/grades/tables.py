from collections.abc import Iterator
from functools import partial

from django.utils.translation import gettext as _

from assessments.methods.fuzzy.grades.snapshot import leaves_of
from assessments.methods.fuzzy.grades.wording import costliest
from assessments.methods.fuzzy.pairs.tables import weights_table
from assessments.models import Run
from assessments.presenting.figures import figure, quantity, score_text
from assessments.presenting.findings import ExpertNames
from assessments.presenting.sources import ResultTable, ends_header, matrix, with_ends
from elicitation.studies.names import subject_labels
from elicitation.studies.tree import paths_of


def tables(run: Run, experts: ExpertNames, pooled: bool) -> Iterator[ResultTable]:
    result, scale, tree = run.result, run.snapshot["scale"], run.snapshot["tree"]
    grades, paths = scale["names"], paths_of(tree)
    leaves = [paths[leaf["key"]] for leaf in leaves_of(run.snapshot)]
    labels = subject_labels(run.study)
    subjects = [(labels[s["id"]], s) for s in result["subjects"]]
    header = [_("Grade"), _("Score"), _("Band starts at"), _("Subjects by score"), _("By most votes")]
    rows = list(
        zip(
            grades, scale["scores"], [*scale["floors"], None], result["bands"], result["largest"], strict=True
        )
    )
    yield ResultTable(_("How the grades fall"), header, rows, quantity, chart="distribution")
    yield ResultTable(
        _("What to fix first"),
        [_("Factor"), _("Mean score lost")],
        costliest(result["mean_losses"], leaves),
        partial(figure, places=2),
        chart="losses",
    )
    yield ResultTable(
        _("Subjects"),
        [_("Subject"), _("Team"), _("Score"), *ends_header(), _("Grade"), _("Most votes")],
        [
            [
                *label,
                s["score"],
                *with_ends(s["interval"]),
                *(None if s[part] is None else grades[s[part]] for part in ("grade", "largest")),
            ]
            for label, s in subjects
        ],
        partial(score_text, floors=scale["floors"]),
    )
    yield weights_table(tree)
    yield matrix(
        _("Memberships"),
        _("Subject"),
        [*grades, _("Share of weight rated")],
        [(label[0], [*s["membership"], s["coverage"]]) for label, s in subjects],
    )
    if pooled:
        yield matrix(
            _("Scores by factor"),
            _("Subject"),
            [paths[row["key"]] for row in tree],
            [(label[0], s["factor_scores"]) for label, s in subjects],
        )
        yield matrix(
            _("Score lost by factor"),
            _("Subject"),
            leaves,
            [(label[0], s["losses"]) for label, s in subjects],
        )
        votes = [
            [label[0], leaf, *row]
            for label, s in subjects
            for leaf, row in zip(leaves, s["votes"], strict=True)
        ]
        yield ResultTable(_("Weighted votes"), [_("Subject"), _("Factor"), *grades], votes, working=True)
