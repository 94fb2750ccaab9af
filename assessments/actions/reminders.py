"""Mails to an action's owner: when it becomes theirs, shortly before it is due, and while it is overdue."""

from datetime import UTC, datetime, time, timedelta

from django.conf import settings
from django.core.mail import EmailMessage
from django.utils import timezone
from django.utils.translation import gettext as _

from assessments.actions.access import may_see_action
from assessments.models import Action, Reminder
from assessments.presenting.visibility import Viewer
from elicitation.accounts import links
from elicitation.web import mail, postman

DAYS_AFTER_DUE = (-3, 1, 8, 15, 22)


def plan(action: Action, *, tell_now: bool) -> None:
    """Each waits in the postman's bag until its day."""
    now, due = timezone.now(), datetime.combine(action.due, time(6), UTC)
    queued = action.reminders.filter(state=Reminder.State.QUEUED)
    (queued if tell_now else queued.filter(due_at__gt=now, attempts=0)).delete()
    if action.is_live:
        times = [at for days in DAYS_AFTER_DUE if (at := due + timedelta(days)) > now]
        times += [now] * (tell_now and settings.MAIL_IS_SET_UP)
        Reminder.objects.bulk_create(Reminder(action=action, due_at=at) for at in times)
        postman.call()


def _write(reminder: Reminder) -> EmailMessage | None:
    action = reminder.action
    study, owner = action.study, action.owner
    membership = study.memberships.filter(user=owner, user__is_active=True, user__is_demo=False).first()
    # After a stop of some weeks, the latest of those that fell due is enough.
    is_overtaken = action.reminders.filter(
        state=Reminder.State.QUEUED, due_at__gt=reminder.due_at, due_at__lte=timezone.now()
    ).exists()
    if not (membership and action.is_live and may_see_action(membership, action)):
        return None
    if study.archived_at or is_overtaken:
        return None
    context = {
        "action": action,
        "title": Viewer.of(membership).redactor(study)(action.title),
        "link": links.absolute("actions:detail", study.pk, action.number),
    }
    subject = _("Your action in “%s” is overdue") if action.is_overdue else _("Your action in “%s”")
    return mail.message(owner.email, subject % study.title, "mail/action.txt", context)


MAILBAG = postman.Mailbag(Reminder.objects.all(), _write)
