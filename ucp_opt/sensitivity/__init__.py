"""Duals, their ranges, suggestions, the regret curve and conflicts."""
