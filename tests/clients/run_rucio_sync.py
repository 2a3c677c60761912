"""Print as JSON the identities that CTAO's IAM-to-Rucio script would add: GROUP < SETTINGS.

There is no Rucio server, so its client is replaced.
"""

import json
import sys
from unittest.mock import patch

from bdms import sync_iam_rucio

settings = json.load(sys.stdin)
with patch.object(sync_iam_rucio, "AccountClient") as rucio:
    rucio().list_identities.return_value = []
    script = sync_iam_rucio.IAMRucioSync(
        iam_server=settings["issuer"],
        client_id=settings["client_id"],
        client_secret=settings["client_secret"],
        max_retries=1,
        allowed_groups=sys.argv[1:],
    )
    script.sync_users(script.filter_ctao_users(script.get_users(script.get_token())))
print(json.dumps([call.kwargs for call in rucio().add_identity.call_args_list]))
