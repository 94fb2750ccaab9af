"""Writing changes into a study's history, by comparing the study before and after.

No page, upload or API route has to remember to do so, and so none can forget.
"""

from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from typing import Any, NamedTuple, TypeVar

from django.db import connection, transaction
from django.db.models import Count, Max
from django.http import HttpRequest, HttpResponse
from django.utils.module_loading import import_string
from django.utils.translation import gettext as _

from elicitation import registry
from elicitation.models import Assignment, LogEntry, Membership, Round, Study, User
from elicitation.models.studies import new_key
from elicitation.studies.facts import Fact, number, shared_facts
from elicitation.studies.tree import outline
from elicitation.web.forms import shown_values

K = TypeVar("K")
V = TypeVar("V")
Change = tuple[str, dict[str, Any]]
# These take too long to hold the study's lock, and change no set-up. Uploads are watched as they are saved.
UNWATCHED_ROUTES = ("upload", "Upload", "paper", "OneResponse")
# What an erasure replaces must not live on as a value "before".
UNWATCHED_NAMESPACES = ("runs", "personal")


class _Seat(NamedTuple):
    name: str
    email: str
    weight: float


class _State:
    def __init__(self, study: Study) -> None:
        self.study, self.tree = study, outline(study)
        members = study.memberships.select_related("user")
        self.members = {member.user_id: (member.user.name, _rights(member)) for member in members}
        self.experts = {e.number: _Seat(e.name, e.email, e.weight) for e in study.experts.all()}
        self.subjects = {
            n: (name, team) for n, name, team in study.subjects.values_list("number", "name", "team")
        }
        self.assignments = Assignment.objects.filter(expert__study=study).aggregate(
            count=Count("pk"), last=Max("pk")
        )
        self.rounds = {round_.pk: round_ for round_ in study.rounds.defer("definition", "outcome")}

    def facts(self, *, of_the_method: bool) -> dict[str, Fact]:
        found = list(shared_facts(self.study, self.tree))
        for entry in registry.SET_UP * of_the_method:
            found += import_string(entry)(self.study, self.tree)
        return {fact.key: fact for fact in found if fact.value}


@contextmanager
def recorded(study: Study, by: User) -> Iterator[None]:
    """Holds the study's lock, so that nobody else's change is put down to this person."""
    pk = study.pk
    with transaction.atomic():
        study.lock()
        before = _State(Study.objects.get(pk=pk))
        yield
        if not connection.needs_rollback and (now := Study.objects.filter(pk=pk).first()):
            Study.objects.filter(pk=pk).update(edit_key=new_key())
            after = _State(now)
            changes = [*_set_up(before, after), *_people(before, after), *_rounds(before, after)]
            LogEntry.objects.bulk_create(
                LogEntry(study=now, by=by, action=action, details=details) for action, details in changes
            )


def watch(request: HttpRequest, study: Study, by: User) -> None:
    """Record what the rest of this request changes."""
    match, stack = request.resolver_match, getattr(request, "changes", None)
    if (
        stack is not None
        and match
        and not request.watched  # type: ignore[attr-defined]
        and match.namespaces[-1] not in UNWATCHED_NAMESPACES
        and not str(match.url_name).startswith(UNWATCHED_ROUTES)
    ):
        request.watched.append(study)  # type: ignore[attr-defined]
        stack.enter_context(recorded(study, by))


def recording_changes(get_response: Callable[[HttpRequest], HttpResponse]) -> Callable[[Any], HttpResponse]:
    """Middleware. A request that ends in a fault leaves neither its changes nor a record of them."""

    def middleware(request: Any) -> HttpResponse:
        with ExitStack() as request.changes:
            request.watched = []
            response = get_response(request)
            if request.watched and response.status_code >= 500:
                transaction.set_rollback(True)
            return response

    return middleware


def _differing(before: Mapping[K, V], after: Mapping[K, V]) -> Iterator[tuple[K, V | None, V | None]]:
    for key in {**before, **after}:
        if before.get(key) != after.get(key):
            yield key, before.get(key), after.get(key)


def _set_up(before: _State, after: _State) -> Iterator[Change]:
    has_changed = before.study.setup != after.study.setup
    for _key, old, new in _differing(*(state.facts(of_the_method=has_changed) for state in (before, after))):
        if old and new:
            if old.value != new.value:
                yield "changed", {"what": new.what, "before": old.value, "after": new.value}
        elif new:
            yield "set", {"what": new.what, "after": new.value}
        elif old:
            yield "cleared", {"what": old.what, "before": old.value}


def _people(before: _State, after: _State) -> Iterator[Change]:
    for _user, was, now in _differing(before.members, after.members):
        name, action = (
            (now or was or [""])[0],
            "rights" if was and now else "admitted" if now else "dismissed",
        )
        yield action, {"member": name, "before": was[1] if was else "", "after": now[1] if now else ""}
    for expert, had, has in _differing(before.experts, after.experts):
        if had and has and (had.name, had.email) != (has.name, has.email):
            yield "readdressed", {"expert": expert}
        if has and (weight := had.weight if had else 1) != has.weight:
            yield "reweighted", {"expert": expert, "before": number(weight), "after": number(has.weight)}
    for subject, old, new in _differing(before.subjects, after.subjects):
        if old and not new:
            yield "unlisted", {"subject": subject}
        if old and new and old[0] != new[0]:
            yield "renamed", {"subject": subject}
        if old and new and old[1] != new[1]:
            yield "moved", {"subject": subject, "before": old[1], "after": new[1]}
    if before.assignments != after.assignments:
        had_so, has_so = (_("Assignments: %d") % state.assignments["count"] for state in (before, after))
        yield "assigned", {"before": had_so, "after": has_so}
    for action, added in (
        ("seated", after.experts.keys() - before.experts.keys()),
        ("listed", after.subjects.keys() - before.subjects.keys()),
    ):
        if added:
            yield action, {"count": len(added)}


def _rounds(before: _State, after: _State) -> Iterator[Change]:
    for pk, round_ in after.rounds.items():
        if (old := before.rounds.get(pk)) and _stored(old) != _stored(round_):
            for what, was, now in _differing(_settings(old), _settings(round_)):
                yield (
                    "adjusted",
                    {"round": round_.number, "what": what, "before": was or "", "after": now or ""},
                )


def _stored(round_: Round) -> object:
    return round_.settings, round_.deadline, round_.remind_after_days, round_.consensus


def _settings(round_: Round) -> dict[str, str]:
    form = round_.questionnaire.settings_form(initial=round_.settings)  # type: ignore[attr-defined]
    return {
        **{f"“{label}”": str(value) for label, value in shown_values(form)},
        _("the deadline"): f"{round_.deadline:%d %b %Y, %H:%M} UTC" if round_.deadline else "",
        _("the rule of consensus"): number(round_.consensus),
        _("the days between reminders"): number(round_.remind_after_days),
    }


def _rights(member: Membership) -> str:
    role = member.get_role_display()
    return role if member.is_analyst else f"{role}: {', '.join(member.teams) or _('all teams')}"
