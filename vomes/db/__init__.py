"""What the ORM lacks: bulk reads and writes, and row locks."""
