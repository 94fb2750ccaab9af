import secrets
import zlib
from functools import cached_property
from typing import Any, NoReturn, Protocol

from django.db import models, transaction
from django.db.models.functions import Lower
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from elicitation import registry
from elicitation.models.people import User
from elicitation.rules.limits import NAME_LENGTH, TEXT_LENGTH
from elicitation.structures import dump

FINAL = "A study's history is only ever added to."


class Named(Protocol):
    name: StrOrPromise


def new_key() -> str:
    return secrets.token_hex(5)


class Study(models.Model):
    title = models.CharField(_("title"), max_length=NAME_LENGTH)
    purpose = models.TextField(_("purpose"), max_length=TEXT_LENGTH, blank=True)
    invitation_text = models.TextField(max_length=TEXT_LENGTH, blank=True)
    consent_text = models.TextField(blank=True)
    method_key = models.CharField(max_length=20)
    created_at = models.DateTimeField(auto_now_add=True)
    archived_at = models.DateTimeField(null=True, blank=True)
    # These count the removed too, so that a number in an old run never comes to mean someone else.
    experts_added = models.PositiveIntegerField(default=0)
    subjects_added = models.PositiveIntegerField(default=0)
    # The parts of the set-up that only this study's method has, such as a grade scale.
    setup = models.JSONField(default=dict)
    # Drawn anew by every request that may have changed the study, for the lists that keep its summary.
    edit_key = models.CharField(max_length=20, db_default="")

    class Meta:
        ordering = ["-created_at"]

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        return reverse("overview:study", args=[self.pk])

    @property
    def method(self) -> Named:
        """For templates. Code calls `method_of`."""
        method: Named = registry.instance(registry.METHODS[self.method_key])
        return method

    def lock(self) -> None:
        """Wait for other changes to this study's set-up, and reload it. Call inside a transaction."""
        self.refresh_from_db(from_queryset=Study.objects.select_for_update(no_key=True))

    def set_up(self, **parts: Any) -> None:
        """Replace these parts of `setup`, and keep what someone else has changed in the others."""
        with transaction.atomic():
            self.lock()
            self.setup |= dump(parts)
            self.save(update_fields=["setup"])


class Membership(models.Model):
    class Role(models.TextChoices):
        ANALYST = "analyst", _("Analyst")
        MANAGER = "manager", _("Manager")
        OBSERVER = "observer", _("Observer")

    study = models.ForeignKey(Study, models.CASCADE, related_name="memberships")
    user = models.ForeignKey(User, models.CASCADE, related_name="memberships")
    role = models.CharField(_("role"), max_length=20, choices=Role)
    # The only teams whose people they see. An empty list means all.
    teams = models.JSONField(default=list)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["study", "user"], name="one_role_per_study")]

    def __str__(self) -> str:
        return f"{self.user}, {self.role}"

    @property
    def is_analyst(self) -> bool:
        return self.role == self.Role.ANALYST


class Factor(models.Model):
    """Answers and runs refer to a factor by its key, which survives renaming and reordering."""

    study = models.ForeignKey(Study, models.CASCADE, related_name="factors")
    key = models.CharField(max_length=20, default=new_key)
    name = models.CharField(_("name"), max_length=NAME_LENGTH)
    description = models.TextField(_("description"), max_length=TEXT_LENGTH, blank=True)
    parent = models.ForeignKey("self", models.CASCADE, null=True, related_name="children")
    position = models.PositiveIntegerField()
    # As typed in, relative to its siblings.
    weight = models.FloatField(null=True)
    sensitive = models.BooleanField(default=False)

    class Meta:
        ordering = ["position", "pk"]
        constraints = [
            models.UniqueConstraint(fields=["study", "key"], name="one_factor_per_key"),
            models.UniqueConstraint("parent", Lower("name"), name="one_factor_per_name_in_a_group"),
            models.UniqueConstraint(
                "study", Lower("name"), condition=models.Q(parent=None), name="one_factor_per_name_at_the_top"
            ),
            models.CheckConstraint(condition=models.Q(weight__gt=0), name="typed_weight_is_positive"),
        ]

    def __str__(self) -> str:
        return self.name


