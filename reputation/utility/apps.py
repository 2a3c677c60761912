from django.apps import AppConfig

from vomes.members.signals import logins_moved


class UtilityConfig(AppConfig):
    name = "reputation.utility"

    def ready(self) -> None:
        from reputation.utility.assessments import follow_logins

        logins_moved.connect(follow_logins)
