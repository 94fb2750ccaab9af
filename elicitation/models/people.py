from typing import ClassVar

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.db import models
from django.db.models.functions import Lower
from django.utils.translation import gettext_lazy as _

from elicitation.models.mail import Outgoing
from elicitation.rules.limits import NAME_LENGTH


class UserManager(BaseUserManager["User"]):
    def get_by_natural_key(self, username: str | None) -> "User":
        return self.get(email__iexact=username)


class User(AbstractBaseUser):
    """Someone who signs in. What they may do in a study is set by their membership of it."""

    class Role(models.TextChoices):
        MANAGER = "manager", _("Manager")
        ANALYST = "analyst", _("Analyst")
        ADMINISTRATOR = "administrator", _("Administrator")

    name = models.CharField(_("name"), max_length=NAME_LENGTH)
    email = models.EmailField(_("email address"), unique=True)
    role = models.CharField(_("role"), max_length=20, choices=Role, default=Role.ANALYST)
    is_active = models.BooleanField(default=True)
    is_demo = models.BooleanField(default=False)
    # Stands for someone at another installation, in the records of an imported study. Never active.
    is_imported = models.BooleanField(default=False)
    reset_requested_at = models.DateTimeField(null=True, blank=True)

    objects: ClassVar[UserManager] = UserManager()
    USERNAME_FIELD = EMAIL_FIELD = "email"

    class Meta:
        ordering = [Lower("name")]
        constraints = [models.UniqueConstraint(Lower("email"), name="one_account_per_address")]

    def __str__(self) -> str:
        return self.name

    @property
    def is_administrator(self) -> bool:
        return self.role == self.Role.ADMINISTRATOR

    @property
    def creates_studies(self) -> bool:
        return self.role != self.Role.MANAGER


class ApiToken(models.Model):
    """Only a digest is kept, so the database cannot give a token away."""

    user = models.ForeignKey(User, models.CASCADE, related_name="tokens")
    name = models.CharField(max_length=NAME_LENGTH)
    digest = models.CharField(max_length=64, unique=True)
    created_at = models.DateTimeField(auto_now_add=True)
    last_used_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.name


class AccountEvent(Outgoing):
    """Something that could let someone else into an account, with the mail that tells its owner."""

    class Kind(models.TextChoices):
        LINK_ASKED = "link asked"
        LINK_TAKEN = "link taken"
        RESET = "reset"
        READDRESSED = "readdressed"

    user = models.ForeignKey(User, models.CASCADE, related_name="events")
    # None for a visitor, and for the server's command line.
    by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    kind = models.CharField(max_length=20, choices=Kind)
    # The account's address until then.
    address = models.EmailField()
    at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"{self.user}, {self.kind}"


class Milestone(models.Model):
    """Something that happens once in an installation's life; the primary key settles any race."""

    name = models.CharField(primary_key=True, max_length=50)
    reached_at = models.DateTimeField(auto_now_add=True)

    def __str__(self) -> str:
        return self.name


class ApiUse(models.Model):
    """How many requests someone has made `since` that time, in seconds from 1970."""

    user = models.OneToOneField(User, models.CASCADE, primary_key=True, related_name="+")
    since = models.FloatField()
    requests = models.PositiveIntegerField()

    def __str__(self) -> str:
        return str(self.requests)
