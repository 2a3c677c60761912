"""Running VOMES: the server, background tasks, health and backup."""
