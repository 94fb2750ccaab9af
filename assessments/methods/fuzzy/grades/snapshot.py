"""What a grades run takes from the database."""

from collections.abc import Collection, Sequence

import msgspec
from django.utils.translation import gettext as _

from assessments.methods.fuzzy.grades.structures import (
    Ballot,
    Counted,
    GradesSettings,
    GradesSnapshot,
    Remark,
)
from assessments.methods.fuzzy.pairs.analysis import PairsAnalysis
from assessments.methods.fuzzy.weights import Weighted, weigh_tree
from assessments.models import Run
from assessments.presenting.findings import listing
from assessments.runs.execution import has_newer_answers
from assessments.runs.snapshots import submitted_answers
from assessments.runs.structures import Answers, Snapshot
from elicitation.methods.fuzzy.grades import Grades, page_of, vote_key
from elicitation.methods.fuzzy.places import GRADES, WEIGHTS
from elicitation.methods.fuzzy.scale import StoredScale, fits_votes, scale_of
from elicitation.models import Round, Study
from elicitation.rules.refusals import Refusal
from elicitation.studies.tree import Node, leaf_names, outline, paths_of, pruned
from elicitation.studies.weights import compared_groups, typed_groups
from elicitation.web.navigation import COLLECT


def take(study: Study, round_: Round, options: GradesSettings) -> GradesSnapshot:
    """Today's tree and weights, cut down to the factors that the round asked about, with the votes."""
    assert round_.opened_at
    asks, scale, whole = Grades.of(round_), scale_of(study), outline(study)
    if not fits_votes(scale, asks.grades):
        raise Refusal(
            _("This round's experts voted with other grades: %s. Set the grades back to analyse it.")
            % ", ".join(asks.grades),
            GRADES.link(study),
        )
    asked = {factor.key: factor.name for factor in asks.factors}
    kept = {n.key: msgspec.structs.replace(n, name=asked.get(n.key, n.name)) for n in pruned(whole, asked)}
    if not kept:
        raise Refusal(
            _("Every factor that this round asked about has since been deleted. Start another round."),
            COLLECT.link(study),
        )
    tree, source = _weighed(study, list(kept.values()), options.weights_run or None)
    leaves, nobody = [row.key for row in tree if not row.is_group], [0] * len(asks.grades)
    tallies = {
        str(number): Counted(origin, [counts.get(leaf, nobody) for leaf in leaves])
        for number, origin, counts in round_.tallies.values_list("subject__number", "source", "counts")
    }
    answers = submitted_answers(round_, options, allow_none=bool(tallies))
    subjects = list(map(str, study.subjects.values_list("number", flat=True)))
    ballots, comments = _ballots(answers, asks, set(subjects), leaves)
    return GradesSnapshot(
        **{part: getattr(answers, part) for part in Snapshot.__struct_fields__},
        tree=tree,
        weights_run=source.number if source else None,
        weights_doubt=source.finding.doubt if source else "",
        weights_are_stale=bool(source and has_newer_answers(source)),
        dropped=[name for key, name in asked.items() if key not in kept],
        unasked=[name for key, name in leaf_names(whole).items() if key not in kept],
        subjects=subjects,
        ballots=ballots,
        tallies=tallies,
        comments=comments,
        scale=StoredScale(tuple(asks.grades), scale.scores, scale.floors),
        scopes=asks.scopes,
        teams=asks.roster.seats,
        date=options.date or round_.opened_at.date(),
    )


def _weighed(study: Study, tree: Sequence[Node], number: int | None) -> tuple[list[Weighted], Run | None]:
    """With the run of pairs, if any, that gave the panel's weights."""
    source = None
    if compared_groups(study, tree):
        finished = study.runs.done().light().filter(kind="pairs")
        if not (source := (finished.filter(number=number) if number else finished).first()):
            raise Refusal(
                _(
                    "Some weights are to come from the panel. Analyse a round of pairs first, or type them "
                    "in."
                ),
                WEIGHTS.link(study),
            )
    groups = PairsAnalysis().open(source).result.groups if source else {}
    rows = weigh_tree(tree, typed_groups(study), {key: group.weights for key, group in groups.items()})
    if lacking := dict.fromkeys(row.parent for row in rows if row.local is None):
        raise Refusal(
            _("Not every factor has a weight in: %s. Type them in, or hold a round of pairs.")
            % listing([paths_of(tree)[group] for group in lacking]),
            WEIGHTS.link(study),
        )
    return rows, source


def _ballots(
    answers: Answers[int], asks: Grades, subjects: Collection[str], leaves: Sequence[str]
) -> tuple[list[Ballot], list[Remark]]:
    ballots, comments, roster = [], [], asks.roster
    scopes = [asks.scopes.get(leaf, "") for leaf in leaves]
    for expert in answers.experts:
        values, said = answers.values[expert], dict(answers.comments.get(expert, {}))
        for subject in filter(subjects.__contains__, map(str, roster.assigned.get(expert, ()))):
            pages = {scope: page_of(subject, scope, roster.seats) for scope in set(scopes)}
            keys = [vote_key(pages[scope], leaf) for leaf, scope in zip(leaves, scopes, strict=True)]
            votes = "".join("-" if (vote := values.get(key)) is None else str(vote) for key in keys)
            ballots.append(Ballot(subject, expert, votes))
            # One on a team or the site is kept once, with the first subject.
            comments += [
                Remark(subject, expert, at, said.pop(key)) for at, key in enumerate(keys) if key in said
            ]
    return ballots, comments
