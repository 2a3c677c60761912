"""Accounts, the CI's members, their institutions and their site logins."""
