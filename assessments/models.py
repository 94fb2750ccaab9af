from typing import Protocol, Self

from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from assessments.presenting.findings import Finding
from elicitation import registry
from elicitation.models import Round, Study, Subject, User
from elicitation.models.mail import Outgoing
from elicitation.rules.limits import NAME_LENGTH
from elicitation.structures import load

SNAPSHOT_FORMAT = 1


class Kind(Protocol):
    title: StrOrPromise

    def corrected_since(self, revision: int) -> str: ...


class Runs(models.QuerySet["Run"]):
    def done(self) -> Self:
        return self.filter(state=Run.State.DONE)

    def light(self) -> Self:
        """Without the snapshot and the result, which can run to megabytes."""
        return self.defer("snapshot", "result")


class Run(models.Model):
    """One analysis. Its inputs are fixed before it is computed, and its result when it ends."""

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
    # Counts the erasures of personal text from the snapshot, which is the one way that it can change.
    erasures = models.PositiveIntegerField(default=0)
    options = models.JSONField()
    seed = models.PositiveIntegerField()
    # Digests of the responses and of the set-up, which tell when either has changed. Blank, with an empty
    # snapshot, until a worker has read a large round.
    sources = models.CharField(max_length=64)

    state = models.CharField(max_length=10, choices=State, default=State.QUEUED)
    attempts = models.PositiveSmallIntegerField(default=0)
    # When its worker last showed that it was alive.
    heard_at = models.DateTimeField(null=True)
    finished_at = models.DateTimeField(null=True)
    # Of the method that computed the result. Each correction to a method raises it.
    revision = models.PositiveSmallIntegerField(default=1)
    code_version = models.CharField(max_length=100, blank=True)
    result = models.JSONField(null=True)
    # The finding with no names in it, so that lists need not load results.
    summary = models.JSONField(null=True)
    error = models.TextField(blank=True)
    # Whether it failed for a reason outside its own data, so that the same again might succeed.
    can_retry = models.BooleanField(default=False)

    objects = Runs.as_manager()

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
    def analysis(self) -> Kind:
        """For templates. Code calls `analysis_of`."""
        kind: Kind = registry.instance(registry.ANALYSES[self.kind])
        return kind

    @property
    def corrected(self) -> str:
        """What has been corrected in the method since this result, or blank."""
        return self.analysis.corrected_since(self.revision) if self.state == self.State.DONE else ""

    @property
    def is_pending(self) -> bool:
        return self.state in (self.State.QUEUED, self.State.RUNNING)

    @property
    def finding(self) -> Finding:
        return load(self.summary, Finding) if self.summary else Finding("")


class Abridgement(models.Model):
    """A large result without the parts that its own page never shows, as MessagePack. The run's row rules."""

    run = models.OneToOneField(Run, models.CASCADE, primary_key=True, related_name="+")
    content = models.BinaryField()

    def __str__(self) -> str:
        return str(self.run)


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


class Assessments(models.QuerySet["Assessment"]):
    def current(self) -> Self:
        return self.filter(replaced_at=None)

    def entered_in(self, study: Study) -> Self:
        return self.current().filter(subject__study=study, entered_by__isnull=False)

    def for_listing(self) -> Self:
        heavy = ("details", "values", "losses", "run__snapshot", "run__result")
        return self.select_related("subject", "run").defer(*heavy)


