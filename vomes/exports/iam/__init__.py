"""What clients written for INDIGO IAM ask for: a token by client credentials, and its dialect of SCIM."""
