from django.apps import AppConfig


class OrganizationsConfig(AppConfig):
    name = "vomes.organizations"

    def ready(self) -> None:
        from vomes.organizations import receivers  # noqa: F401
