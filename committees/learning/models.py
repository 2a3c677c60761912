from django.db import models

from committees.models import Representative
from vomes.members.models import Member


class Lesson(models.Model):
    """A representative's own word on a member, with the record as it was when they gave it.

    Were the record to follow the member, one who turned bad would teach that bad records are reliable.
    """

    class Judgment(models.TextChoices):
        RELIABLE = "reliable"
        INDETERMINATE = "indeterminate"
        UNRELIABLE = "unreliable"
        IGNORED = "ignored"

    class Origin(models.TextChoices):
        OPINION = "opinion"
        CORRECTION = "correction"

    representative = models.ForeignKey(Representative, models.CASCADE, related_name="lessons")
    member = models.ForeignKey(Member, models.CASCADE, related_name="+")
    judgment = models.CharField(max_length=16, choices=Judgment)
    origin = models.CharField(max_length=16, choices=Origin)
    in_time = models.PositiveIntegerField()
    late = models.PositiveIntegerField()
    failed = models.PositiveIntegerField()

    # Members are never told who judged them how.
    private_fields = ("member",)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["representative", "member"], name="one_lesson_a_member")
        ]

    def __str__(self) -> str:
        return f"{self.member}: {self.judgment}"
