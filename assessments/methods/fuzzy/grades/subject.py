"""What a grades run says and shows of one subject."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from django.template.defaultfilters import floatformat
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from assessments.methods.fuzzy.grades import firmness, wording
from assessments.methods.fuzzy.grades.narrowing import by_factor, weighers
from assessments.methods.fuzzy.grades.result import SubjectFigures
from assessments.methods.fuzzy.grades.standings import scores_note
from assessments.methods.fuzzy.grades.structures import GradesOutcome, GradesSnapshot, as_graded
from assessments.methods.fuzzy.weights import Weighted, indented
from assessments.presenting.charts import Bars
from assessments.presenting.description import (
    ANALYSTS,
    Comment,
    Description,
    Figure,
    Section,
    Stat,
    Stats,
    Text,
)
from assessments.presenting.figures import decimals, figure, interval, percent, plain, score_text
from assessments.presenting.findings import Finding, listing
from assessments.presenting.tables import Cell, Table
from assessments.presenting.visibility import FEW_VOTERS
from assessments.runs.panels import ballots, comments_section
from assessments.runs.structures import Interval
from elicitation.studies.tree import TOP, leaf_names


class _Factor(NamedTuple):
    """`shares` is by grade, and a group has no `votes` of its own."""

    node: Weighted
    score: float | None
    shares: Sequence[float | None]
    votes: float | None


def describe_subject(outcome: GradesOutcome, subject: SubjectFigures, name: str) -> Description:
    graded, audience = as_graded(outcome).of(int(subject.id)) or subject, by_factor(outcome, subject)
    snapshot, factors = outcome.snapshot, list(_factors(outcome.snapshot, subject))
    leaves = [factor for factor in factors if not factor.node.is_group]
    is_open = outcome.viewer.may_see(audience)
    finding = Finding(
        wording.about_subject(
            graded, name, snapshot.scale.grades, list(leaf_names(snapshot.tree).values()) * is_open
        ),
        [*(_warnings(snapshot, graded, leaves) if is_open else ()), *_few(snapshot, subject)],
        label=listing(list(_sources(snapshot, subject))),
        firmness=" ".join(firmness.about_subject(snapshot, graded, outcome.experts)),
    )
    if subject.score is None:
        return Description(finding, list(_ballots(outcome, subject)))
    return Description(
        finding,
        [
            _headline(outcome, subject, graded),
            replace(_membership(snapshot, subject), audience=audience),
            replace(_profile(outcome, factors), audience=audience),
            replace(_working(outcome, subject, factors), audience=audience),
            *_ballots(outcome, subject),
        ],
    )


def _factors(snapshot: GradesSnapshot, subject: SubjectFigures) -> Iterator[_Factor]:
    leaves, groups = iter(subject.votes), iter(subject.group_membership)
    for node, score in zip(snapshot.tree, subject.factor_scores, strict=True):
        if node.is_group:
            yield _Factor(node, score, next(groups), None)
        else:
            total = sum(counts := next(leaves))
            yield _Factor(node, score, [count / (total or 1) for count in counts], total)


def _warnings(snapshot: GradesSnapshot, subject: SubjectFigures, leaves: Sequence[_Factor]) -> Iterator[str]:
    if subject.grade is not None and subject.largest is not None and subject.grade != subject.largest:
        names = {
            "band": snapshot.scale.names[subject.grade],
            "largest": snapshot.scale.names[subject.largest],
        }
        yield (
            _(
                "The score falls in the band “%(band)s”, but the largest share of the votes is for "
                "“%(largest)s”."
            )
            % names
        )
    if subject.score is not None and (
        unrated := [leaf_names(snapshot.tree)[leaf.node.key] for leaf in leaves if leaf.score is None]
    ):
        yield _("No data for %s.") % listing(unrated)


def _sources(snapshot: GradesSnapshot, subject: SubjectFigures) -> Iterator[str]:
    if raters := snapshot.raters()[subject.id]:
        yield ngettext("rated by %d expert", "rated by %d experts", raters) % raters
    if tally := snapshot.tallies.get(subject.id):
        yield _("vote counts from %s") % tally.source


def _few(snapshot: GradesSnapshot, subject: SubjectFigures) -> Iterator[str]:
    if 0 < snapshot.voters_on(subject.id) < FEW_VOTERS:
        yield _("This rests on fewer than three experts.")


def _headline(outcome: GradesOutcome, subject: SubjectFigures, graded: SubjectFigures) -> Section:
    def score(label: str, value: float | None, ends: Interval | None) -> Stat:
        note = _("95%% interval: %s") % interval(ends, 1) if ends else ""
        return Stat(label, value, score_text(value, scale.floors), note)

    def grade(label: str, place: int | None, note: str = "") -> Stat:
        return Stat(label, place, "–" if place is None else scale.names[place], note)

    scale = outcome.snapshot.scale
    near = outcome.snapshot.bands.near(graded.score or 0, graded.interval) if graded.grade is not None else []
    stats = [
        score(
            _("Provisional score") if subject.grade is None else _("Score"), subject.score, subject.interval
        ),
        *(
            [score(_("Adjusted score"), subject.adjusted, subject.adjusted_interval)]
            * (subject.circle is not None)
        ),
        grade(_("Grade"), graded.grade, _("Could also be %s") % _(" or ").join(near) if near else ""),
        *[grade(_("Most votes"), subject.largest)] * (subject.largest is not None),
    ]
    return Section("", [Stats(stats), scores_note(outcome, [subject])])


def _membership(snapshot: GradesSnapshot, subject: SubjectFigures) -> Section:
    shares = [share or 0 for share in subject.membership]
    return Section(
        _("Share of the votes"),
        [
            Text(
                _(
                    "The membership of each grade: its share of the votes, with weightier factors counting "
                    "more."
                )
            ),
            Figure(
                f"membership-{subject.id}",
                Bars(
                    snapshot.scale.names, shares, list(map(percent, shares)), _("Weighted share of the votes")
                ),
                _(
                    "Bar chart of the membership of each grade. The figures are under “How this was "
                    "calculated”."
                ),
            ),
        ],
        is_half=True,
    )


def _profile(outcome: GradesOutcome, factors: Sequence[_Factor]) -> Section:
    table = (
        Table(_("Profile"), [factor for factor in factors if not factor.node.depth])
        .column(_("Group"), lambda factor: factor.node.name)
        .column(
            _("Score"),
            lambda factor: factor.score,
            shown=decimals(1),
            blank=_("No data"),
            style="bar",
            full=outcome.snapshot.scale.scores[0],
        )
        .column(_("Weight"), lambda factor: factor.node.overall, shown=percent, audience=weighers(outcome))
    )
    return Section(table.title, [table], is_half=True)


def _working(outcome: GradesOutcome, subject: SubjectFigures, factors: Sequence[_Factor]) -> Section:
    scale, whole = (
        outcome.snapshot.scale,
        Weighted(TOP, _("Overall"), "", TOP, 0, True, None, False, None, 1, "alone"),
    )
    overall = _Factor(whole, subject.score, subject.membership, None)
    leaves = (factor for factor in factors if not factor.node.is_group)
    named = list(zip(leaf_names(outcome.snapshot.tree).values(), leaves, strict=True))
    headings = (f"{name} ({plain(score)})" for name, score in zip(scale.names, scale.scores, strict=True))
    return Section(
        "",
        [
            Text(
                _(
                    "A factor's row is its share of votes for each grade. A group's row combines the rows "
                    "under it by their weights, and the last row combines the groups. The score lost is the "
                    "overall weight times the distance from the top score."
                ),
                "",
            ),
            Table(_("Memberships"), [*factors, overall])
            .column(_("Factor"), lambda row: row.node.name)
            .column(
                _("Weight in group"),
                lambda row: row.node.local,
                shown=decimals(4),
                blank="",
                audience=weighers(outcome),
            )
            .across(
                enumerate(headings),
                lambda row, at: (
                    "" if row.score is None else figure(row.shares[at], 4 if row is overall else 3)
                ),
            )
            .column(
                _("Score"),
                lambda row: Cell(row.score, score_text(row.score, scale.floors) if row is overall else None),
                shown=decimals(2),
                blank=_("No data"),
            )
            .column(_("Votes"), lambda row: row.votes, shown=lambda votes: floatformat(votes, -2), blank="")
            .rows(style=lambda row: indented(row.node)),
            Text(_("Votes are counted by the weights of the experts who gave them."), "help"),
            Table(_("Score lost"), wording.costliest(subject.losses, named))
            .column(_("Factor"), lambda row: row[0][0])
            .column(_("Score"), lambda row: row[0][1].score, shown=decimals(1))
            .column(_("Score lost"), lambda row: row[1], shown=decimals(2)),
        ],
        is_working=True,
    )


def _ballots(outcome: GradesOutcome, subject: SubjectFigures) -> Iterator[Section]:
    snapshot, panel = outcome.snapshot, outcome.panel
    if not (
        votes := {ballot.expert: ballot.votes for ballot in snapshot.ballots if ballot.subject == subject.id}
    ):
        return
    leaves = {str(at): name for at, name in enumerate(leaf_names(snapshot.tree).values())}

    def grade(expert: str, leaf: str) -> str | None:
        return None if (vote := votes[expert][int(leaf)]) == "-" else snapshot.scale.names[int(vote)]

    remarks = (remark for remark in snapshot.comments if remark.subject == subject.id)
    yield comments_section([Comment(r.text, panel[r.expert], leaves[str(r.leaf)]) for r in remarks])
    table = ballots(_("Factor"), leaves, {expert: panel[expert] for expert in votes}, grade)
    yield Section(_("Each expert's votes"), [table], "experts", is_working=True, audience=ANALYSTS)
