"""Running VOMES: the server, background jobs, health and backup."""
