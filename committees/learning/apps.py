from django.apps import AppConfig


class LearningConfig(AppConfig):
    name = "committees.learning"

    def ready(self) -> None:
        from committees.learning import receivers  # noqa: F401
