from django.db.models.signals import post_save
from django.dispatch import receiver

from committees.learning.lessons import learn_from
from committees.models import Opinion


@receiver(post_save, sender=Opinion)
def opinion_given(instance: Opinion, raw: bool, **details: object) -> None:
    if not raw:
        learn_from(instance)
