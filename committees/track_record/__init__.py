"""How a policy would have done on this installation's own past."""
