"""Incremental trust on the stored job records. It is worked out when asked for, and stores nothing."""
