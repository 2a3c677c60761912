"""The papers' simulations, run on the product's own scoring and fuzzy code."""
