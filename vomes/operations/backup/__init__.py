"""One archive of a whole installation, which loads into either database."""