class Assessment(models.Model):
    """A subject's dated standing, as scored by a published run. A correction or a rescoring is a new row."""

    subject = models.ForeignKey(Subject, models.CASCADE, related_name="assessments")
    run = models.ForeignKey(Run, models.CASCADE, related_name="assessments")
    # A digest of the weights, scales and bands. Scores that share it can be compared.
    basis = models.CharField(max_length=32)
    date = models.DateField()

    score = models.FloatField()
    shown = models.CharField(max_length=20)
    # The width of the range that a score can have.
    span = models.FloatField()
    interval = models.JSONField(null=True)
    # Below 1, the score is provisional and has no grade.
    coverage = models.FloatField(default=1)
    grade = models.CharField(max_length=200, blank=True)
    # Level 0 is the best of `levels` grades. `near` names the other bands that the interval reaches.
    level = models.PositiveSmallIntegerField(null=True)
    levels = models.PositiveSmallIntegerField(default=0)
    near = models.TextField(blank=True)
    critical = models.TextField(blank=True)
    # What each factor costs, by its name. Where few experts voted, the figures would show their votes.
    losses = models.JSONField()
    has_few_voters = models.BooleanField(default=False)

    # Where raters voted: the score without their leniency, its standard error, the number that the run gives
    # to subjects linked by common raters, and the factors that they cannot tell apart as costing most.
    adjusted = models.FloatField(null=True)
    error = models.FloatField(null=True)
    circle = models.PositiveIntegerField(null=True)
    costliest = models.JSONField(null=True)

    # Where an analyst entered values: those, and the rows of the calculation.
    entered_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    values = models.JSONField(null=True)
    details = models.JSONField(null=True)
    created_at = models.DateTimeField(auto_now_add=True)
    replaced_at = models.DateTimeField(null=True)

    objects = Assessments.as_manager()

    class Meta:
        ordering = ["date", "pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["subject", "date"],
                condition=Q(replaced_at=None, entered_by__isnull=False),
                name="one_entered_assessment_per_date",
            )
        ]

    def __str__(self) -> str:
        return f"{self.subject}, {self.date}"

    def get_absolute_url(self) -> str:
        subject = self.subject
        if self.entered_by_id:
            return reverse("dashboard:assessment", args=[subject.study_id, subject.number, self.pk])
        return reverse("runs:subject", args=[subject.study_id, self.run.number, subject.number])


class Action(models.Model):
    """Something to be done about a finding of `run`."""

    class State(models.TextChoices):
        OPEN = "open", _("Open")
        STARTED = "started", _("Under way")
        DONE = "done", _("Done")
        DROPPED = "dropped", _("Dropped")

    LIVE = (State.OPEN, State.STARTED)

    study = models.ForeignKey(Study, models.CASCADE, related_name="actions")
    number = models.PositiveIntegerField()
    title = models.CharField(max_length=NAME_LENGTH)
    run = models.ForeignKey(Run, models.CASCADE, related_name="actions")
    # The key of a factor, task or PSF, with the name that it had. Blank where it is about none.
    about = models.CharField(max_length=64, blank=True)
    about_name = models.TextField(blank=True)
    team = models.CharField(max_length=NAME_LENGTH, blank=True)
    subject = models.ForeignKey(Subject, models.CASCADE, null=True, related_name="actions")
    owner = models.ForeignKey(User, models.PROTECT, related_name="+")
    due = models.DateField()
    state = models.CharField(max_length=10, choices=State, default=State.OPEN)
    created_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["due", "number"]
        constraints = [
            models.UniqueConstraint(fields=["study", "number"], name="one_action_per_number"),
            models.CheckConstraint(condition=Q(subject=None) | Q(team=""), name="action_for_person_or_team"),
        ]

    def __str__(self) -> str:
        return _("Action %d") % self.number

    def get_absolute_url(self) -> str:
        return reverse("actions:detail", args=[self.study_id, self.number])

    @property
    def is_live(self) -> bool:
        return self.state in self.LIVE

    @property
    def is_overdue(self) -> bool:
        return self.is_live and self.due < timezone.localdate()

    @property
    def concerns(self) -> str:
        return " · ".join(filter(None, [self.subject.name if self.subject else self.team, self.about_name]))


class Note(models.Model):
    """Notes are only added, so nobody can overwrite one of which they were shown only a part."""

    action = models.ForeignKey(Action, models.CASCADE, related_name="notes")
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField(auto_now_add=True)
    text = models.TextField()

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.text


class Reminder(Outgoing):
    """A mail to an action's owner."""

    action = models.ForeignKey(Action, models.CASCADE, related_name="reminders")

    def __str__(self) -> str:
        return f"{self.action}, {self.due_at}"


class Review(models.Model):
    """An analyst's word that they reviewed or approve a run. `covers` digests the report's text then."""

    class Role(models.TextChoices):
        REVIEWED = "reviewed", _("Reviewed by")
        APPROVED = "approved", _("Approved by")

    run = models.ForeignKey(Run, models.CASCADE, related_name="reviews")
    role = models.CharField(max_length=10, choices=Role)
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField(auto_now_add=True)
    note = models.TextField(blank=True)
    covers = models.CharField(max_length=32)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.run}, {self.role}"
