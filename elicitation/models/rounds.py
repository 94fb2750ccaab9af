from pkgutil import resolve_name
from typing import Any, Self

from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from elicitation import registry
from elicitation.models.mail import Outgoing
from elicitation.models.people import User
from elicitation.models.studies import Expert, Named, Study, new_key
from elicitation.rules.refusals import Link


class Rounds(models.QuerySet["Round"]):
    def opened(self) -> Self:
        """Those whose questions are frozen, whether they are open now or closed."""
        return self.exclude(state=Round.State.DRAFT)


class Round(models.Model):
    """One questionnaire put to the panel. `definition` holds its questions, frozen when it opens."""

    class State(models.TextChoices):
        DRAFT = "draft", _("Draft")
        OPEN = "open", _("Open")
        CLOSED = "closed", _("Closed")

    study = models.ForeignKey(Study, models.CASCADE, related_name="rounds")
    number = models.PositiveIntegerField()
    kind = models.CharField(max_length=20)
    state = models.CharField(max_length=10, choices=State, default=State.DRAFT)
    settings = models.JSONField(default=dict)
    definition = models.JSONField(default=dict)
    # Drawn anew whenever the definition is saved, so that a process can keep the questions in memory.
    definition_key = models.CharField(max_length=20, default=new_key, db_default="")
    opened_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    opened_at = models.DateTimeField(null=True)
    closed_at = models.DateTimeField(null=True)
    # Once it is closed, experts with a higher number are those whom it never asked.
    last_asked = models.PositiveIntegerField(default=0)
    deadline = models.DateTimeField(null=True)
    remind_after_days = models.PositiveSmallIntegerField(null=True)
    # The round whose answers this one's experts see beside the same questions.
    follows = models.ForeignKey("self", models.RESTRICT, null=True, related_name="+")
    # What the analyst made of the answers, for kinds that lead to a decision and not to a run.
    outcome = models.JSONField(default=dict)
    # Its place in the order of opening. `number` is in its address, and counts drafts that never open.
    ordinal = models.PositiveIntegerField(null=True)
    # An item is settled if the middle half of its answers spans no more. None for its kind's usual rule.
    consensus = models.FloatField(null=True)

    objects = Rounds.as_manager()

    class Meta:
        ordering = ["number"]
        constraints = [
            models.UniqueConstraint(fields=["study", "number"], name="one_round_per_number"),
            models.UniqueConstraint(
                fields=["study", "kind", "state"],
                condition=~Q(state="closed"),
                name="one_live_round_per_kind",
            ),
            models.CheckConstraint(
                condition=Q(state="draft", opened_at=None, closed_at=None)
                | Q(state="open", opened_at__isnull=False, closed_at=None)
                | Q(state="closed", opened_at__isnull=False, closed_at__isnull=False),
                name="round_dates_match_state",
            ),
        ]

    def __str__(self) -> str:
        if self.is_draft:
            return str(self.questionnaire.name)
        return _("Round %(number)d: %(name)s") % {"number": self.shown, "name": self.questionnaire.name}

    def save(self, **options: Any) -> None:
        if "definition" in (fields := options.get("update_fields") or ["definition"]):
            self.definition_key = new_key()
            if options.get("update_fields"):
                options["update_fields"] = [*fields, "definition_key"]
        super().save(**options)

    def get_absolute_url(self) -> str:
        return reverse("rounds:detail", args=[self.study_id, self.number])

    @property
    def questionnaire(self) -> Named:
        """For templates. Code calls `kind_of` or `questions_of`."""
        kind: Named = resolve_name(registry.QUESTIONNAIRES[self.kind])
        return kind

    @property
    def shown(self) -> int:
        """The number that people know it by."""
        return self.ordinal or self.number

    @property
    def link(self) -> Link:
        return Link(
            _("the draft round") if self.is_draft else _("round %d") % self.shown, self.get_absolute_url()
        )

    @property
    def is_draft(self) -> bool:
        return self.state == self.State.DRAFT

    @property
    def is_open(self) -> bool:
        return self.state == self.State.OPEN


class Response(models.Model):
    """One expert's answers in one round: a draft until submitted. Every change raises `revision`."""

    round = models.ForeignKey(Round, models.CASCADE, related_name="responses")
    expert = models.ForeignKey(Expert, models.CASCADE, related_name="responses")
    revision = models.PositiveIntegerField(default=0)
    changed_at = models.DateTimeField(auto_now=True)
    submitted_at = models.DateTimeField(null=True)
    # The analyst who entered any of it from paper.
    entered_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["round", "expert"], name="one_response_per_round")]

    def __str__(self) -> str:
        return f"{self.expert}, {self.round}"


class Answer(models.Model):
    """A stamp is when the expert made that change, in milliseconds; a save with an older one loses."""

    GIVEN = Q(value__isnull=False) | Q(skipped=True)

    response = models.ForeignKey(Response, models.CASCADE, related_name="answers", db_index=False)
    question = models.CharField(max_length=64)
    value = models.JSONField(null=True)
    skipped = models.BooleanField(default=False)
    value_stamp = models.BigIntegerField(default=0)
    # Names the one act that gave this value and others with it. Blank where it was given by itself.
    shortcut = models.CharField(max_length=40, blank=True, db_default="")
    comment = models.TextField(blank=True)
    comment_stamp = models.BigIntegerField(default=0)
    # Keeps the comment from the other experts in a follow-up round.
    is_withheld = models.BooleanField(default=False)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["response", "question"], name="one_answer_per_question"),
            models.CheckConstraint(
                condition=Q(skipped=False) | Q(value__isnull=True), name="skipped_answer_has_no_value"
            ),
        ]

    def __str__(self) -> str:
        return self.question

    @property
    def is_given(self) -> bool:
        return self.skipped or self.value is not None


class Invitation(Outgoing):
    """The latest mail to one expert about one round."""

    round = models.ForeignKey(Round, models.CASCADE, related_name="invitations")
    expert = models.ForeignKey(Expert, models.CASCADE, related_name="invitations")
    is_reminder = models.BooleanField(default=False)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["round", "expert"], name="one_invitation_per_round")]

    def __str__(self) -> str:
        return f"{self.expert}, {self.state}"
