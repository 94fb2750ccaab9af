"""What a grades run says and shows of all its subjects."""

from collections.abc import Iterator, Mapping

from django.urls import reverse
from django.utils.formats import date_format
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from assessments.methods.fuzzy.grades import firmness, wording
from assessments.methods.fuzzy.grades.narrowing import by_factor, mean_by_factor, weighers
from assessments.methods.fuzzy.grades.result import SubjectFigures
from assessments.methods.fuzzy.grades.standings import (
    evidence_sections,
    raters_sections,
    subjects_section,
    teams_sections,
)
from assessments.methods.fuzzy.grades.structures import GradesOutcome, as_graded
from assessments.methods.fuzzy.weights import weights_table
from assessments.presenting.charts import MOST_BARS, Bars
from assessments.presenting.description import (
    ANALYSTS,
    BY_NAME,
    DATA,
    EVERYONE,
    FILES,
    PAGE,
    Audience,
    Description,
    Figure,
    Links,
    Media,
    Part,
    Section,
    Text,
)
from assessments.presenting.figures import decimals, figure, plain
from assessments.presenting.findings import Finding, listing
from assessments.presenting.tables import Cell, Table
from assessments.presenting.visibility import FEW_VOTERS
from elicitation.methods.fuzzy.scale import StoredScale, shift_warning
from elicitation.studies.names import subject_labels
from elicitation.studies.tree import leaf_names, names_of, paths_of


def describe(outcome: GradesOutcome) -> Description:
    snapshot, result, viewer = outcome.snapshot, as_graded(outcome), outcome.viewer
    means = EVERYONE if viewer.in_full else mean_by_factor(outcome)
    leaves = list(leaf_names(snapshot.tree).values()) if viewer.may_see(means) else []
    if not result.subjects:
        nobody = _("This analysis has nobody from your teams.")
        small = _("No team that you may see has five or more graded people, so no figures are shown.")
        return Description(Finding(nobody if viewer.sees_people else small, label=_label(outcome)), [])
    finding = Finding(
        wording.about_all(result, snapshot.scale.grades, leaves),
        [*wording.warnings(outcome.result, outcome.options.operator), *_warnings(outcome)],
        snapshot.weights_doubt if any(result.bands) else _("Nobody has a grade yet."),
        _label(outcome),
        " ".join(firmness.about_all(outcome)),
    )
    labels = subject_labels(outcome.run.study)
    sections = [
        _distribution(outcome),
        _losses(outcome, means),
        *([] if viewer.may_see(means) else [_blank_losses(outcome)]),
        *teams_sections(outcome, labels),
        subjects_section(outcome, labels),
        *raters_sections(outcome),
        *evidence_sections(outcome, labels),
        *_working(outcome),
    ]
    return Description(finding, [*sections, _by_subject(outcome, labels)])


def _label(outcome: GradesOutcome) -> str:
    return _("Grades of %s") % date_format(outcome.snapshot.date, "j M Y")


def _warnings(outcome: GradesOutcome) -> Iterator[str]:
    snapshot = outcome.snapshot
    differs = any(subject.largest not in (None, subject.grade) for subject in outcome.result.subjects)
    if differs and (shift := shift_warning(snapshot.scale.grades)):
        yield shift
    if outcome.options.grade_on_adjusted:
        yield _("The grades are those of the scores adjusted for the raters' leniency.")
    if snapshot.weights_doubt:
        yield _("The weights are provisional. %s") % snapshot.weights_doubt
    if snapshot.weights_are_stale:
        yield (
            _("The weights are those of analysis %d, and the answers on pairs have changed since.")
            % snapshot.weights_run
        )
    if count := sum(0 < snapshot.voters_on(subject) < FEW_VOTERS for subject in snapshot.subjects):
        yield (
            ngettext(
                "%d subject was rated by fewer than three experts.",
                "%d subjects were rated by fewer than three experts.",
                count,
            )
            % count
        )
    if not outcome.viewer.sees_people:
        yield _("Teams with fewer than five graded people are left out.")
    if sensitive := [names_of(snapshot.tree)[row.key] for row in snapshot.tree if row.sensitive]:
        yield _("The grades use sensitive factors, which may be unlawful for staff: %s.") % listing(sensitive)
    if snapshot.dropped:
        yield _("Deleted since the round opened, and left out: %s.") % listing(snapshot.dropped)
    if snapshot.unasked:
        yield _("Added since the round opened, and left out: %s.") % listing(snapshot.unasked)


def _grades(scale: StoredScale, title: str, media: Media) -> Table[int]:
    """`media` are those that show each grade's score and band."""
    return (
        Table(title, range(len(scale.names)))
        .column(_("Grade"), lambda at: scale.names[at])
        .column(_("Score"), lambda at: scale.scores[at], shown=plain, media=media)
        .column(_("Band starts at"), lambda at: (*scale.floors, None)[at], shown=plain, media=media)
    )


