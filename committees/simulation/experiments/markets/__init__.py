"""The simulated marketplaces in which the fuzzy k-NN and trust service papers ran their experiments."""
