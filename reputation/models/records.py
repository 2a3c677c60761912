from calendar import monthrange
from datetime import UTC, datetime, timedelta
from typing import Self

from django.db import models
from django.utils import timezone

from reputation.formats import limits
from reputation.formats.outcomes import Skip
from reputation.formats.readers import TABLE, format_choices
from reputation.scoring import evidence
from vomes.members.models import NAME_LENGTH, Login, Member
from vomes.wording import counted

__all__ = ["Holding", "Interaction", "JobImport", "RejectedRow", "Retention", "Site", "UploadPart", "Vetting"]


class Site(models.Model):
    """Whoever numbered a job: a cluster, or the provider that a table names."""

    name = models.CharField(max_length=NAME_LENGTH, unique=True)

    def __str__(self) -> str:
        return self.name


class InteractionQuerySet(models.QuerySet["Interaction"]):
    def counting_for_user(self) -> Self:
        """Exclude the provider's faults, and jobs where user and provider are one member."""
        return self.filter(provider_fault=False).exclude(user__member=models.F("provider__member"))


class Interaction(models.Model):
    """One finished job between a user and a provider. Times are epoch seconds, and durations seconds."""

    class Quality(models.IntegerChoices):
        IN_TIME = evidence.IN_TIME, "in time"
        LATE = evidence.LATE, "late"
        FAILED = evidence.FAILED, "failed"

    # Django protects these keys. PostgreSQL's own check, a trigger for each row, would triple an import.
    site = models.ForeignKey(Site, models.PROTECT, related_name="+", db_index=False, db_constraint=False)
    user = models.ForeignKey(Login, models.PROTECT, related_name="+", db_index=False, db_constraint=False)
    provider = models.ForeignKey(Login, models.PROTECT, related_name="+", db_index=False, db_constraint=False)
    job_id = models.CharField(max_length=limits.JOB_ID_CHARACTERS)
    finished = models.BigIntegerField()
    requested = models.IntegerField()
    actual = models.IntegerField()
    quality = models.SmallIntegerField(choices=Quality)
    provider_fault = models.BooleanField(default=False, help_text="Counts against the provider alone.")
    # True or null: a column that may be null is added without rewriting the table.
    self_reported = models.BooleanField(null=True, help_text="It came by the provider's own token.")
    # A name and not a key, since sites also run jobs for VOs that are managed elsewhere.
    vo = models.CharField(max_length=NAME_LENGTH, blank=True)

    objects = InteractionQuerySet.as_manager()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["finished", "site", "job_id"], name="one_row_a_job")]
        indexes = [
            models.Index(fields=["user", "finished"], name="jobs_of_user"),
            models.Index(fields=["provider", "finished"], name="jobs_of_provider"),
        ]

    def __str__(self) -> str:
        return f"Job {self.job_id} at {self.site}"


