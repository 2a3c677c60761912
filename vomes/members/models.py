import secrets
from typing import TYPE_CHECKING, Any, ClassVar, Self, cast

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.db import models
from django.db.models.functions import Lower
from django.http import HttpRequest
from django.utils import timezone

if TYPE_CHECKING:
    from vomes.organizations.models import VO

NAME_LENGTH = 255


class Infrastructure(models.Model):
    """The settings of the one cyberinfrastructure that this installation serves."""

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
        """Return the settings, reading them at most once for a request."""
        if "infrastructure" not in vars(request):
            vars(request)["infrastructure"] = cls.current()
        return cast(Infrastructure, vars(request)["infrastructure"])


class Institution(models.Model):
    name = models.CharField(max_length=NAME_LENGTH, unique=True)

    def __str__(self) -> str:
        return self.name


class Member(models.Model):
    """A user or resource provider. Most are known only from job records and never sign in."""

    name = models.CharField(max_length=NAME_LENGTH, unique=True)
    full_name = models.CharField(max_length=NAME_LENGTH, blank=True)
    email = models.EmailField(blank=True)
    institution = models.ForeignKey(
        Institution, models.PROTECT, null=True, blank=True, related_name="members"
    )
    is_user = models.BooleanField(default=True)
    is_provider = models.BooleanField(default=False)
    is_vetted = models.BooleanField(default=False)
    # The operator put them in a VO. Guarded trust starts from these members, so no VO can set or clear it.
    is_trusted = models.BooleanField(default=False, db_default=False)
    # The VO whose administrator gave this email in a list. Cleared when the email's owner accepts that.
    listed_by = models.ForeignKey(
        "organizations.VO", models.SET_NULL, null=True, blank=True, related_name="+"
    )
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        indexes = [models.Index(Lower("email"), name="member_by_email")]

    def __str__(self) -> str:
        return self.full_name or self.name

    @property
    def is_person(self) -> bool:
        """Whether someone is known to stand behind the name, by an account or by an imported list."""
        return bool(self.email)


def names_vo(relation: Any, vo: "VO | None") -> models.Exists:
    """Return the condition that a row's many-to-many field holds this VO, or with None any VO."""
    rows = relation.through.objects.filter(**{relation.field.m2m_field_name(): models.OuterRef("pk")})
    return models.Exists(rows.filter(vo=vo) if vo else rows)


class LoginQuerySet(models.QuerySet["Login"]):
    def counting_in(self, vo: "VO") -> Self:
        """Keep the logins that a VO can act on: all but those held on other VOs' word alone."""
        return self.filter(~models.Q(basis=Login.Basis.VO) | names_vo(Login.confirmed_in, vo))

    def unconfirmed_in(self, vo: "VO") -> Self:
        """Keep the logins that `counting_in` leaves out."""
        return self.filter(~names_vo(Login.confirmed_in, vo), basis=Login.Basis.VO)


class Login(models.Model):
    """A name under which job records know a member. A member's own name is always one of them."""

    class Basis(models.TextChoices):
        """On whose word a person holds the login."""

        OPERATOR = "operator", "Confirmed by the operator"
        DIRECTORY = "directory", "Proved by the site's directory"
        SIGN_ON = "sign-on", "Proved by single sign-on"
        JOB = "job", "Proved by a job"
        VO = "vo", "Confirmed by a VO"

    name = models.CharField(max_length=NAME_LENGTH, unique=True)
    member = models.ForeignKey(Member, models.PROTECT, related_name="logins")
    # Empty for a login that was never given to a person.
    basis = models.CharField(max_length=16, choices=Basis, blank=True, db_default="", default="")
    # With the basis VO: the VOs in which it counts.
    confirmed_in = models.ManyToManyField("organizations.VO", related_name="+", blank=True)

    objects = LoginQuerySet.as_manager()

    class Meta:
        indexes = [models.Index(fields=["member"], condition=models.Q(basis="vo"), name="logins_on_vo_word")]

    def __str__(self) -> str:
        return self.name


class LoginClaimQuerySet(models.QuerySet["LoginClaim"]):
    def waiting_for(self, vo: "VO | None") -> Self:
        """Keep the claims that a VO's administrators, or with None the operator, have yet to decide.

        A claim that one VO has confirmed still waits in each other VO. If one of those rejects it, it
        waits for the operator.
        """
        logins = Login.objects.filter(name=models.OuterRef("name"), member=models.OuterRef("member"))
        pending = models.Q(status=LoginClaim.Status.PENDING)
        rejected = names_vo(LoginClaim.rejected_in, vo)
        if vo is None:
            return self.filter(pending | (rejected & models.Exists(logins.filter(basis=Login.Basis.VO))))
        return self.filter(pending | models.Exists(logins.unconfirmed_in(vo)), ~rejected)

    def rejected_for(self, vo: "VO") -> Self:
        """Keep the claims that this VO or the operator has rejected."""
        by_any_vo = names_vo(LoginClaim.rejected_in, None)
        by_operator = models.Q(status=LoginClaim.Status.REJECTED) & ~by_any_vo
        return self.filter(by_operator | names_vo(LoginClaim.rejected_in, vo))


