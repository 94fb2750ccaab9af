"""The linear model as a study method."""

from django.utils.translation import gettext_lazy as _

from assessments.dashboard import steps
from assessments.dashboard.method import Method
from assessments.dashboard.steps import assess
from assessments.methods.linear import demo, process_demo
from assessments.methods.linear.places import MEASURES
from elicitation.methods.linear.starters import DISPATCHER
from elicitation.models import Study, User
from elicitation.web.navigation import ASSESS


class LinearModel(Method):
    name = _("Linear model")
    summary = _("Experts mark each factor's influence. You get the factors' weights and a test of agreement.")
    questionnaires = ["marks"]
    urls = "assessments.methods.linear.urls"
    main_kind = "marks"
    applying_tabs = [[*ASSESS, MEASURES]]
    templates = {"dispatcher": DISPATCHER}

    def checklist(self, study: Study) -> list[steps.Step]:
        return [
            steps.factors(study),
            steps.panel(study),
            *steps.to_publication(study, "marks"),
            assess(study),
        ]

    def install_demo(self, analyst: User, manager: User) -> None:
        demo.install(analyst, manager)
        process_demo.install(analyst, manager)
