"""Attributes, the networks they form, and the algorithms on them."""
