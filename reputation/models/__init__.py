from reputation.models.records import *  # noqa: F403
from reputation.models.scores import *  # noqa: F403
