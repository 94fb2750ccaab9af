"""The sections of a grades run that set subjects, and raters, side by side."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from statistics import fmean

from django.utils.translation import gettext as _

from assessments.methods.fuzzy.grades.result import SubjectFigures
from assessments.methods.fuzzy.grades.structures import GradesOutcome, Remark, as_graded
from assessments.presenting.charts import MOST_BARS, Bars
from assessments.presenting.description import (
    ADDED,
    ALL,
    ANALYSTS,
    BY_NAME,
    DATA,
    READING,
    Comment,
    Figure,
    Media,
    Part,
    Section,
    Stat,
    Stats,
    Text,
)
from assessments.presenting.figures import decimals, figure, percent, score_text
from assessments.presenting.findings import apart
from assessments.presenting.tables import EXPERTS_PER_PAGE, Cell, Table
from assessments.runs.panels import comments_section
from elicitation.studies.tree import leaf_names
from elicitation.web.pages import ROWS_PER_PAGE

# By subject: the name and the team.
Labels = Mapping[str, tuple[str, str]]


def subjects_section(outcome: GradesOutcome, labels: Labels) -> Section:
    """Data has the plain figures under their released headings, whichever score is graded on."""
    title, scale, subjects = _("Subjects"), outcome.snapshot.scale, as_graded(outcome).subjects
    plain, is_adjusted = {s.id: s for s in outcome.result.subjects}, outcome.options.grade_on_adjusted
    has_largest = any(subject.largest is not None for subject in subjects)
    shown = partial(score_text, floors=scale.floors)

    def grade(subject: SubjectFigures) -> Cell:
        if subject.grade is not None:
            near = _near(outcome, subject)
            return Cell(scale.names[subject.grade], note=near and _("or %s") % near)
        return Cell(
            None,
            "",
            tag=_("Provisional: %s rated") % percent(subject.coverage) if subject.coverage else _("No data"),
        )

    def largest(subject: SubjectFigures) -> Cell:
        if subject.largest is None:
            return Cell(None, "")
        differs = _("Differs") * (subject.largest != subject.grade)
        return Cell(scale.names[subject.largest], tag=differs)

    def ranked(value: float | None, subject: SubjectFigures) -> tuple[float, float] | None:
        return None if value is None else (value, -(subject.score or 0))

    table = (
        Table(
            title,
            subjects,
            empty=_("No subject matches. Try fewer letters."),
            per_page=ROWS_PER_PAGE,
            default_order="score",
        )
        .column(_("Subject"), lambda s: Cell(labels[s.id][0], link=outcome.url("runs:subject", s.id)))
        .sortable("name", lambda s: labels[s.id][0])
        .column(_("Team"), lambda s: labels[s.id][1], style="words", is_late=True)
        .sortable("team", lambda s: labels[s.id][1])
        .column(_("Score"), lambda s: plain[s.id].score, media=DATA)
        .column(
            _("Adjusted score") if is_adjusted else _("Score"), lambda s: s.score, shown=shown, media=READING
        )
        .sortable("score", lambda s: ranked(s.score, s))
        .interval(lambda s: plain[s.id].interval, media=DATA)
        .interval(lambda s: s.interval, decimals(1), media=READING)
        .column(_("Grade"), grade, style="words")
        .sortable("grade", lambda s: ranked(s.grade, s))
        .column(_("Most votes"), largest, style="words", is_late=True, media=ALL if has_largest else DATA)
        .sortable("largest", lambda s: ranked(s.largest, s))
        .column(_("Adjusted score"), lambda s: s.adjusted, media=ADDED)
        .column(_("Could also be"), lambda s: None if s.adjusted is None else _near(outcome, s), media=ADDED)
        .rows(searched=lambda s: " ".join(labels[s.id]))
    )
    if outcome.result.leniency:
        table = table.column(
            _("Plain score") if is_adjusted else _("Adjusted score"),
            lambda s: plain[s.id].score if is_adjusted else s.adjusted,
            shown=shown,
            is_late=True,
            media=READING,
        )
    text = _(
        "The grade is the band in which the score falls. “Most votes” is the grade with the largest weighted "
        "share of the votes, which the method calls its membership. A score is an index, not a probability "
        "of error."
    )
    caution = apart((labels[s.id][1] or _("No team"), s.circle) for s in subjects if s.circle is not None)
    return Section(
        title,
        [
            Text(text),
            Text(caution, "") if caution else None,
            table,
            scores_note(outcome, subjects),
            *_lowest(outcome, subjects, labels),
        ],
        "subjects",
        audience=BY_NAME,
    )


def teams_sections(outcome: GradesOutcome, labels: Labels) -> Iterator[Section]:
    """In place of the subjects, for a viewer who does not see people."""
    if outcome.viewer.sees_people:
        return
    teams: dict[str, list[SubjectFigures]] = {}
    for subject in as_graded(outcome).subjects:
        teams.setdefault(labels[subject.id][1] or _("No team"), []).append(subject)
    table = (
        Table(_("Teams"), sorted(teams))
        .column(_("Team"), lambda team: team)
        .column(_("Graded"), lambda team: len(teams[team]))
        .column(_("Mean score"), lambda team: fmean(s.score or 0 for s in teams[team]), shown=decimals(1))
        .across(
            enumerate(outcome.snapshot.scale.names), lambda team, at: sum(s.grade == at for s in teams[team])
        )
    )
    caution = apart((team, s.circle) for team, own in teams.items() for s in own if s.circle is not None)
    yield Section(table.title, [Text(caution, "") if caution else None, table])


def _near(outcome: GradesOutcome, subject: SubjectFigures) -> str:
    if subject.grade is None:
        return ""
    return _(" or ").join(outcome.snapshot.bands.near(subject.score or 0, subject.interval))


def _lowest(outcome: GradesOutcome, subjects: Sequence[SubjectFigures], labels: Labels) -> Iterator[Part]:
    lowest = sorted((s for s in subjects if s.grade is not None), key=lambda s: s.score or 0)[
        : MOST_BARS // 2
    ]
    if len(lowest) > 1 and any(s.interval for s in lowest):
        chart = Bars(
            [labels[s.id][0] for s in lowest],
            [s.score or 0 for s in lowest],
            [score_text(s.score, outcome.snapshot.scale.floors, 1) for s in lowest],
            _("Lowest scores"),
            [s.interval for s in lowest],
        )
        yield Figure("scores", chart, _("Bar chart of the lowest scores. The table above has them all."))


def scores_note(outcome: GradesOutcome, subjects: Sequence[SubjectFigures]) -> Text:
    if not any(subject.interval for subject in subjects):
        is_unanimous = any(subject.error == 0 for subject in subjects)
        text = (
            _(
                "There is no interval because the raters' scores are all alike, which does not make them "
                "certain."
            )
            if is_unanimous
            else _("There is no interval, which takes the own votes of at least two raters of one subject.")
        )
    elif outcome.run.revision == 1:
        text = _("These intervals were computed before a correction, and tend to be too narrow.")
    else:
        text = _(
            "An interval holds, 19 times in 20, the score that very many raters like these would give. It "
            "takes "
            "the weights as exact. An adjusted score allows for how lenient each rater is with other "
            "subjects."
        )
    return Text(text, "help")


def raters_sections(outcome: GradesOutcome) -> Iterator[Section]:
    result, panel, title = outcome.result, outcome.panel, _("The raters")
    if len(result.leniency) < 2:
        return
    text = _(
        "Leniency is how many points more a rater gives than others do for the same subjects. It is drawn "
        "towards zero for one who rated few."
    )
    icc = Stat(
        _("Intraclass correlation"),
        result.icc,
        figure(result.icc, 2),
        _("The share of the spread in single ratings that comes from the subjects. Below 0.5 is poor."),
    )
    table = (
        Table(title, list(panel), per_page=EXPERTS_PER_PAGE, is_added=True)
        .column(_("Expert"), lambda expert: panel[expert])
        .column(
            _("Leniency"), result.leniency.get, shown=lambda points: "+" * (points > 0.05) + figure(points, 1)
        )
    )
    agreement = None if result.icc is None else Stats([icc], _("Agreement of the raters"), media=READING)
    yield Section(title, [agreement, Text(text), table], "raters", audience=ANALYSTS, is_check=True)


def evidence_sections(outcome: GradesOutcome, labels: Labels) -> Iterator[Section]:
    """What each subject's own page has of single raters, gathered for a report."""
    snapshot, panel, title = outcome.snapshot, outcome.panel, _("Grades that hang on one rater")
    if not (outcome.viewer.may_see(ANALYSTS) and snapshot.ballots):
        return
    swings = [(own, *swing) for own in as_graded(outcome).subjects for swing in own.swings]
    table = (
        Table(title, swings)
        .column(_("Subject"), lambda row: labels[row[0].id][0])
        .column(_("Grade"), lambda row: snapshot.scale.names[row[0].grade or 0], style="words")
        .column(_("Without"), lambda row: panel[row[1]], style="words")
        .column(_("It becomes"), lambda row: snapshot.scale.names[row[2]], style="words")
    )
    yield Section(title, [table], media=Media.REPORT, audience=ANALYSTS, is_check=True)
    leaves = list(leaf_names(snapshot.tree).values())
    ballots = snapshot.ballots if snapshot.comments else ()
    votes = {(ballot.subject, ballot.expert): ballot.votes for ballot in ballots}

    def about(remark: Remark) -> str:
        vote = votes.get((remark.subject, remark.expert), "-" * len(leaves))[remark.leaf]
        graded = "" if vote == "-" else _(", graded “%s”") % snapshot.scale.names[int(vote)]
        return f"{labels[remark.subject][0]}: {leaves[remark.leaf]}{graded}"

    remarks = [Comment(own.text, panel[own.expert], about(own)) for own in snapshot.comments]
    yield replace(comments_section(remarks), media=Media.REPORT)
