"""The project, and the apps that all else stands on."""
