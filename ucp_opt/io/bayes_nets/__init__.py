"""Bayes nets, and the actions that intervene in them."""
