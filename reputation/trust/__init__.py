"""The trust service: services report feedback on clients, and ask whether to trust one."""
