"""The trust service: services report feedback on clients, and score them by functions of their own."""
