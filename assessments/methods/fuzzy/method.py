"""Fuzzy comprehensive evaluation, with AHP weights, as a study method."""

from dataclasses import replace

from django.urls import reverse
from django.utils.translation import gettext, ngettext
from django.utils.translation import gettext_lazy as _

from assessments.dashboard import steps
from assessments.dashboard.method import Method
from assessments.dashboard.steps import Step
from assessments.methods.fuzzy import demo
from assessments.presenting.findings import listing
from elicitation.methods.fuzzy.pairs import Pairs
from elicitation.methods.fuzzy.places import GRADES, WEIGHTS
from elicitation.methods.fuzzy.scale import is_chosen, scale_of, shift_warning
from elicitation.methods.fuzzy.starters import COAL_MINER
from elicitation.models import Study, User
from elicitation.studies.tree import names_of, outline
from elicitation.studies.weights import compared_groups, untyped
from elicitation.web.navigation import ASSIGNMENTS, FACTORS, PANEL, SUBJECTS


class FuzzyEvaluation(Method):
    name = _("Fuzzy evaluation")
    summary = _(
        "Experts weigh a tree of factors in pairs, then vote on each worker. You get a grade for each."
    )
    questionnaires = ["pairs", "grades"]
    urls = "elicitation.methods.fuzzy.urls"
    main_kind = "grades"
    templates = {"coal-miner": COAL_MINER}
    has_tree = True
    set_up_tabs = [
        [FACTORS, WEIGHTS, GRADES],
        PANEL,
        [SUBJECTS, ASSIGNMENTS],
    ]

    def checklist(self, study: Study) -> list[Step]:
        has_only_counts = not study.experts.exists() and study.rounds.exclude(tallies=None).exists()
        source, *pairs = _weighing(study)
        return [
            steps.factors(study),
            source,
            _grades(study),
            *([] if has_only_counts else [steps.panel(study)]),
            *pairs,
            steps.subjects(study),
            _assignments(study),
            *steps.to_publication(study, "grades"),
        ]

    def install_demo(self, analyst: User, manager: User) -> None:
        demo.install(analyst, manager)


def _weighing(study: Study) -> list[Step]:
    tree, url = outline(study), reverse("weights:list", args=[study.pk])
    title, missing, compared = gettext("Weights"), untyped(study, tree), len(compared_groups(study, tree))
    if missing:
        status = gettext("No weight is typed in for %s.") % listing(
            [names_of(tree)[node.key] for node in missing]
        )
    elif compared:
        status = ngettext("The panel weighs %d group.", "The panel weighs %d groups.", compared) % compared
    else:
        status = gettext("All are typed in.") if len(tree) > 1 else gettext("Type them in, or ask the panel.")
    is_decided = "weights_chosen" in study.setup or study.rounds.opened().exists()
    if len(tree) > 1 and not (missing or is_decided):
        status += " " + gettext("Keep that, or change it.")
    choice = Step(
        title, status, gettext("Choose their source"), url, len(tree) > 1 and not missing and is_decided
    )
    if not compared:
        return [choice]
    collect, analyse, _publish = steps.to_publication(study, "pairs")
    latest = study.rounds.filter(kind="pairs").latest("number")
    groups = () if latest.is_draft else Pairs.of(latest).groups
    asked = {(group.key, item.key) for group in groups for item in group.items}
    wanted = {(key, node.key) for key, members in compared_groups(study, tree).items() for node in members}
    if groups and wanted - asked:
        status = gettext("Some factors were not in the last round of pairs. Close it and start another.")
        collect = replace(collect, status=status, is_done=False)
    return [
        choice,
        replace(collect, title=gettext("Collect pairs")),
        replace(analyse, title=gettext("Analyse the pairs")),
    ]


def _grades(study: Study) -> Step:
    """Bands that flatter wait for the analyst to keep or change them."""
    shift, url = shift_warning(scale_of(study)), GRADES.link(study).url
    if shift and not is_chosen(study):
        return Step(gettext("Grades"), shift, gettext("Check the bands"), url, False)
    return Step(
        gettext("Grades"),
        shift or gettext("The bands match the votes."),
        gettext("Edit the grades"),
        url,
        True,
    )


def _assignments(study: Study) -> Step:
    count, is_begun = study.subjects.filter(assignments=None, tallies=None).count(), study.subjects.exists()
    if count:
        status = ngettext("%d subject has no rater.", "%d subjects have no rater.", count) % count
    else:
        status = (
            gettext("Every subject has a rater or vote counts.")
            if is_begun
            else gettext("Decide who rates whom.")
        )
    url = reverse("assignments:list", args=[study.pk])
    return Step(gettext("Assignments"), status, gettext("Assign subjects"), url, is_begun and not count)