class JobImport(models.Model):
    """One file or report of jobs, and what became of it."""

    class Origin(models.TextChoices):
        COMMAND = "command"
        UPLOAD = "upload"
        API = "api", "API"

    class Status(models.TextChoices):
        CHECKING = "checking"
        REFUSED = "refused"
        READY = "ready"
        IMPORTING = "importing"
        DONE = "done"
        UNDOING = "undoing"
        UNDONE = "undone"

    name = models.CharField(max_length=NAME_LENGTH)
    origin = models.CharField(max_length=16, choices=Origin)
    status = models.CharField(max_length=16, choices=Status)
    started_by = models.ForeignKey(Member, models.SET_NULL, null=True, blank=True, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)
    updated_at = models.DateTimeField(auto_now=True)

    options = models.JSONField(default=dict, help_text="How the operator said to read an upload.")
    format = models.CharField(max_length=16, choices=format_choices, blank=True)
    refusal = models.TextField(blank=True)
    notes = models.JSONField(default=list)
    preview = models.JSONField(default=dict)
    progress = models.FloatField(default=0)

    usable = models.BigIntegerField(default=0)
    skipped = models.JSONField(default=dict)
    in_time = models.BigIntegerField(default=0)
    late = models.BigIntegerField(default=0)
    failed = models.BigIntegerField(default=0)
    duplicates = models.BigIntegerField(default=0)
    differing = models.BigIntegerField(default=0, help_text="Duplicates that contradict the stored job.")
    removed = models.BigIntegerField(default=0)
    introduced = models.ManyToManyField(Login, related_name="introduced_by", blank=True)

    def __str__(self) -> str:
        return self.name

    @property
    def imported(self) -> int:
        return self.in_time + self.late + self.failed

    @property
    def position(self) -> int:
        """Return how many of the usable jobs have been dealt with."""
        return self.imported + self.duplicates + int(self.skipped.get(Skip.EXPIRED, 0))

    @property
    def is_scheduler_log(self) -> bool:
        return self.format != TABLE

    @property
    def is_interrupted(self) -> bool:
        """Tell whether the command was killed. Unlike a worker, it is not restarted."""
        is_silent = timezone.now() - self.updated_at > timedelta(minutes=2)
        return self.status == self.Status.IMPORTING and self.origin == self.Origin.COMMAND and is_silent

    @property
    def is_busy(self) -> bool:
        busy = (self.Status.CHECKING, self.Status.IMPORTING, self.Status.UNDOING)
        return self.status in busy and not self.is_interrupted

    @property
    def can_be_undone(self) -> bool:
        return self.status in (self.Status.IMPORTING, self.Status.DONE)


class Holding(models.Model):
    """A range of job ids that an import added or found stored. Undo keeps the jobs that another holds."""

    job_import = models.ForeignKey(JobImport, models.CASCADE, related_name="holdings")
    first = models.BigIntegerField()
    last = models.BigIntegerField(db_index=True)

    def __str__(self) -> str:
        return f"{self.first} to {self.last}"


class Vetting(models.Model):
    """A record that the operator imported this provider's own scheduler log, which vets it."""

    job_import = models.ForeignKey(JobImport, models.CASCADE, related_name="vettings")
    provider = models.ForeignKey(Login, models.CASCADE, related_name="+")
    by_import = models.BooleanField(help_text="The provider was not vetted before its logs came.")

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["job_import", "provider"], name="one_vetting_an_import")
        ]

    def __str__(self) -> str:
        return str(self.provider)


class RejectedRow(models.Model):
    job_import = models.ForeignKey(JobImport, models.CASCADE, related_name="rejected_rows")
    place = models.CharField(max_length=32)
    column = models.CharField(max_length=64, blank=True)
    cause = models.TextField()
    text = models.TextField(blank=True)

    def __str__(self) -> str:
        return f"{self.place}: {self.cause}"


class UploadPart(models.Model):
    """A piece of a file that waits for a worker, kept here because the worker may be on another machine."""

    job_import = models.ForeignKey(JobImport, models.CASCADE, related_name="parts")
    content = models.BinaryField()

    def __str__(self) -> str:
        return f"Part of {self.job_import}"


class Retention(models.Model):
    """How long job records are kept, and what the operator was last shown about changing that."""

    months = models.PositiveSmallIntegerField(null=True, blank=True, help_text="Null keeps them for ever.")
    proposed_months = models.PositiveSmallIntegerField(null=True, blank=True)
    preview = models.JSONField(default=dict, help_text="Empty until a worker has made it.")
    previewed_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        constraints = [models.CheckConstraint(condition=models.Q(pk=1), name="one_retention")]

    def __str__(self) -> str:
        return counted(self.months, "month") if self.months else "off"

    @classmethod
    def current(cls) -> "Retention":
        return cls.objects.first() or cls(pk=1)

    @property
    def cutoff(self) -> datetime | None:
        """Return the time before which jobs have expired: midnight, UTC, so that it moves once a day."""
        if not self.months:
            return None
        today = timezone.now().astimezone(UTC)
        year, month = divmod(12 * today.year + today.month - 1 - self.months, 12)
        return datetime(year, month + 1, min(today.day, monthrange(year, month + 1)[1]), tzinfo=UTC)
