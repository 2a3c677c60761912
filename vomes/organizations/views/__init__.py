"""The pages about VOs and memberships."""