class Expert(models.Model):
    """A seat on a study's panel. Runs refer to it by its number."""

    study = models.ForeignKey(Study, models.CASCADE, related_name="experts")
    number = models.PositiveIntegerField()
    name = models.CharField(_("name"), max_length=NAME_LENGTH)
    email = models.EmailField(_("email address"), blank=True)
    # Signed into the personal link. Blank while the link is revoked.
    link_key = models.CharField(max_length=20, default=new_key, blank=True)
    # Chosen by them or by an analyst. If blank, the study's is used, or else their browser's.
    language = models.CharField(max_length=10, blank=True)
    # From when a link is replaced until a mail has said that the old one is dead.
    has_new_link = models.BooleanField(default=False)
    # As typed in. An excluded expert has weight 0 whatever the source of weights.
    weight = models.FloatField(default=1)
    is_excluded = models.BooleanField(default=False)
    excluded_because = models.CharField(max_length=NAME_LENGTH, blank=True, db_default="")
    consented_at = models.DateTimeField(null=True)
    consented_to = models.TextField(blank=True)
    declined_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["number"]
        constraints = [
            models.CheckConstraint(condition=models.Q(weight__gte=0), name="expert_weight_is_not_negative"),
            models.UniqueConstraint(fields=["study", "number"], name="one_expert_per_number"),
            models.UniqueConstraint(
                "study", Lower("email"), condition=~models.Q(email=""), name="one_expert_per_address"
            ),
        ]

    def __str__(self) -> str:
        return self.name

    @property
    def owes_consent(self) -> bool:
        """Also when the text has changed since they agreed to it."""
        return self.study.consent_text not in ("", self.consented_to)

    @property
    def can_be_mailed(self) -> bool:
        return bool(self.email and self.link_key and not self.declined_at)


class Log(models.QuerySet["LogEntry"]):
    def update(self, **fields: Any) -> NoReturn:
        raise TypeError(FINAL)

    def delete(self) -> NoReturn:
        raise TypeError(FINAL)

    def relabel(self, details: Any) -> None:
        """The one way to change an entry: to erase a name, or to follow a draft round to a new number."""
        super().update(details=details)


class LogEntry(models.Model):
    """One line of a study's history. Experts and subjects go by number, so that a name can be erased."""

    study = models.ForeignKey(Study, models.CASCADE, related_name="log")
    at = models.DateTimeField(auto_now_add=True)
    # None for what an expert or the schedule did.
    by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    action = models.CharField(max_length=30)
    details = models.JSONField(default=dict)

    objects = Log.as_manager()

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.action

    def save(self, **options: Any) -> None:
        if self.pk:
            raise TypeError(FINAL)
        super().save(**options)

    def delete(self, *arguments: Any, **options: Any) -> NoReturn:
        raise TypeError(FINAL)


class Upload(models.Model):
    """A file between its preview and being saved, kept where any web process can reach it."""

    # None for one that is to become a study.
    study = models.ForeignKey(Study, models.CASCADE, null=True, related_name="uploads")
    by = models.ForeignKey(User, models.CASCADE, related_name="+")
    name = models.CharField(max_length=255)
    content = models.BinaryField()
    is_compressed = models.BooleanField(default=False)
    created_at = models.DateTimeField(auto_now_add=True)

    def __str__(self) -> str:
        return self.name

    @classmethod
    def keep(cls, study: Study | None, by: User, name: str, data: bytes) -> "Upload":
        """Compressed first, so that writing it holds the database's lock only briefly."""
        return cls.objects.create(
            study=study, by=by, name=name, content=zlib.compress(data, 1), is_compressed=True
        )

    @cached_property
    def data(self) -> bytes:
        return zlib.decompress(self.content) if self.is_compressed else bytes(self.content)
