"""Accounts, the installation's members, their institutions and their site logins."""
