import os
import tempfile

_home = tempfile.TemporaryDirectory(prefix="vomes-tests-")
os.environ["VOMES_HOME"] = _home.name

from vomes.settings import *  # noqa: E402, F403

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
