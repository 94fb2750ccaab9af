"""A round's states: draft, open, closed."""

from datetime import datetime

import msgspec
from django.db import transaction
from django.db.models import Max
from django.utils import timezone
from django.utils.translation import gettext as _

from elicitation.models import LogEntry, Round, Study, User
from elicitation.questionnaires.base import Questionnaire, kind_of, questions_of
from elicitation.rounds.consensus import items_of
from elicitation.rounds.invitations import invite
from elicitation.rounds.rosters import update_roster
from elicitation.rules.refusals import NotNeeded, Refusal
from elicitation.structures import dump
from elicitation.studies.history import record
from elicitation.studies.methods import method_of
from elicitation.web.navigation import EXPERTS


def draft_first_rounds(study: Study) -> None:
    """One of each of the method's own kinds, numbered so that those which are needed come first."""

    def is_spare(kind: str) -> bool:
        round_ = Round(study=study, kind=kind)
        round_.settings = kind_of(round_).default_settings()
        return isinstance(obstacle(round_), NotNeeded)

    for kind in sorted(method_of(study).questionnaires, key=is_spare):
        draft_round(study, kind)


@transaction.atomic
def draft_round(study: Study, kind: str) -> Round:
    """The study's draft of this kind; a new one takes its settings from the round before."""
    study.lock()
    previous = study.rounds.filter(kind=kind).last()
    if previous and previous.is_draft:
        return previous
    last: int = study.rounds.aggregate(last=Max("number", default=0))["last"]
    if kind in method_of(study).optional_questionnaires:
        # These come before the method's own rounds, so drafts of those make way.
        for later in study.rounds.order_by("-number"):
            if not later.is_draft or later.kind not in method_of(study).questionnaires:
                break
            study.rounds.filter(pk=later.pk).update(number=later.number + 1)
            for entry in study.log.filter(details__round=later.number):
                LogEntry.objects.filter(pk=entry.pk).relabel(entry.details | {"round": later.number + 1})
            last = later.number - 1
    round_ = Round(study=study, kind=kind, number=last + 1)
    round_.settings = previous.settings if previous else kind_of(round_).default_settings()
    round_.save()
    return round_


def obstacle(round_: Round) -> Refusal | None:
    """Why this round cannot be opened now, if there is a reason."""
    study = round_.study
    if other := study.rounds.filter(kind=round_.kind, state=Round.State.OPEN).exclude(pk=round_.pk).first():
        return Refusal(_("Round %d is still open. Close it first.") % other.shown, other.link)
    if round_.is_draft:
        try:
            kind_of(round_).define(study, round_.settings)
        except Refusal as refusal:
            return refusal
    if not kind_of(round_).takes_counts and not study.experts.exists():
        return Refusal(_("Add experts to the panel first."), EXPERTS.link(study))
    return None


def obstacle_on_a_page(round_: Round) -> Refusal | None:
    """Also what an analyst should settle first. A program is taken to know, as it always was."""
    return obstacle(round_) or (kind_of(round_).misgiving(round_.study) if round_.is_draft else None)


def questions_now(round_: Round) -> Questionnaire:
    """What a round asks, or a draft would if it opened now. Raises Refusal if it could not."""
    if not round_.is_draft:
        return questions_of(round_)
    asks = kind_of(round_).define(round_.study, round_.settings)
    return msgspec.structs.replace(asks, roster=asks.seated(round_.study))


@transaction.atomic
def open_round(round_: Round, by: User) -> None:
    """Open a draft, which freezes its questions, or reopen a closed round."""
    _lock(round_)
    if round_.is_open:
        return
    if refusal := obstacle(round_):
        raise refusal
    if round_.deadline and round_.deadline <= timezone.now():
        if round_.is_draft:
            raise Refusal(_("This round's deadline has passed. Change it first."))
        round_.deadline = None
    record(round_.study, by, "opened" if round_.is_draft else "reopened", round=round_.number)
    if round_.is_draft:
        round_.definition = dump(questions_now(round_))
        _stamp(round_, by)
    _start(round_)


@transaction.atomic
def close_unopened(round_: Round, by: User) -> None:
    """Freeze a draft's questions to hold answers that were collected elsewhere. Nobody is invited."""
    _lock(round_)
    if round_.is_draft:
        round_.definition, round_.state = dump(questions_now(round_)), Round.State.CLOSED
        _stamp(round_, by)
        round_.closed_at = timezone.now()
        round_.save()
        record(round_.study, by, "closed", round=round_.number)


