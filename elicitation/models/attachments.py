from django.db import models

from elicitation.models.studies import Study, new_key


class Attachment(models.Model):
    """A file of a study's own, kept in the database so that every process, backup and bundle has it."""

    class Use(models.TextChoices):
        BRIEFING = "briefing"
        LOGO = "logo"

    study = models.ForeignKey(Study, models.CASCADE, related_name="attachments")
    key = models.CharField(max_length=20, default=new_key)
    use = models.CharField(max_length=10, choices=Use, default=Use.BRIEFING)
    name = models.CharField(max_length=200)
    content = models.BinaryField()

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.name
