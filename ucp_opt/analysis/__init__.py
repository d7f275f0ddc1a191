"""Regret, comparisons, duals and conflicts."""
