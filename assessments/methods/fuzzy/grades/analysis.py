"""The analysis of a grade round."""

from collections.abc import Iterable, Mapping
from functools import partial
from typing import Any

import msgspec
from django import forms
from django.utils.translation import gettext_lazy as _

from assessments.methods.fuzzy.grades.description import describe
from assessments.methods.fuzzy.grades.firmness import with_firmness
from assessments.methods.fuzzy.grades.narrowing import narrowed
from assessments.methods.fuzzy.grades.raters import own_figures, with_raters
from assessments.methods.fuzzy.grades.records import assessments_of
from assessments.methods.fuzzy.grades.result import GradesResult, grades_result
from assessments.methods.fuzzy.grades.snapshot import take
from assessments.methods.fuzzy.grades.structures import GradesOutcome, GradesSettings, GradesSnapshot
from assessments.methods.fuzzy.grades.subject import describe_subject
from assessments.methods.fuzzy.weights import Weighted
from assessments.models import Assessment, Run
from assessments.presenting.description import Description
from assessments.runs.analysis import Analysis, Correction, OptionsForm, Rated
from elicitation.methods.fuzzy.grades import Grades
from elicitation.methods.fuzzy.scale import scale_of
from elicitation.models import Expert, Round, Study, Subject
from elicitation.structures import load
from elicitation.studies.sensitive import marked_in
from elicitation.studies.tree import leaf_names, outline
from elicitation.studies.weights import compared_groups, typed_groups
from elicitation.tables.measurements import date_problem
from elicitation.web.forms import DateField


class GradesOptionsForm(OptionsForm):
    date = DateField(
        label=_("Date of the assessments"),
        help_text=_("Leave it empty for the day that the round opened."),
        required=False,
    )
    operator = forms.ChoiceField(
        label=_("Combine the votes by"),
        help_text=_(
            "Only the weighted average lets every vote count. With the others, a better vote sometimes gives "
            "a lower score."
        ),
        choices=[
            ("weighted-average", _("Weighted average")),
            ("max-min", _("Max–min")),
            ("max-product", _("Max–product")),
            ("bounded-sum", _("Bounded sum of minima")),
        ],
        initial="weighted-average",
    )
    grade_on_adjusted = forms.BooleanField(
        label=_("Grade on scores adjusted for the raters' leniency"),
        help_text=_("This is fairer where subjects have different raters. Both scores are shown either way."),
        initial=False,
        required=False,
    )

    def __init__(self, data: Any, *, study: Study, **kwargs: Any) -> None:
        super().__init__(data, study=study, **kwargs)
        if numbers := list(study.runs.done().filter(kind="pairs").values_list("number", flat=True)):
            self.fields["weights_run"] = forms.TypedChoiceField(
                label=_("The panel's weights from"),
                choices=[(number, _("Analysis %d") % number) for number in numbers],
                coerce=int,
                initial=numbers[0],
            )

    def clean_date(self) -> str | None:
        if (date := self.cleaned_data["date"]) and (problem := date_problem(date)):
            raise forms.ValidationError(_("Check it: %s.") % problem)
        return date.isoformat() if date else None


class GradesAnalysis(Analysis[GradesSnapshot, GradesSettings, GradesResult]):
    title = _("Grades")
    options_form = GradesOptionsForm
    method = _(
        "For each subject, the experts voted for one grade on each factor. The shares of the votes were "
        "combined up the tree of factors by their weights, which gives each grade's membership. The score is "
        "the memberships times the grades' scores, and its band is the grade. The grade of largest "
        "membership is given beside it, because the two can differ. A score is an index, not a probability "
        "of error."
    )
    checks = _(
        "Agreement is the intraclass correlation of the raters' scores, and each rater is checked for "
        "leniency against those who rated the same people. Intervals come from the spread among each "
        "subject's raters. Votes known only as counts allow none of these checks."
    )
    limits = _(
        "A grade is the raters' impression, and the bands are a convention. The intervals take the weights "
        "as exact. Teams that share no rater cannot be compared. A good factor can make up for a bad one in "
        "the score, which it may not do at work."
    )
    sources = ("zhang-2016",)
    routes = "assessments.methods.fuzzy.grades.views"
    rates_subjects = True
    corrections = (
        Correction(
            _(
                "the intervals, which were too narrow, and the rules for a drop and for what to fix first, "
                "which "
                "took no account of the raters"
            ),
            ["subjects.*.interval"],
        ),
    )

    def set_up(self, study: Study, round_: Round | None) -> object:
        assert round_
        tree = outline(study)
        weights_run = study.runs.done().filter(kind="pairs").values_list("number", flat=True).first()
        return [
            tree,
            sorted(typed_groups(study)),
            weights_run if compared_groups(study, tree) else None,
            scale_of(study),
            Grades.of(round_).roster.assigned,
            list(round_.tallies.order_by("subject__number").values_list("subject__number", "counts")),
        ]

    def snapshot(self, study: Study, round_: Round | None, options: GradesSettings) -> GradesSnapshot:
        assert round_
        return take(study, round_, options)

    def compute(self, snapshot: GradesSnapshot, options: GradesSettings, seed: int) -> GradesResult:
        votes, tree = snapshot.votes(snapshot.voices), snapshot.factor_tree()
        result = grades_result(snapshot.subjects, votes, tree, snapshot.scale.grades, options.operator)
        result = with_raters(snapshot, result, options)
        return msgspec.structs.replace(result, subjects=with_firmness(snapshot, result.subjects, options))

    def describe(self, outcome: GradesOutcome) -> Description:
        return describe(outcome)

    def rated(self, run_id: int) -> Iterable[Rated]:
        tree = load(Run.objects.values_list("snapshot__tree", flat=True).get(pk=run_id), list[Weighted])
        marked, weights = marked_in(tree), {row.key: row.overall or 0 for row in tree}
        return [Rated(key, name, weights[key], key in marked) for key, name in leaf_names(tree).items()]

    def about_subject(self, outcome: GradesOutcome, subject: int, name: str) -> Description | None:
        found = outcome.result.of(subject)
        return describe_subject(outcome, found, name) if found else None

    def ratings(self, outcome: GradesOutcome, factor: str) -> Mapping[tuple[str, str], float]:
        return own_figures(outcome.snapshot, outcome.options.operator, factor)

    def abridged(self, result: GradesResult) -> GradesResult:
        bare = partial(msgspec.structs.replace, votes=(), group_membership=(), factor_scores=())
        return msgspec.structs.replace(result, subjects=list(map(bare, result.subjects)))

    def narrowed(self, outcome: GradesOutcome) -> GradesOutcome:
        return narrowed(outcome)

    def held_on(self, outcome: GradesOutcome, person: Expert | Subject) -> Mapping[str, object]:
        if isinstance(person, Expert):
            return {"leniency": outcome.result.leniency.get(str(person.number))}
        if not (found := outcome.result.of(person.number)):
            return {}
        snapshot = outcome.snapshot
        return {
            "date": snapshot.date,
            "grades": snapshot.scale.names,
            "factors": list(leaf_names(snapshot.tree).values()),
            "comments": [remark.text for remark in snapshot.comments if remark.subject == found.id],
            "score": found.score,
            "interval": found.interval,
            "adjusted": found.adjusted,
            "membership": found.membership,
            "votes": found.votes,
            "losses": found.losses,
        }

    def assessments(self, outcome: GradesOutcome) -> Iterable[Assessment]:
        return assessments_of(outcome)