class LoginClaim(models.Model):
    """A member's word that a login is theirs. It brings no history until it is proved or confirmed."""

    class Status(models.TextChoices):
        PENDING = "pending"
        CONFIRMED = "confirmed"
        REJECTED = "rejected"

    member = models.ForeignKey(Member, models.CASCADE, related_name="claims")
    name = models.CharField(max_length=NAME_LENGTH, db_index=True)
    status = models.CharField(max_length=16, choices=Status, default=Status.PENDING)
    status_reason = models.TextField(blank=True)
    # A VO's rejection counts in that VO alone. A rejected claim with none of these is the operator's doing.
    rejected_in = models.ManyToManyField("organizations.VO", related_name="+", blank=True)
    created_at = models.DateTimeField(default=timezone.now)

    objects = LoginClaimQuerySet.as_manager()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["member", "name"], name="one_claim_a_login")]
        indexes = [
            models.Index(fields=["member"], condition=models.Q(status="pending"), name="pending_claims")
        ]

    def __str__(self) -> str:
        return self.name


def new_key() -> str:
    return secrets.token_urlsafe(24)


class LinkRequest(models.Model):
    """A VO's list names a person who has to agree first. Until then, `listed` stands in for them there."""

    vo = models.ForeignKey("organizations.VO", models.CASCADE, related_name="link_requests")
    listed = models.OneToOneField(Member, models.CASCADE, related_name="link_request")
    person = models.ForeignKey(Member, models.CASCADE, related_name="link_requests")
    # The login that the list gave, if any.
    listed_as = models.CharField(max_length=NAME_LENGTH, blank=True)
    key = models.CharField(max_length=64, unique=True, default=new_key)
    # Kept after a refusal, so that importing the list again does not ask again.
    is_declined = models.BooleanField(default=False)
    created_at = models.DateTimeField(default=timezone.now)

    private_fields = ("key",)

    def __str__(self) -> str:
        return f"Request of {self.vo} to {self.person}"


class DirectoryEntry(models.Model):
    """A site's word, imported by the operator, that a login belongs to whoever reads mail at an address."""

    site = models.CharField(max_length=NAME_LENGTH, db_index=True)
    login = models.CharField(max_length=NAME_LENGTH, help_text="As login@site.")
    email = models.EmailField(db_index=True, help_text="In lower case.")
    # The directory once gave it to another email, so its jobs may be someone else's.
    was_reassigned = models.BooleanField(default=False)
    # An entry proves its login once, so that the operator's later unlinking stands.
    is_used = models.BooleanField(default=False)

    class Meta:
        verbose_name_plural = "directory entries"
        constraints = [models.UniqueConstraint(fields=["login", "email"], name="one_directory_entry")]

    def __str__(self) -> str:
        return self.login


class SignOnRule(models.Model):
    """The operator's word that a claim from an OpenID Connect issuer is the login at a site."""

    site = models.CharField(max_length=NAME_LENGTH, unique=True)
    issuer = models.CharField(max_length=NAME_LENGTH)
    claim = models.CharField(max_length=NAME_LENGTH)
    suffix = models.CharField(max_length=NAME_LENGTH, blank=True, help_text="Required, and cut off.")

    def __str__(self) -> str:
        return f"{self.claim} at {self.site}"


class SignOnLogin(models.Model):
    """The login that single sign-on first gave a member at a site. Later values of the claim are ignored."""

    member = models.ForeignKey(Member, models.CASCADE, related_name="sign_on_logins")
    site = models.CharField(max_length=NAME_LENGTH)
    login = models.CharField(max_length=NAME_LENGTH, db_index=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["member", "site"], name="one_sign_on_login_a_site")]

    def __str__(self) -> str:
        return self.login


class Account(AbstractBaseUser):
    """How a member signs in. Its email is in lower case; the member's is as typed."""

    email = models.EmailField(unique=True)
    member = models.OneToOneField(Member, models.PROTECT, related_name="account")
    is_operator = models.BooleanField(default=False)
    is_active = models.BooleanField(default=True)

    objects: ClassVar[BaseUserManager[Self]] = BaseUserManager()

    USERNAME_FIELD = "email"