@transaction.atomic
def follow_up(
    earlier: Round,
    by: User,
    deadline: datetime | None = None,
    remind_after_days: int | None = None,
    *,
    only_unsettled: bool = False,
) -> Round:
    """Close a round, and put its questions to the panel again with its answers beside them."""
    study = earlier.study
    _lock(earlier)
    if already := study.rounds.filter(follows=earlier).first():
        return already
    if not kind_of(earlier).can_follow_up or not earlier.responses.exclude(submitted_at=None).exists():
        raise Refusal(_("A follow-up needs a round with submitted answers."))
    close_round(earlier, by)
    if refusal := obstacle(earlier):
        raise refusal
    round_ = draft_round(study, earlier.kind)
    settled = [item.key for item in items_of(earlier) if item.is_settled] if only_unsettled else []
    round_.follows, round_.settings, round_.consensus = earlier, earlier.settings, earlier.consensus
    round_.definition = {**earlier.definition, "settled": settled}
    if not any(map(questions_of(round_).size_left, study.experts.values_list("number", flat=True))):
        raise Refusal(_("Every item is settled, so there is nothing to ask again."))
    _stamp(round_, by)
    round_.deadline, round_.remind_after_days = deadline, remind_after_days
    record(study, by, "followed", round=round_.number, earlier=earlier.number)
    _start(round_)
    return round_


@transaction.atomic
def close_round(round_: Round, by: User | None) -> None:
    """Without `by`, it closes only if its deadline has passed."""
    _lock(round_)
    if round_.is_open and (by or (round_.deadline and round_.deadline <= timezone.now())):
        round_.state, round_.closed_at = Round.State.CLOSED, timezone.now() if by else round_.deadline
        round_.last_asked = round_.study.experts_added
        round_.save(update_fields=["state", "closed_at", "last_asked"])
        record(round_.study, by, "closed" if by else "expired", round=round_.number)


@transaction.atomic
def return_to_draft(round_: Round, by: User) -> None:
    """Unfreeze a round that nobody has answered, so that a slip in its questions can be mended."""
    _lock(round_)
    if round_.responses.exists() or round_.tallies.exists():
        raise Refusal(_("This round has answers already. To change the questions, start another round."))
    if round_.study.rounds.filter(kind=round_.kind, number__gt=round_.number).exists():
        raise Refusal(_("There is a later round of this kind. Use that one."))
    round_.state, round_.definition, round_.last_asked = Round.State.DRAFT, {}, 0
    round_.opened_by = round_.opened_at = round_.closed_at = round_.follows = round_.ordinal = None
    round_.save()
    record(round_.study, by, "unopened", round=round_.number)


def can_discard(round_: Round) -> bool:
    """A study always keeps a round of each of its method's own kinds."""
    study = round_.study
    is_spare = (
        round_.kind not in method_of(study).questionnaires
        or study.rounds.filter(kind=round_.kind).count() > 1
    )
    return round_.is_draft and is_spare


@transaction.atomic
def discard_draft(round_: Round) -> None:
    _lock(round_)
    if not can_discard(round_):
        raise Refusal(_("Only a draft that is optional, or follows an earlier round, can be discarded."))
    round_.delete()


def is_outdated(round_: Round) -> bool:
    """Whether the study's set-up has changed since this round froze its questions."""
    try:
        frozen = questions_of(round_)
        now = msgspec.structs.replace(
            frozen.define(round_.study, round_.settings), roster=frozen.roster, settled=frozen.settled
        )
        return msgspec.json.encode(now, order="sorted") != msgspec.json.encode(frozen, order="sorted")
    except Refusal:
        return True


def _stamp(round_: Round, by: User) -> None:
    others = round_.study.rounds.opened().exclude(pk=round_.pk).values_list("ordinal", "number")
    round_.ordinal = max((ordinal or number for ordinal, number in others), default=0) + 1
    round_.opened_by, round_.opened_at = by, timezone.now()


def _start(round_: Round) -> None:
    round_.state, round_.closed_at = Round.State.OPEN, None
    round_.save()
    update_roster(round_)
    invite(round_, round_.study.experts.exclude(invitations__round=round_))


def _lock(round_: Round) -> None:
    study = round_.study
    study.lock()
    # The full lock would deadlock with a save whose foreign key is checked as it commits.
    round_.refresh_from_db(from_queryset=Round.objects.select_for_update(no_key=True))
    round_.study = study
    # A save holds its response's lock, so this waits for those in flight and holds back later ones.
    list(round_.responses.select_for_update().values_list("pk"))
