"""Read-only SCIM 2.0 (RFC 7643 and 7644), with the certificate extension of INDIGO IAM."""
