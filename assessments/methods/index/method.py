"""The complex reliability index as a study method."""

from dataclasses import replace

from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from assessments.dashboard import steps
from assessments.dashboard.method import Method
from assessments.dashboard.steps import Step, assess
from assessments.methods.index import demo
from elicitation.methods.index.criteria import typed_weights, workplaces_of
from elicitation.methods.index.places import CRITERIA
from elicitation.methods.index.starters import CONTROL_ROOM
from elicitation.models import Study, User
from elicitation.web.navigation import ASSESS, PANEL


class ComplexIndex(Method):
    name = _("Complex index")
    summary = _(
        "Experts rank five set criteria, and you enter each operator's values. You get an index for each."
    )
    questionnaires = ["comparisons", "workplace"]
    urls = "elicitation.methods.index.urls"
    main_kind = "comparisons"
    optional_questionnaires = ["competence", "calibration"]
    templates = {"control-room": CONTROL_ROOM}
    set_up_tabs = [[CRITERIA], PANEL]
    applying_tabs = [ASSESS]

    def checklist(self, study: Study) -> list[Step]:
        is_typed, is_rated = bool(typed_weights(study)), bool(workplaces_of(study))
        status = (
            gettext("The weights are typed in.")
            if is_typed
            else gettext("The panel weighs the five criteria.")
        )
        found = [
            Step(
                gettext("Criteria"),
                status,
                gettext("See the criteria"),
                reverse("criteria:list", args=[study.pk]),
                True,
            )
        ]
        if is_rated or not is_typed:
            found.append(steps.panel(study))
        found += (
            steps.without_round(study, "comparisons")
            if is_typed
            else steps.to_publication(study, "comparisons")
        )
        if is_rated:
            titles = [
                gettext("Collect workplace marks"),
                gettext("Analyse the workplaces"),
                gettext("Publish their ratings"),
            ]
            found += [
                replace(step, title=title)
                for step, title in zip(steps.to_publication(study, "workplace"), titles, strict=True)
            ]
        return [*found, assess(study)]

    def install_demo(self, analyst: User, manager: User) -> None:
        demo.install(analyst, manager)
