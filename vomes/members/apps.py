from django.apps import AppConfig


class MembersConfig(AppConfig):
    name = "vomes.members"

    def ready(self) -> None:
        from vomes.members import receivers  # noqa: F401
