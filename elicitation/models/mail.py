from django.db import models
from django.utils import timezone


class Outgoing(models.Model):
    """A mail. The row, not a queue, says what is still to send.

    `error` is in plain words, and `reply` in the mail server's own. A queued one that has them is waiting
    to be tried again.
    """

    class State(models.TextChoices):
        QUEUED = "queued"
        SENDING = "sending"
        SENT = "sent"
        FAILED = "failed"

    state = models.CharField(max_length=10, choices=State, default=State.QUEUED, db_index=True)
    error = models.TextField(blank=True)
    reply = models.TextField(blank=True)
    attempts = models.PositiveSmallIntegerField(default=0)
    due_at = models.DateTimeField(default=timezone.now)
    tried_at = models.DateTimeField(null=True, db_index=True)
    changed_at = models.DateTimeField(auto_now=True)

    class Meta:
        abstract = True
