"""VOs, memberships and their life cycle, usage policies and invitations."""
