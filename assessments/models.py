from typing import Any

from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from assessments.findings import Finding
from assessments.runs.analysis import Analysis
from elicitation.config import registry
from elicitation.models import Round, Study, Subject, User

SNAPSHOT_FORMAT = 1


class Run(models.Model):
    """One analysis. Its inputs are fixed when it is created, and its result when it ends."""

    class State(models.TextChoices):
        QUEUED = "queued", _("Waiting")
        RUNNING = "running", _("Calculating")
        DONE = "done", _("Done")
        FAILED = "failed", _("Failed")

    study = models.ForeignKey(Study, models.CASCADE, related_name="runs")
    number = models.PositiveIntegerField()
    kind = models.CharField(max_length=20)
    # None where everything was typed in.
    round = models.ForeignKey(Round, models.RESTRICT, null=True, related_name="runs")
    created_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    created_at = models.DateTimeField(auto_now_add=True)

    snapshot_format = models.PositiveSmallIntegerField(default=SNAPSHOT_FORMAT)
    snapshot = models.JSONField()
    options = models.JSONField()
    seed = models.PositiveIntegerField()
    # Digests of the responses and of the set-up, which tell when either has changed.
    sources = models.CharField(max_length=64)

    state = models.CharField(max_length=10, choices=State, default=State.QUEUED)
    attempts = models.PositiveSmallIntegerField(default=0)
    started_at = models.DateTimeField(null=True)
    finished_at = models.DateTimeField(null=True)
    code_version = models.CharField(max_length=100, blank=True)
    result = models.JSONField(null=True)
    # The finding with no names in it, so that lists need not load results.
    summary = models.JSONField(null=True)
    error = models.TextField(blank=True)

    class Meta:
        ordering = ["-number"]
        constraints = [
            models.UniqueConstraint(fields=["study", "number"], name="one_run_per_number"),
            models.CheckConstraint(
                condition=Q(state="done", result__isnull=False) | (~Q(state="done") & Q(result__isnull=True)),
                name="only_a_done_run_has_a_result",
            ),
            models.CheckConstraint(condition=~Q(state="failed", error=""), name="failed_run_says_why"),
        ]

    def __str__(self) -> str:
        return _("Analysis %d") % self.number

    def get_absolute_url(self) -> str:
        return reverse("runs:detail", args=[self.study_id, self.number])

    @property
    def analysis(self) -> Analysis:
        analysis: Analysis = registry.load(registry.ANALYSES[self.kind])
        return analysis

    @property
    def is_pending(self) -> bool:
        return self.state in (self.State.QUEUED, self.State.RUNNING)

    @property
    def finding(self) -> Finding:
        summary: dict[str, Any] = self.summary or {"sentence": ""}
        return Finding(**summary)


class Publication(models.Model):
    """The decision to show a run to managers. Earlier ones stay on record, marked as ended."""

    study = models.ForeignKey(Study, models.CASCADE, related_name="publications")
    run = models.ForeignKey(Run, models.CASCADE, related_name="publications")
    slot = models.CharField(max_length=40)
    published_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    published_at = models.DateTimeField(auto_now_add=True)
    ended_at = models.DateTimeField(null=True)
    doubt = models.TextField(blank=True)
    reason = models.TextField(blank=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["study", "slot"], condition=Q(ended_at=None), name="one_current_publication"
            ),
            models.CheckConstraint(condition=Q(doubt="") | ~Q(reason=""), name="doubt_needs_a_reason"),
        ]

    def __str__(self) -> str:
        return str(self.run)


class Assessment(models.Model):
    """A subject's dated standing, as scored by a published run. Managers can see all of these."""

    subject = models.ForeignKey(Subject, models.CASCADE, related_name="assessments")
    run = models.ForeignKey(Run, models.CASCADE, related_name="assessments")
    date = models.DateField()
    score = models.FloatField()
    # Blank, with no level, while the score is provisional. Level 0 is the best grade.
    grade = models.CharField(max_length=200, blank=True)
    level = models.PositiveSmallIntegerField(null=True)

    class Meta:
        ordering = ["date", "pk"]

    def __str__(self) -> str:
        return f"{self.subject}, {self.date}"
