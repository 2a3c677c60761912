"""Simulated data: the demo, benchmarks and experiments. Only commands import it."""
