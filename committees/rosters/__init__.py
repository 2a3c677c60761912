"""Importing a VO's member lists (rosters), and the sites' directories of logins."""
