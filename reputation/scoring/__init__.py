"""Reputation models, one a file: arrays in, arrays out. No Django."""
