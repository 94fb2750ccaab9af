from django.db import models
from django.db.models.functions import Lower

from elicitation.models.rounds import Round
from elicitation.models.studies import Expert, Study
from elicitation.rules.limits import NAME_LENGTH


class Subject(models.Model):
    """Who or what is rated. Answers and runs refer to it by its number."""

    study = models.ForeignKey(Study, models.CASCADE, related_name="subjects")
    number = models.PositiveIntegerField()
    name = models.CharField(max_length=NAME_LENGTH)
    team = models.CharField(max_length=NAME_LENGTH, blank=True)

    class Meta:
        ordering = ["number"]
        constraints = [
            models.UniqueConstraint(fields=["study", "number"], name="one_subject_per_number"),
            models.UniqueConstraint("study", Lower("name"), name="one_subject_per_name"),
        ]

    def __str__(self) -> str:
        return self.name


class Assignment(models.Model):
    """An expert sees and rates only the subjects assigned to them."""

    expert = models.ForeignKey(Expert, models.CASCADE, related_name="assignments")
    subject = models.ForeignKey(Subject, models.CASCADE, related_name="assignments")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["expert", "subject"], name="one_assignment_per_pair")]

    def __str__(self) -> str:
        return f"{self.expert}, {self.subject}"


class Tally(models.Model):
    """Votes that are known only as counts: for each factor's key, how many chose each grade."""

    round = models.ForeignKey(Round, models.CASCADE, related_name="tallies")
    subject = models.ForeignKey(Subject, models.CASCADE, related_name="tallies")
    counts = models.JSONField()
    source = models.CharField(max_length=NAME_LENGTH)
    changed_at = models.DateTimeField(auto_now=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["round", "subject"], name="one_tally_per_round")]

    def __str__(self) -> str:
        return f"{self.subject}, {self.round}"
