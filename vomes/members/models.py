from typing import ClassVar, Self, cast

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.db import models
from django.db.models.functions import Lower
from django.http import HttpRequest
from django.utils import timezone

NAME_LENGTH = 255


class Infrastructure(models.Model):
    """The settings of the one CI that this installation serves."""

    name = models.CharField(max_length=100, default="VOMES")
    beta = models.FloatField(default=0.99)
    start_value = models.FloatField(default=3.0)
    start_weight = models.FloatField(default=10.0)
    requires_second_factor = models.BooleanField(default=False)

    class Meta:
        constraints = [models.CheckConstraint(condition=models.Q(pk=1), name="one_infrastructure")]

    def __str__(self) -> str:
        return self.name

    @classmethod
    def current(cls) -> "Infrastructure":
        return next(iter(cls.objects.all()), None) or cls(pk=1)

    @classmethod
    def during(cls, request: HttpRequest) -> "Infrastructure":
        """Read once for a request."""
        if "infrastructure" not in vars(request):
            vars(request)["infrastructure"] = cls.current()
        return cast(Infrastructure, vars(request)["infrastructure"])


class Institution(models.Model):
    name = models.CharField(max_length=NAME_LENGTH, unique=True)

    def __str__(self) -> str:
        return self.name


class Member(models.Model):
    """A user or resource provider of the CI. Most are known only from job records and never sign in."""

    name = models.CharField(max_length=NAME_LENGTH, unique=True)
    full_name = models.CharField(max_length=NAME_LENGTH, blank=True)
    email = models.EmailField(blank=True)
    institution = models.ForeignKey(
        Institution, models.PROTECT, null=True, blank=True, related_name="members"
    )
    is_user = models.BooleanField(default=True)
    is_provider = models.BooleanField(default=False)
    is_vetted = models.BooleanField(default=False)
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        indexes = [models.Index(Lower("email"), name="member_by_email")]

    def __str__(self) -> str:
        return self.full_name or self.name

    @property
    def is_person(self) -> bool:
        """Whether someone is known to stand behind the name, by an account or by an imported list."""
        return bool(self.email)


class Login(models.Model):
    """A name under which job records know a member. A member's own name is always one of them."""

    name = models.CharField(max_length=NAME_LENGTH, unique=True)
    member = models.ForeignKey(Member, models.PROTECT, related_name="logins")

    def __str__(self) -> str:
        return self.name


class LoginClaim(models.Model):
    """A member's word that a login is theirs. It brings no history until someone else confirms it."""

    class Status(models.TextChoices):
        PENDING = "pending"
        CONFIRMED = "confirmed"
        REJECTED = "rejected"

    member = models.ForeignKey(Member, models.CASCADE, related_name="claims")
    name = models.CharField(max_length=NAME_LENGTH, db_index=True)
    status = models.CharField(max_length=16, choices=Status, default=Status.PENDING)
    status_reason = models.TextField(blank=True)
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["member", "name"], name="one_claim_a_login")]
        indexes = [
            models.Index(fields=["member"], condition=models.Q(status="pending"), name="pending_claims")
        ]

    def __str__(self) -> str:
        return self.name


class Account(AbstractBaseUser):
    """How a member signs in. Its email is in lower case; the member's is as typed."""

    email = models.EmailField(unique=True)
    member = models.OneToOneField(Member, models.PROTECT, related_name="account")
    is_operator = models.BooleanField(default=False)
    is_active = models.BooleanField(default=True)

    objects: ClassVar[BaseUserManager[Self]] = BaseUserManager()

    USERNAME_FIELD = "email"
