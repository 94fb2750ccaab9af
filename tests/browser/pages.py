"""Every page of Concord, empty and full, as Django's test client gets it."""

from dataclasses import dataclass

from django.http import HttpResponse
from django.test import Client

from assessments.models import Run
from assessments.runs.execution import start_run
from elicitation.accounts.links import first_administrator_link
from elicitation.models import Invitation, Job
from elicitation.rounds.lifecycle import open_round
from elicitation.setup.panel.experts import NewExpert, add_experts
from elicitation.setup.study.lifecycle import create_study
from elicitation.studies.members import set_member
from elicitation.studies.methods import all_methods
from tests.actions import link, preview, url
from tests.routes import paths_of
from tests.studies import BUILDERS, LONG, Built

SITE = "home studies dashboard studies:create studies:from_marks import accounts:people accounts:tokens"
# These put a frame around the questionnaires, which are checked as experts get them.
WRAPPED = {"rounds:preview_page", "rounds:paper_page"}
ACCOUNTS = "accounts:edit accounts:password_link accounts:deactivate"


@dataclass(frozen=True)
class Shown:
    state: str
    reply: HttpResponse

    @property
    def templates(self):
        return frozenset(template.name for template in self.reply.templates)

    @property
    def route(self):
        match = self.reply.wsgi_request.resolver_match
        return match and match.view_name

    @property
    def look(self):
        """Of pages that are alike in this, only the last is checked."""
        if self.route in WRAPPED:
            return self.route
        is_plain = "form_page.html" in self.templates or self.state == "manager"
        return "full" if is_plain and self.state != "refused" else self.state, self.route, self.templates


def site_pages(office, manager):
    """`office` is an administrator's client, before there is any study."""
    for name in [*SITE.split(), "accounts:change_password"]:
        yield Shown("empty", office.get(url(name)))
    for name in ACCOUNTS.split():
        yield Shown("full", office.get(url(name, manager.pk)))
    yield Shown("refused", office.post(url("studies:create"), {"experts": "not@an"}))
    yield Shown("full", office.post(url("accounts:tokens"), {"name": LONG}))
    yield Shown("refused", office.get("/nowhere/"))
    stranger = Client(enforce_csrf_checks=True, raise_request_exception=False)
    for path in ("/sign-in/", "/password/reset/", first_administrator_link()):
        yield Shown("empty", stranger.get(path))
    for path in ("/link/setup/x/", "/e/x/"):
        yield Shown("refused", stranger.get(path))
    yield Shown("refused", stranger.post("/sign-in/"))
    yield Shown("refused", stranger.get("/", HTTP_HOST="elsewhere.example.org"))
    yield Shown("refused", stranger.post("/sign-in/", CONTENT_LENGTH="99999999"))
    guesses = [Client().post("/sign-in/", {"username": "x@example.org", "password": "x"}) for _ in range(5)]
    yield Shown("refused", guesses[-1])


def empty_pages(desk, office, analyst, manager):
    """`desk` is the analyst's client, and `office` the manager's."""
    for method in all_methods():
        study = create_study(analyst, "Blank", method)
        set_member(study, manager, "manager")
        for _name, path in paths_of(Built(study, {"number": [1]})):
            yield Shown("empty", desk.get(path))
    yield Shown("empty", office.get(study.get_absolute_url()))
    yield Shown("refused", office.get(url("panel:list", study.pk)))


def unfinished_pages(desk, analyst):
    study = create_study(analyst, "Under way", "mission", template="hoist")
    for state, error in (("queued", ""), ("failed", LONG)):
        run = start_run(study, "probabilities", None, analyst)
        Run.objects.filter(pk=run.pk).update(state=state, error=error, result=None)
        yield Shown(state, desk.get(run.get_absolute_url()))
    for state, error in (("running", ""), ("failed", LONG), ("done", "")):
        job = Job.objects.create(
            study=study, by=analyst, title=LONG, inputs={}, state=state, error=error, back="/"
        )
        yield Shown(state, desk.get(job.get_absolute_url()))
    study = create_study(analyst, "Under way", "linear", template="dispatcher")
    (expert,) = add_experts(study, [NewExpert(LONG, "long@example.org")])
    yield Shown("empty", desk.get(link(expert)))
    yield Shown("full", desk.get(url("rounds:detail", study.pk, 1)))
    for state, table in (("full", "Factor,Al\nControls,5"), ("asking", ",A,B\nX,1,2"), ("refused", "x")):
        yield Shown(state, preview(desk, url("rounds:upload", study.pk, 1), table))
    open_round(study.rounds.get(), analyst)
    Invitation.objects.create(round=study.rounds.get(), expert=expert, state="failed", error=LONG, reply=LONG)
    yield Shown("failed", desk.get(url("rounds:detail", study.pk, 1)))
    for end in (["decline"], [1, "review"]):
        yield Shown("empty", desk.get(link(expert, *end)))
    yield Shown("refused", desk.get(link(expert, 9, 9)))
    yield Shown("refused", desk.post(link(expert, 1, 1), {"action": "continue"}))


def full_pages(desk, office, analyst, manager):
    for build in BUILDERS:
        built = build(analyst, manager)
        for _name, path in paths_of(built):
            if "/results/" in path or "/dashboard/" in path:
                yield Shown("manager", office.get(path))
            yield Shown("full", desk.get(path))
        for expert in built.study.experts.all()[:2]:
            ends = ["review", *built.values["page"], *(f"{page}/check" for page in built.values["page"])]
            yield Shown("full", desk.get(link(expert)))
            yield from (
                Shown("full", desk.get(link(expert, n, end))) for n in built.values["number"] for end in ends
            )
    yield Shown("full", desk.get("/"))
    yield Shown("manager", office.get("/"))


def distinct(pages):
    """A page that only refuses counts where that was asked for."""
    return list(
        {
            page.look: page
            for page in pages
            if b"<html" in page.reply.content and (page.reply.status_code == 200 or page.state == "refused")
        }.values()
    )
