"""How representatives judge, and how their judgments combine. No Django."""
