"""Print as JSON the users that DIRAC finds, by the calls that its VOMS2CSAgent makes: VO < SETTINGS."""

import json
import sys

from DIRAC import gConfig, gLogger
from DIRAC.Core.Security.IAMService import IAMService
from DIRAC.Core.Utilities.ReturnValues import returnValueOrRaise
from DIRAC.FrameworkSystem.Utilities.TokenManagementUtilities import getCachedKey, getIdProviderClient
from diraccfg import CFG

vo, settings = sys.argv[1], json.load(sys.stdin)
configuration = {
    "Registry": {"VO": {vo: {"IdProvider": "VOMES"}}, "Groups": {f"{vo}_admin": {"VO": vo}}},
    "Resources": {"IdProviders": {"VOMES": {"ProviderType": "IAM", **settings}}},
}
gConfig.loadCFG(CFG().loadFromDict(configuration))
gLogger.setLevel("FATAL")

provider = returnValueOrRaise(getIdProviderClient(f"{vo}_admin"))
scope = getCachedKey(provider, None, f"{vo}_admin", ["scim:read"])[1]
token = returnValueOrRaise(provider.fetchToken(grant_type="client_credentials", scope=scope, audience=None))
service = IAMService(token["access_token"], vo=vo, forceNickname=True)
found = returnValueOrRaise(service.getUsers())
print(json.dumps({**found, "Subjects": service.getUsersSub(vo), "Expiry": token.get_claim("exp")}))
