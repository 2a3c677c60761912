"""Representatives who judge by fuzzy k-NN, and the tables they learn from."""
