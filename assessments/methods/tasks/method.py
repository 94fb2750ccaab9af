"""Error probabilities of tasks as a study method."""

from dataclasses import replace

from django.utils.translation import gettext, ngettext
from django.utils.translation import gettext_lazy as _

from assessments.dashboard import steps
from assessments.dashboard.method import Method
from assessments.dashboard.steps import Step
from assessments.methods.tasks import demo
from elicitation.methods.tasks.places import SEQUENCES, TASKS, WAYS
from elicitation.methods.tasks.plan import tasks_of, ways_of
from elicitation.methods.tasks.wording import WAY_NAMES
from elicitation.models import Study, User
from elicitation.web.navigation import PANEL


class TaskProbabilities(Method):
    name = _("Task error probabilities")
    summary = _(
        "Experts judge a list of tasks directly, by SPAR-H or by HEART. You get figures for a fault tree."
    )
    questionnaires = list(WAY_NAMES)
    optional_questionnaires = ["competence", "calibration"]
    urls = "elicitation.methods.tasks.urls"
    main_kind = "estimates"
    templates = {}
    set_up_tabs = [[TASKS, WAYS, SEQUENCES], PANEL]

    def checklist(self, study: Study) -> list[Step]:
        count, ways = len(tasks_of(study)), ways_of(study)
        status = (
            ngettext("%d task.", "%d tasks.", count) % count if count else gettext("List the tasks to judge.")
        )
        action = gettext("Edit tasks") if count else gettext("Add tasks")
        found = [Step(gettext("Tasks"), status, action, TASKS.link(study).url, count > 0), steps.panel(study)]
        for way in ways:
            found += [
                replace(step, title=f"{step.title}: {WAY_NAMES[way]}") if ways[1:] else step
                for step in steps.to_publication(study, way)
            ]
        return found

    def install_demo(self, analyst: User, manager: User) -> None:
        demo.install(analyst, manager)