def _distribution(outcome: GradesOutcome) -> Section:
    title, result, scale = _("How the grades fall"), as_graded(outcome), outcome.snapshot.scale
    return Section(
        title,
        [
            Figure(
                "distribution",
                Bars(scale.names, result.bands, list(map(str, result.bands)), _("Subjects")),
                _(
                    "Bar chart of the number of subjects with each grade. The table below has the same "
                    "figures."
                ),
            ),
            _grades(scale, title, FILES)
            .column(_("Subjects by score"), lambda at: result.bands[at], short=_("By score"))
            .column(
                _("By most votes"),
                lambda at: result.largest[at],
                audience=Audience(
                    voters=outcome.snapshot.judges, sensitive_of=sum(result.bands) * bool(outcome.sensitive)
                ),
            ),
        ],
        is_half=True,
    )


def _losses(outcome: GradesOutcome, audience: Audience) -> Section:
    title, measure, paths = _("What to fix first"), _("Mean score lost"), paths_of(outcome.snapshot.tree)
    lost = wording.costliest(outcome.result.mean_losses, outcome.snapshot.leaves)
    short = leaf_names(outcome.snapshot.tree)
    names, losses = (
        [short[leaf.key] for leaf, _loss in lost[:MOST_BARS]],
        [loss for _leaf, loss in lost[:MOST_BARS]],
    )
    chart = Bars(names, losses, [figure(loss, 2) for loss in losses], measure)
    return Section(
        title,
        [
            Figure("losses", chart, _("Bar chart of the score lost on each factor."), media=Media.REPORT)
            if lost
            else None,
            Table(title, lost, empty=_("Nothing: every vote is for the best grade."), most=MOST_BARS)
            .column(_("Factor"), lambda row: Cell(paths[row[0].key], short[row[0].key]))
            .column(measure, lambda row: row[1], shown=decimals(2), style="bar"),
        ],
        is_half=True,
        audience=audience,
        otherwise=_(
            "Only analysts see what each factor costs here. The figures would show single experts' votes, or "
            "single people's standing on a sensitive factor."
        ),
    )


def _blank_losses(outcome: GradesOutcome) -> Section:
    """In place of one that is withheld, so that programs find the later tables under their numbers."""
    paths = paths_of(outcome.snapshot.tree)
    table = (
        Table(_("What to fix first"), outcome.snapshot.leaves)
        .column(_("Factor"), lambda leaf: paths[leaf.key])
        .column(_("Mean score lost"), lambda leaf: None)
    )
    return Section("", [table], media=DATA)


def _working(outcome: GradesOutcome) -> Iterator[Section]:
    snapshot = outcome.snapshot
    text = _(
        "For each subject and factor, R holds the share of votes for each grade. Each group's membership is "
        "B = W∘R, with the weights W below, and so on up the tree. The score is the top membership times the "
        "grades' scores. Each subject's page shows their own R and B."
    )
    yield Section(
        "",
        [Text(text, ""), _grades(snapshot.scale, _("Grades, scores and bands"), PAGE)],
        is_working=True,
        media=PAGE,
    )
    source: list[Part] = []
    if number := snapshot.weights_run:
        source = [
            Text(_("The panel's weights are those of analysis %d.") % number, ""),
            Links(
                [
                    (
                        _("See analysis %d") % number,
                        reverse("runs:detail", args=[outcome.run.study_id, number]),
                    )
                ],
                audience=ANALYSTS,
            ),
        ]
    yield Section(
        _("Weights"), [*source, weights_table(snapshot.tree)], is_working=True, audience=weighers(outcome)
    )


def _by_subject(outcome: GradesOutcome, labels: Mapping[str, tuple[str, str]]) -> Section:
    """What each subject's own page shows, for all of them at once."""
    snapshot, subjects, paths = outcome.snapshot, outcome.result.subjects, paths_of(outcome.snapshot.tree)
    grades, leaves = list(enumerate(snapshot.scale.names)), [paths[leaf.key] for leaf in snapshot.leaves]

    def table(title: str, audience: Audience) -> Table[SubjectFigures]:
        return Table(title, subjects, audience=audience).column(_("Subject"), lambda s: labels[s.id][0])

    def own(subject: SubjectFigures, value: float | None) -> float | Cell | None:
        return value if outcome.viewer.in_full else Cell(value, audience=by_factor(outcome, subject))

    parts: list[Part] = [
        table(_("Memberships"), EVERYONE)
        .across(grades, lambda s, at: own(s, s.membership[at]))
        .column(_("Share of weight rated"), lambda s: s.coverage),
        table(_("Scores by factor"), outcome.pooled).across(
            enumerate(paths[row.key] for row in snapshot.tree), lambda s, at: own(s, s.factor_scores[at])
        ),
        table(_("Score lost by factor"), outcome.pooled).across(
            enumerate(leaves), lambda s, at: own(s, s.losses[at])
        ),
        Table(_("Weighted votes"), range(len(subjects) * (n := len(leaves))), audience=outcome.pooled)
        .column(_("Subject"), lambda row: labels[subjects[row // n].id][0])
        .column(_("Factor"), lambda row: leaves[row % n])
        .across(grades, lambda row, at: own(subjects[row // n], subjects[row // n].votes[row % n][at])),
    ]
    return Section("", parts, media=DATA, audience=BY_NAME)
