from importlib import import_module

from django.apps import AppConfig


class SignOnConfig(AppConfig):
    name = "vomes.signon"

    def ready(self) -> None:
        import_module("vomes.signon.receivers")
