from django.apps import AppConfig


class GroupsConfig(AppConfig):
    name = "vomes.groups"

    def ready(self) -> None:
        from vomes.groups import receivers  # noqa: F401
