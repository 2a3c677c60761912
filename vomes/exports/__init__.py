"""What sites fetch: grid-mapfile, VOMS, SCIM and entitlements."""
