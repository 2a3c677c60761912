"""How each site's logins are proved: importing its directory, and the operator's page and API for it."""
