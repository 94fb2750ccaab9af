from django.db import models
from django.urls import reverse

from elicitation.models.people import User
from elicitation.models.studies import Study


class Job(models.Model):
    """Long work that a worker does for one person, such as reading a file or building a report.

    `work` is the dotted path of a function, and `inputs` its arguments. It ends with a file in `content`,
    with an `outcome` to show, or with an `error`.
    """

    class State(models.TextChoices):
        QUEUED = "queued"
        RUNNING = "running"
        DONE = "done"
        FAILED = "failed"

    study = models.ForeignKey(Study, models.CASCADE, null=True, related_name="jobs")
    by = models.ForeignKey(User, models.CASCADE, related_name="+")
    title = models.CharField(max_length=300)
    work = models.CharField(max_length=100)
    inputs = models.JSONField()
    # The page that it was started from.
    back = models.TextField()
    state = models.CharField(max_length=10, choices=State, default=State.QUEUED)
    step = models.CharField(max_length=100, blank=True)
    share = models.FloatField(null=True)
    outcome = models.JSONField(null=True)
    content = models.BinaryField(null=True)
    error = models.TextField(blank=True)
    created_at = models.DateTimeField(auto_now_add=True)
    heard_at = models.DateTimeField(null=True)

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        return reverse("job", args=[self.pk])

    @property
    def is_pending(self) -> bool:
        return self.state in (self.State.QUEUED, self.State.RUNNING)
