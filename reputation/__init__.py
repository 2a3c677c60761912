"""Job records, and the reputation that follows from them."""
