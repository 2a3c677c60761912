from django.apps import AppConfig


class TrustConfig(AppConfig):
    name = "reputation.trust"

    def ready(self) -> None:
        from reputation.trust import receivers  # noqa: F401
