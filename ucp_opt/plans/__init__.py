"""Choices too many to list: sets of actions, outcomes, and the solutions of a MILP."""
