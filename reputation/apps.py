from importlib import import_module

from django.apps import AppConfig


class ReputationConfig(AppConfig):
    name = "reputation"

    def ready(self) -> None:
        import_module("reputation.stored.changes")  # connects its signal receiver
