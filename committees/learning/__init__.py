"""Representatives who judge by fuzzy k-NN, from a table of the members they have classified."""
