"""The studies that `concord serve --demo` adds, once each."""

from collections.abc import Mapping
from datetime import date, timedelta
from typing import Any

from django.contrib.auth.hashers import make_password
from django.db import transaction
from django.utils import timezone

from assessments.actions.records import add_action
from assessments.actions.targets import Targets
from assessments.dashboard.method import Method
from assessments.models import Run
from assessments.runs.execution import execute, start_run
from assessments.runs.publishing import publish
from elicitation.accounts.links import demo_link
from elicitation.answering.responses import save_answers, submit
from elicitation.models import Expert, Membership, Milestone, Round, Study, User
from elicitation.setup.panel.experts import NewExpert, add_experts
from elicitation.studies.links import link_of
from elicitation.studies.members import set_member
from elicitation.studies.methods import all_methods


def install_demo() -> dict[str, str]:
    """Add what is missing, and return the links to print."""
    analyst = _demo_user("Demo analyst", User.Role.ANALYST)
    manager = _demo_user("Demo manager", User.Role.MANAGER)
    for key, method in all_methods().items():
        assert isinstance(method, Method)
        with transaction.atomic():
            if Milestone.objects.get_or_create(name=f"demo-{key}")[1]:
                method.install_demo(analyst, manager)
    links = {
        "Sign in as the demo analyst": demo_link(analyst),
        "Sign in as the demo manager": demo_link(manager),
    }
    invited = Expert.objects.filter(study__memberships__user=analyst, study__rounds__state=Round.State.OPEN)
    if expert := invited.exclude(link_key="").order_by("study_id", "-number").first():
        links["Answer as an expert"] = link_of(expert)
    return links


def staff(study: Study, manager: User, label: str, count: int) -> list[Expert]:
    """Give a demo study its manager, and a panel of numbered experts."""
    set_member(study, manager, Membership.Role.MANAGER)
    return add_experts(study, [NewExpert(f"{label} {number}") for number in range(1, count + 1)])


def answer(
    round_: Round, expert: Expert, values: Mapping[str, Any], comments: Mapping[str, str] | None = None
) -> None:
    save_answers(round_, expert, values, comments)
    submit(round_, expert)


def days_ago(days: int) -> date:
    return timezone.now().date() - timedelta(days=days)


def run_now(study: Study, kind: str, round_: Round | None, analyst: User, *, published: bool = True) -> Run:
    run = start_run(study, kind, round_, analyst)
    execute(run.pk)
    run.refresh_from_db()
    if published:
        publish(run, analyst)
    return run


def _demo_user(name: str, role: str) -> User:
    defaults = {"name": name, "email": f"demo-{role}@concord.invalid", "password": make_password(None)}
    existing = User.objects.filter(is_demo=True, email=defaults["email"]).first()
    return existing or User.objects.create(is_demo=True, role=role, **defaults)


def act(study: Study, manager: User, title: str, *, raised: int, due: int, team: str = "") -> None:
    """An action that was raised, and falls due, so many days ago."""
    membership = study.memberships.get(user=manager)
    given = {"title": title, "about": "", "team": team, "owner": manager.pk, "due": days_ago(due), "note": ""}
    action = add_action(membership, Targets.of(membership), None, given)
    study.actions.filter(pk=action.pk).update(created_at=timezone.now() - timedelta(days=raised))
