from django.apps import AppConfig

from vomes.exports.redaction import keep_secrets_out_of_logs


class ExportsConfig(AppConfig):
    name = "vomes.exports"

    def ready(self) -> None:
        keep_secrets_out_of_logs()
