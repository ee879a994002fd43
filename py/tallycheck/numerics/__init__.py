"""Arithmetic that knows nothing of elections: exact numbers, densities, tails and search."""
