"""Settings, all read from the environment. docs/settings.md lists the variables."""

from vomes.settings.accounts import *  # noqa: F403
from vomes.settings.api import *  # noqa: F403
from vomes.settings.core import *  # noqa: F403
from vomes.settings.services import *  # noqa: F403
from vomes.settings.single_sign_on import *  # noqa: F403
