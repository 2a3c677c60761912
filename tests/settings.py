"""The suite uses DATABASE_URL and REDIS_URL if they are set, and nothing else of a real installation."""

import os
import secrets
import tempfile

_home = tempfile.TemporaryDirectory(prefix="vomes-tests-")
for _variable in [name for name in os.environ if name.startswith(("VOMES_", "EMAIL_URL"))]:
    if _variable != "VOMES_SHARED":
        del os.environ[_variable]
os.environ |= {"VOMES_HOME": _home.name, "VOMES_REDIS_PREFIX": f"vomes-tests-{secrets.token_hex(4)}"}

from vomes.settings import *  # noqa: E402, F403

SECRET_KEY = secrets.token_urlsafe(50)
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
# No worker listens here. Tests call `run_pending`, or start an installation of their own.
CELERY_BROKER_URL = "memory://"
CELERY_BROKER_TRANSPORT = "memory"
