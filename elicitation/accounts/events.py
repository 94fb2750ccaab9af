"""Whatever could let someone else into an account: it is logged, and the owner is told."""

import logging
from datetime import datetime, timedelta

from django.conf import settings
from django.core.mail import EmailMessage
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import gettext as _

from elicitation.accounts import links
from elicitation.models import AccountEvent, LogEntry, User
from elicitation.web import mail, postman

logger = logging.getLogger(__name__)
Kind = AccountEvent.Kind
# Stops a form or a reloaded page from flooding a mailbox.
PAUSE_BETWEEN_MAILS = timedelta(minutes=2)
# Whoever took a link signs in first, so a notice must outlast the next sign-in.
NOTICE_LASTS = timedelta(days=30)


def request_link(email: str) -> None:
    now = timezone.now()
    people = User.objects.filter(email__iexact=email, is_active=True, is_demo=False)
    due = people.exclude(reset_requested_at__gt=now - PAUSE_BETWEEN_MAILS)
    with transaction.atomic():
        if settings.MAIL_IS_SET_UP and due.update(reset_requested_at=now):
            mail_a_link(people.get())


def mail_a_link(user: User) -> None:
    _note(user, None, Kind.LINK_ASKED, user.email)


def take_link(user: User, by: User | None) -> str:
    """A password link for someone else. `by` is None on the server's command line."""
    lately = user.events.filter(kind=Kind.LINK_TAKEN, by=by, at__gt=timezone.now() - PAUSE_BETWEEN_MAILS)
    reset = user.events.filter(kind=Kind.RESET).first()
    if not lately.filter(pk__gt=reset.pk if reset else 0).exists():
        _note(user, by, Kind.LINK_TAKEN, user.email)
    return links.password_link(user)


def after_reset(user: User, *, had_password: bool) -> None:
    """A new password ends every sign-in by itself, because each holds a digest of the old one."""
    user.tokens.all().delete()
    if had_password:
        _note(user, None, Kind.RESET, user.email)


def after_readdressing(user: User, by: User, old_address: str) -> None:
    """Whoever reads the new address can have a link mailed to it."""
    _note(user, by, Kind.READDRESSED, old_address)


def logged() -> QuerySet[AccountEvent]:
    return AccountEvent.objects.exclude(kind=Kind.LINK_ASKED).select_related("user", "by")


def notices(user: User, last_sign_in: datetime | None) -> list[str]:
    events = logged().filter(user=user).exclude(kind=Kind.RESET).exclude(by=user)
    recent = events.filter(at__gt=last_sign_in - NOTICE_LASTS) if last_sign_in else events
    return [_told(event) for event in recent[:5]]


def summary(event: AccountEvent) -> str:
    """For the administrators' log."""
    sentences: dict[str, str] = {
        Kind.LINK_TAKEN: _("%(by)s took a password link for %(user)s."),
        Kind.RESET: _("The password of %(user)s was reset with a link."),
        Kind.READDRESSED: _("%(by)s changed the address of %(user)s, which was %(address)s."),
    }
    return sentences[event.kind] % {"by": _who(event), "user": event.user.name, "address": event.address}


def _who(event: AccountEvent) -> str:
    return event.by.name if event.by else _("Someone at the server's command line")


def _told(event: AccountEvent) -> str:
    sentences: dict[str, str] = {
        Kind.LINK_TAKEN: _(
            "%(by)s took a password link for your account on %(at)s UTC. With it they can sign in as you."
        ),
        Kind.RESET: _(
            "Your password was reset with a link on %(at)s UTC. Every other sign-in has ended, and your API "
            "tokens no longer work."
        ),
        Kind.READDRESSED: _("%(by)s changed your account's address on %(at)s UTC. It was %(address)s."),
    }
    values = {"by": _who(event), "at": date_format(event.at, "j M Y, H:i"), "address": event.address}
    return sentences[event.kind] % values


@transaction.atomic
def _note(user: User, by: User | None, kind: str, address: str) -> None:
    event = AccountEvent(user=user, by=by, kind=kind, address=address)
    studies = list(user.memberships.values_list("study", flat=True))
    # An account that was made a moment ago has nothing to lose, and is being mailed its first link.
    is_news = kind == Kind.LINK_ASKED or user.has_usable_password() or studies
    if not (settings.MAIL_IS_SET_UP and is_news) or user.is_demo:
        event.state = event.State.FAILED
    event.save()
    postman.call()
    if kind != Kind.LINK_ASKED:
        logger.warning("Account %d: %s, by account %s", user.pk, kind, by and by.pk)
        LogEntry.objects.bulk_create(
            LogEntry(study_id=study, by=by, action=f"account {kind}", details={"member": user.name})
            for study in studies
        )


def _write(event: AccountEvent) -> EmailMessage | None:
    user = event.user
    if event.kind != Kind.LINK_ASKED:
        context = {"user": user, "what": _told(event), "reset": links.absolute("accounts:reset_password")}
        return mail.message(event.address, _("About your Concord account"), "mail/account.txt", context)
    if not user.is_active or user.email != event.address:
        return None
    context = {"user": user, "link": links.password_link(user)}
    return mail.message(user.email, _("Choose your Concord password"), "mail/password.txt", context)


MAILBAG = postman.Mailbag(AccountEvent.objects.all(), _write)
