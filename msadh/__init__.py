"""Exact, certifying Camin-Sokal parsimony."""
