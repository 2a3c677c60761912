"""The logs that schedulers write, one reader a file."""
