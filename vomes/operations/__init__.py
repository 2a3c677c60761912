"""Serving, background jobs, health and backup."""
